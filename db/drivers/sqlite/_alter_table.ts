// Table rebuilds for the changes that SQLite's `alter table` does not support.
import { quoteIdentifier, type TableMetadata } from "../../metadata/_table_metadata.ts";
import { TRIGGER_PREFIX } from "./_decimal_columns.ts";
import {
  foldName,
  isTableConstraint,
  parseIdentifier,
  splitTableDefinition,
  type Token,
  tokenize,
} from "../../dialect/_tokenizer.ts";
import { createStatement, type StatementRunner } from "../../dialect/_driver.ts";

const TEMPORARY_TABLE = "plinth_rebuild";

type Query = <Row = [string]>(text: string, ...values: string[]) => Promise<Row[]>;

function isName(token: Token, name: string): boolean {
  return parseIdentifier(token) === foldName(name);
}

/** Whether an index or a constraint uses the column. It names columns after its first bracket. */
function referencesColumn(tokens: Token[], name: string): boolean {
  const words = tokens.map(({ text }) => text.toLowerCase());
  const end = words.indexOf("references");
  return tokens.slice(words.indexOf("("), end < 0 ? undefined : end)
    .some((token, i, all) =>
      token.text[0] !== "'" && all[i + 1]?.text !== "(" && isName(token, name)
    );
}

/** Returns the table's DDL without the constraints that prevent dropping the column. */
function removeColumnConstraints(definition: string, name: string): string {
  for (const [separator, ...tokens] of splitTableDefinition(definition).reverse()) {
    const last = tokens.at(-1)!;
    const replace = (text: string): string =>
      definition.slice(0, separator!.index) + text +
      definition.slice(last.index + last.text.length);
    if (isTableConstraint(tokens[0]!)) {
      if (referencesColumn(tokens, name)) definition = replace("");
    } else if (isName(tokens[0]!, name) && tokens.some(({ text }) => /^unique$/i.test(text))) {
      definition = replace(`${separator!.text}${quoteIdentifier(name)} any`);
    }
  }
  return definition;
}

/** Recreates the table under the same name, so that references to it stay valid. */
async function rebuildTable(
  query: Query,
  { name, quoted }: TableMetadata,
  definition: string,
): Promise<void> {
  const children = await query(
    'select 1 from sqlite_schema s, pragma_foreign_key_list(s.name) k where k."table" = ? collate nocase',
    name,
  );
  const [foreignKeysEnabled] = (await query<[bigint]>("pragma foreign_keys"))[0]!;
  const disablesForeignKeys = children.length > 0 && foreignKeysEnabled;
  if (disablesForeignKeys) await query("pragma foreign_keys = off");
  const attached = await query(
    "select sql from sqlite_schema where tbl_name = ? collate nocase and type <> 'table' and sql not null",
    name,
  );
  const stored = (await query("select name from pragma_table_info(?)", name))
    .map(([column]) => `"${column.replaceAll('"', '""')}"`);
  const hasRowid = await query("select 1 from pragma_table_list(?) where not wr", name);
  const columns = hasRowid.length > 0 ? ["_rowid_", ...stored] : stored;
  const counter = tokenize(definition).some(({ text }) => /^autoincrement$/i.test(text))
    ? await query<[string, bigint]>(
      "select name, seq from sqlite_sequence where name = ? collate nocase",
      name,
    )
    : [];
  // Columns without a type convert no value.
  await query(`create table ${TEMPORARY_TABLE} (${columns.map((_, i) => `c${i}`)})`);
  await query(`insert into ${TEMPORARY_TABLE} select ${columns} from ${quoted}`);
  await query(`drop table ${quoted}`);
  await query(definition);
  for (const [table, last] of counter) {
    await query(`insert into sqlite_sequence values (?, ${last})`, table);
  }
  await query(`insert into ${quoted} (${columns}) select * from ${TEMPORARY_TABLE}`);
  await query(`drop table ${TEMPORARY_TABLE}`);
  for (const [source] of attached) await query(source);
  if (disablesForeignKeys) await query("pragma foreign_keys = on");
}

function createQueryFunction(runner: StatementRunner): Query {
  return (async (text, ...values) => await runner.run(createStatement(text, ...values))) as Query;
}

/** The names and definitions of a table itself, or of its indexes. */
function readSchemaEntries(
  query: Query,
  { name }: TableMetadata,
  type: string,
): Promise<[string, string][]> {
  return query(
    "select name, sql from sqlite_schema where tbl_name = ? collate nocase and type = ? and sql not null",
    name,
    type,
  );
}

export async function setNotNull(
  runner: StatementRunner,
  layout: TableMetadata,
  name: string,
): Promise<void> {
  await runner.run(
    createStatement(
      `alter table ${layout.quoted} alter column ${quoteIdentifier(name)} set not null`,
    ),
  );
}

/** With its indexes and constraints, as PostgreSQL does. */
export async function dropColumn(
  runner: StatementRunner,
  layout: TableMetadata,
  name: string,
): Promise<void> {
  const query = createQueryFunction(runner);
  const [child] = await query(
    "select s.name from sqlite_schema s, pragma_foreign_key_list(s.name) k " +
      'where k."table" = ? collate nocase and k."to" = ? collate nocase',
    layout.name,
    name,
  );
  if (child) throw new TypeError(`${child[0]} references it`);
  for (const [trigger, definition] of await readSchemaEntries(query, layout, "trigger")) {
    const tokens = tokenize(definition);
    const column = tokens[tokens.findIndex(({ text }) => text === "when") + 3]!;
    if (trigger.startsWith(TRIGGER_PREFIX) && isName(column, name)) {
      await query(`drop trigger ${trigger}`);
    }
  }
  for (const [, definition] of await readSchemaEntries(query, layout, "table")) {
    const expected = removeColumnConstraints(definition, name);
    if (expected !== definition) await rebuildTable(query, layout, expected);
  }
  for (const [index, definition] of await readSchemaEntries(query, layout, "index")) {
    if (referencesColumn(tokenize(definition), name)) {
      await query(`drop index "${index.replaceAll('"', '""')}"`);
    }
  }
  await query(`alter table ${layout.quoted} drop column ${quoteIdentifier(name)}`);
}
