import { formatValue } from "../../_internal/format_value.ts";
import { defineProperty } from "../../_internal/objects.ts";
import { throwInvalidArgument } from "../../_internal/validation.ts";
import { LruCache } from "../../datatypes/mod.ts";
import type { RowObject } from "./_clauses.ts";
import type { ColumnMetadata, TableMetadata } from "../metadata/_table_metadata.ts";
import { narrowBigInt } from "../codecs/_value_codecs.ts";
import type { NamedRows } from "../dialect/_driver.ts";
import { DatabaseError } from "../errors.ts";

const MAX_DECODERS = 64;

export type RowDecoder = (values: unknown[]) => RowObject;

const decoders = new WeakMap<TableMetadata, LruCache<string, RowDecoder>>();

/**
 * Returns a function that builds rows of `fields`, with `extraColumns` as null. It is compiled,
 * since setting keys in a loop takes a fifth of an `include`'s time. Only keys get into the source,
 * as JSON strings.
 */
export function compileRowDecoder(
  layout: TableMetadata,
  fields: ColumnMetadata[],
  extraColumns: string[],
): RowDecoder {
  const keys = [...fields.map(({ key }) => key), ...extraColumns];
  const shape = fields.length + JSON.stringify(keys);
  const cache = decoders.getOrInsertComputed(layout, () => new LruCache(MAX_DECODERS));
  let decoder = cache.get(shape);
  if (decoder) return decoder;
  const entries = keys.map((key, i) => {
    // Without brackets, this one would set the prototype.
    const name = key === "__proto__" ? '["__proto__"]' : JSON.stringify(key);
    return `${name}: ${i < fields.length ? `fields[${i}].decode(values[${i}])` : "null"}`;
  });
  decoder = new Function("fields", `return (values) => ({ ${entries} })`)(fields) as RowDecoder;
  cache.set(shape, decoder);
  return decoder;
}

/** The columns that a `select` option names: all of them, by default. */
export function getSelectedFields(layout: TableMetadata, select: unknown): ColumnMetadata[] {
  if (select === undefined) return layout.fields;
  if (Array.isArray(select)) return Array.from(new Set(select), (key) => layout.getField(key));
  return throwInvalidArgument(
    "select columns",
    "select",
    'a list of columns, such as ["id"]',
    select,
    TypeError,
  );
}

/** A row is an object, in which the second column of a name would replace the first. */
export function assertDistinctNames(names: string[]): void {
  if (new Set(names).size === names.length) return;
  const duplicate = names.find((name, index) => names.indexOf(name) !== index);
  throw new DatabaseError(
    `Cannot read the result: two columns have the name ${
      formatValue(duplicate)
    }; rename one with \`as\``,
    { code: "ERR_DUPLICATE_COLUMN" },
  );
}

export function toRowObjects({ names, rows }: NamedRows): RowObject[] {
  return rows.map((row) =>
    Object.fromEntries(
      row.map((value, i) => [names[i], typeof value === "bigint" ? narrowBigInt(value) : value]),
    )
  );
}

/** Decodes the rows of a raw statement, with the columns `fields` as a repository returns them. */
export function decodeNamedRows(fields: ColumnMetadata[], { names, rows }: NamedRows): RowObject[] {
  const columnIndexes = fields.map(({ name, key, label }) => {
    // SQLite returns a name in the letter case of its table's definition.
    const resultName = [name, key].find((candidate) => names.includes(candidate)) ??
      names.find((found) => found.toLowerCase() === name.toLowerCase());
    const columnIndex = names.indexOf(resultName!);
    if (columnIndex >= 0) return columnIndex;
    throw new TypeError(
      `Cannot read ${label}: the result has no such column; add it, or list the others in \`select\``,
    );
  });
  const extraColumns = [...names.keys()].filter((columnIndex) =>
    !columnIndexes.includes(columnIndex) && !fields.some(({ key }) => key === names[columnIndex])
  );
  return rows.map((stored) => {
    const row: RowObject = {};
    fields.forEach((field, i) =>
      defineProperty(row, field.key, field.decode(stored[columnIndexes[i]!]))
    );
    for (const columnIndex of extraColumns) {
      const value = stored[columnIndex];
      defineProperty(
        row,
        names[columnIndex]!,
        typeof value === "bigint" ? narrowBigInt(value) : value,
      );
    }
    return row;
  });
}
