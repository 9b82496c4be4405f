// Foreign key emulation. SQLite ignores `pragma foreign_keys` inside a transaction, so one that
// disables them is begun with them disabled. While the callback expects them to be enabled,
// temporary triggers run their actions. All of them are checked before the commit.
import { getFirstKeyword, WHITESPACE_OR_COMMENT } from "../../dialect/_sql_text.ts";
import { ForeignKeyViolationError } from "../../errors.ts";
import { createStatement, type Statement } from "../../dialect/_driver.ts";
import type { SqliteConnection } from "./_connection.ts";

const NAME = String.raw`["'\`\[]?`;
const KEYS_PRAGMA = new RegExp(
  String
    .raw`^${WHITESPACE_OR_COMMENT}*pragma${WHITESPACE_OR_COMMENT}*(?:\S+?\s*\.\s*)?${NAME}foreign_keys\b["'\`\]]?${WHITESPACE_OR_COMMENT}*` +
    String.raw`(?:[=(]${WHITESPACE_OR_COMMENT}*${NAME}([-+]?\w+))?`,
  "i",
);

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** What a statement does with `pragma foreign_keys`, if anything. */
export function parseForeignKeysPragma(
  { text, layout }: Statement,
): "on" | "off" | "read" | undefined {
  const match = layout ? null : KEYS_PRAGMA.exec(text);
  if (!match) return undefined;
  if (match[1] === undefined) return "read";
  return /^(?:on|yes|true|\+?0*[1-9]\d*)$/i.test(match[1]) ? "on" : "off";
}

const REFERENCES = `
  select s.name, k.id, k."table", k."from",
    coalesce(k."to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)),
    k.on_delete, k.on_update, (select dflt_value from pragma_table_info(s.name) where name = k."from")
  from sqlite_schema s, pragma_foreign_key_list(s.name) k where s.type = 'table'`;

/** One column of a foreign key. */
type ForeignKeyColumn = [
  child: string,
  id: bigint,
  parent: string,
  from: string,
  to: string | null,
  onDelete: string,
  onUpdate: string,
  initial: string | null,
];

function formatActionTrigger(event: "delete" | "update", links: ForeignKeyColumn[]): string[] {
  const [child, , parent, , key, onDelete, onUpdate] = links[0]!;
  const action = event === "delete" ? onDelete : onUpdate;
  if (key === null || action === "NO ACTION" || action === "RESTRICT") return [];
  const mapColumns = (
    write: (from: string, to: string, defaultValue: string) => string,
  ): string[] =>
    links.map(([, , , from, to, , , defaultValue]) =>
      write(quoted(from), quoted(to!), action === "SET DEFAULT" && defaultValue || "null")
    );
  const settings = mapColumns((from, to, defaultValue) =>
    `${from} = ${action === "CASCADE" ? `new.${to}` : defaultValue}`
  );
  const change = event === "delete" && action === "CASCADE"
    ? `delete from ${quoted(child)}`
    : `update ${quoted(child)} set ${settings}`;
  const when = event === "delete"
    ? ""
    : `when ${mapColumns((_, to) => `old.${to} is not new.${to}`).join(" or ")}`;
  const children = mapColumns((from, to) => `old.${to} = ${from}`).join(" and ");
  return [
    `after ${event} on main.${quoted(parent)} ${when} begin ${change} where ${children}; end`,
  ];
}

export class ForeignKeyEmulator {
  /** Whether the callback expects foreign keys to be enabled. */
  #isEmulating: boolean;
  readonly #connection: SqliteConnection;
  /** The violations that existed before the transaction, which do not fail its commit. */
  readonly #initialViolations: Map<string, number>;

  constructor(connection: SqliteConnection, isEmulating: boolean) {
    this.#connection = connection;
    this.#isEmulating = isEmulating;
    this.#initialViolations = this.#countViolations();
  }

  run(statement: Statement): unknown {
    const connection = this.#connection;
    const pragma = parseForeignKeysPragma(statement);
    if (pragma === "read") {
      return connection.run({ ...statement, text: `select ${+this.#isEmulating} as foreign_keys` });
    }
    if (pragma) this.#isEmulating = pragma === "on";
    const triggers = this.#isEmulating ? this.#listTriggers(statement) : [];
    if (triggers.length === 0) return connection.run(statement);
    // A tree that refers to itself cascades by recursion.
    const recursive = connection.queryValue("pragma recursive_triggers");
    if (triggers[0]!.startsWith("after delete")) {
      connection.runControlSql("pragma recursive_triggers = 1");
    }
    try {
      triggers.forEach((body, i) =>
        connection.runControlSql(`create temp trigger plinth_${i} ${body}`)
      );
      return connection.run(statement);
    } finally {
      triggers.forEach((_, i) =>
        connection.runControlSql(`drop trigger if exists temp.plinth_${i}`)
      );
      connection.runControlSql(`pragma recursive_triggers = ${recursive}`);
    }
  }

  check(): void {
    for (const [violation, count] of this.#countViolations()) {
      if (count <= (this.#initialViolations.get(violation) ?? 0)) continue;
      const error = new ForeignKeyViolationError();
      error.message = `Cannot commit with a foreign key violation: ${violation}`;
      throw error;
    }
  }

  #listTriggers({ text }: Statement): string[] {
    if (!["with", "insert", "replace", "update", "delete"].includes(getFirstKeyword(text))) {
      return [];
    }
    const events = [
      .../\b(?:delete|replace)\b/i.test(text) ? ["delete" as const] : [],
      .../\bupdate\b/i.test(text) ? ["update" as const] : [],
    ];
    if (events.length === 0) return [];
    const keys = [
      ...Map.groupBy(this.#readForeignKeys(), ([child, id]) => `${id} ${child}`).values(),
    ];
    return events.flatMap((event) => keys.flatMap((links) => formatActionTrigger(event, links)));
  }

  #readForeignKeys(): ForeignKeyColumn[] {
    return this.#connection.queryRows(createStatement(REFERENCES)) as ForeignKeyColumn[];
  }

  /** Returns the number of foreign key violations, by their description. */
  #countViolations(): Map<string, number> {
    const connection = this.#connection;
    const violations = new Map<string, number>();
    for (const [child, links] of Map.groupBy(this.#readForeignKeys(), ([child]) => child)) {
      for (const [, , parent] of links) {
        if (
          connection.queryRows(createStatement("select 1 from pragma_table_info(?)", parent))
            .length > 0
        ) {
          continue;
        }
        violations.set(`${child} references ${parent}, and there is no such table`, 1);
      }
      try {
        const orphans = connection.queryRows(
          createStatement(
            "select parent, count(*) from pragma_foreign_key_check(?) group by 1",
            child,
          ),
        );
        for (const [parent, count] of orphans) {
          violations.set(
            `rows of ${child} reference rows that are missing from ${parent}`,
            Number(count),
          );
        }
      } catch (error) {
        // SQLite has no result code for this error.
        if (!String((error as Error).cause).includes("foreign key mismatch")) throw error;
        violations.set(`${child} references columns that are not a key of their table`, 1);
      }
    }
    return violations;
  }
}
