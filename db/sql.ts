import { formatValue } from "../_internal/format_value.ts";
import { Fragment, TableBoundValue } from "./query/_fragment.ts";
import { getTableMetadata, isTable, quoteIdentifier } from "./metadata/_table_metadata.ts";
import { EMPTY_LIST } from "./dialect/_sql_text.ts";
import { encodeRawParameter } from "./codecs/_value_codecs.ts";
import type { Table } from "./schema.ts";
import type { Sql } from "./statement.ts";
import type { Row } from "./table.ts";

/** A value of a {@linkcode sql} template. A table is written as its quoted name. */
export type SqlValue = string | number | bigint | boolean | Date | Uint8Array | null | Sql | Table;

/** The type of {@linkcode sql}. */
export interface SqlTag {
  /** Creates a statement whose values are bound as parameters. */
  (strings: TemplateStringsArray, ...values: SqlValue[]): Sql;
  /** A quoted name of a table or a column. */
  identifier(name: string): Sql;
  /** Values or fragments with commas between them, as `in (…)` needs. There it may be empty. */
  list(values: Iterable<SqlValue>): Sql;
  /** A value in the form in which a column of the real table stores it. */
  value<T extends Table, K extends keyof Row<T> & string>(table: T, key: K, value: Row<T>[K]): Sql;
  /** Text that goes into the statement as it is. It must never come from a user. */
  raw(text: string): Sql;
}

function joinFragments(strings: readonly string[], values: readonly SqlValue[]): Sql {
  const fragment = new Fragment(strings[0]!);
  for (const [i, value] of values.entries()) {
    if (value instanceof Fragment) fragment.addFragment(value);
    else if (isTable(value) && value.name.includes(".")) {
      fragment.addValue(new TableBoundValue(getTableMetadata(value)));
    } else if (isTable(value)) fragment.addText(quoteIdentifier(value.name));
    else fragment.addValue(encodeRawParameter(value, `value ${i + 1} of the statement`));
    fragment.addText(strings[i + 1]!);
  }
  return fragment;
}

function tag(strings: TemplateStringsArray, ...values: SqlValue[]): Sql {
  if (!Array.isArray(strings?.raw)) {
    throw new TypeError(
      `Cannot make a statement of ${formatValue(strings)}: write sql\`…\`, without brackets`,
    );
  }
  // An escape that JavaScript does not know, such as a regular expression's \1, stays as written.
  return joinFragments(strings.map((cooked, i) => cooked ?? strings.raw[i]), values);
}

/**
 * The template tag for statements. Every value becomes a parameter.
 *
 * ```ts
 * import { connect, sql } from "@plinth/std/db";
 * import assert from "node:assert/strict";
 *
 * await using db = await connect(":memory:");
 * assert.deepEqual(await db.query(sql`select ${"it's"} as word`), [{ word: "it's" }]);
 * ```
 */
export const sql: SqlTag = Object.assign(tag, {
  identifier: (name: string): Sql => new Fragment(quoteIdentifier(name)),
  list(values: Iterable<SqlValue>): Sql {
    const items = [...values];
    return items.length === 0
      ? new Fragment(EMPTY_LIST)
      : joinFragments(["", ...Array(items.length - 1).fill(", "), ""], items);
  },
  value(table: Table, key: string, value: unknown): Sql {
    const fragment = new Fragment("");
    const definition = getTableMetadata(table);
    const field = definition.getField(key);
    const encoded = field.encode(value);
    // These have one form in every table.
    const isFixed = encoded === null || ["json", "blob", "text"].includes(field.codec.storage);
    const copy = encoded instanceof Date ? encoded : value;
    fragment.addValue(isFixed ? encoded : new TableBoundValue(definition, key, copy));
    return fragment;
  },
  raw: (text: string): Sql => new Fragment(String(text)),
});
