import { quoteCatalogIdentifier } from "../../metadata/_table_metadata.ts";
import { createCatalogQuery, type ReadSteps } from "../../dialect/_driver.ts";
import {
  type ColumnSchema,
  groupIndexRows,
  type TableName,
  type TableSchema,
} from "../../metadata/_table_schema.ts";
import { parseDecimalConstraint } from "./_decimal_columns.ts";
import {
  foldName,
  isTableConstraint,
  parseIdentifier,
  splitTableDefinition,
} from "../../dialect/_tokenizer.ts";

type ColumnRow = [string, string, bigint, string | null, bigint, bigint];

/** The rules of https://sqlite.org/datatype3.html#determination_of_column_affinity. */
function getAffinity(declaredType: string, isStrict: boolean): string {
  if (/int/i.test(declaredType)) return "integer";
  if (/char|clob|text/i.test(declaredType)) return "text";
  if (/blob|^$/i.test(declaredType) || isStrict && /^any$/i.test(declaredType)) return "blob";
  return /real|floa|doub/i.test(declaredType) ? "real" : "numeric";
}

/** Returns the tokens after each column's name, joined by spaces, by the folded name. */
function parseColumnDefinitions(source: string): Map<string, string> {
  const definitions = new Map<string, string>();
  for (const [, name, ...tokens] of splitTableDefinition(source)) {
    if (!name || isTableConstraint(name)) continue;
    const quoteMark = name.text[0] === '"' ? '"' : "";
    definitions.set(
      parseIdentifier(name),
      `${quoteMark} ${tokens.map(({ text }) => text).join(" ")} `,
    );
  }
  return definitions;
}

export function* readTable(name: TableName): ReadSteps<TableSchema | undefined> {
  const [entry] = yield createCatalogQuery(
    "select schema, name, type, wr, strict from pragma_table_list where name = ? collate nocase " +
      "and schema = coalesce(?, schema) collate nocase order by schema <> 'temp', schema <> 'main'",
    name.name,
    name.schema ?? null,
  );
  // A table-valued function, such as `dbstat`, has columns but no entry.
  const [schema, realName, type, withoutRowid, strict] = (entry ?? ["main", name.name]) as string[];
  const readPragma = (select: string) => createCatalogQuery(select, realName!, schema!);
  const columnRows = (yield readPragma(
    'select name, type, "notnull", dflt_value, pk, hidden from pragma_table_xinfo(?, ?)',
  )) as ColumnRow[];
  if (columnRows.length === 0) return undefined;
  const indexes = groupIndexRows(
    yield createCatalogQuery(
      'select i.name, i."unique", i.partial, c.name from pragma_index_list(?, ?) i, ' +
        "pragma_index_info(i.name, ?) c order by i.name, c.seqno",
      realName!,
      schema!,
      schema!,
    ),
  );
  const foreignKeys = (yield readPragma(
    'select "from", "table", "to", on_delete from pragma_foreign_key_list(?, ?) ' +
      "group by id having count(*) = 1",
  )) as string[][];
  const sources = new Map(
    (yield createCatalogQuery(
      `select name, sql from ${quoteCatalogIdentifier(schema!)}.sqlite_schema ` +
        "where type = 'table' and name in (?, 'plinth_migrations')",
      realName!,
    )) as [string, string][],
  );
  const source = type === "table" ? sources.get(realName!) ?? "" : "";
  const definitions = parseColumnDefinitions(source);
  const primaryKey = columnRows.filter((row) => row[4] > 0).sort((a, b) => Number(a[4] - b[4]))
    .map(([column]) => column);
  const hasRowid = type === "table" && !withoutRowid;

  const columns = new Map<string, ColumnSchema>();
  for (const [column, declaredType, notNull, defaultExpression, keyIndex, hidden] of columnRows) {
    const definition = definitions.get(foldName(column)) ?? "";
    const isRowid = hasRowid && keyIndex > 0 && primaryKey.length === 1 &&
      /^integer$/i.test(declaredType);
    const [, table, to, onDelete] =
      foreignKeys.find(([from]) => foldName(from!) === foldName(column)) ?? [];
    const declaredScale = /^(?:numeric|decimal)\s*\(\s*\d+\s*,\s*(\d+)\s*\)/i.exec(declaredType)
      ?.[1];
    columns.set(foldName(column), {
      name: column,
      declaredType: declaredType.toLowerCase() || "no type",
      baseType: getAffinity(declaredType, Boolean(strict)),
      nullable: !notNull,
      hasDefault: isRowid || type !== "table" || hidden > 0 ||
        !/^null$/i.test(defaultExpression ?? "null"),
      isGenerated: hidden > 1,
      isIndexed: keyIndex === 1n || indexes.some(({ columns }) => columns[0] === column),
      // The collation of a view's column is not in the catalog.
      hasBinaryCollation: type !== "view" && !/ collate (?!["'`[]?binary)/i.test(definition),
      scale: declaredScale === undefined ? undefined : Number(declaredScale),
      foreignKey: table === undefined ? undefined : {
        table,
        column: to ?? undefined,
        onDelete: onDelete!.toLowerCase().replace("no action", "restrict"),
      },
      defaultExpression: defaultExpression ?? undefined,
      isStrict: isRowid || Boolean(strict) && !/^any$/i.test(declaredType),
      isNative: source.endsWith(") strict") && /^" (?:integer|real|text|blob) /.test(definition),
      ...parseDecimalConstraint(definition),
    });
  }
  return {
    name,
    columns,
    primaryKey,
    indexes,
    rowKey: hasRowid ? ["_rowid_"] : primaryKey.map(quoteCatalogIdentifier),
    hasMigrations: sources.has("plinth_migrations"),
  };
}
