// The two formats of a decimal column. Each is marked by its check constraint.
//
// Version 1: `"c" integer check (abs("c") <= 999999999999999999)` holds the value times 10^scale.
// Version 2: `"c" real constraint plinth_decimal_v2_scale_2 check (abs("c") < 1e13)` holds the
// value itself, and two triggers round what raw SQL stores, as PostgreSQL does.
import {
  type ColumnMetadata,
  quoteIdentifier,
  type TableMetadata,
} from "../../metadata/_table_metadata.ts";
import { DatabaseError } from "../../errors.ts";
import { DOUBLE_DIGITS } from "../../codecs/_stored_codecs.ts";
import type { ColumnSchema, TableSchema } from "../../metadata/_table_schema.ts";

export const MAX_SCALED_UNITS: string = "9".repeat(18);
export const TRIGGER_PREFIX = "plinth_round_";
const FORMAT_VERSION = 2;

/** A double has no digit left for the integer part at a scale of 15 or more. */
export function isCreatedScaled({ codec, options }: ColumnMetadata): boolean {
  return options.storedAs === "scaled" || codec.scale! >= DOUBLE_DIGITS;
}

export function formatDecimalConstraint(field: ColumnMetadata): string {
  const { quoted, codec: { scale } } = field;
  if (isCreatedScaled(field)) {
    return ` constraint plinth_decimal_v1_scale_${scale} check (abs(${quoted}) <= ${MAX_SCALED_UNITS})`;
  }
  return ` constraint plinth_decimal_v${FORMAT_VERSION}_scale_${scale} ` +
    `check (abs(${quoted}) < 1e${DOUBLE_DIGITS - scale!})`;
}

/** Reads the format from the tokens of a column's definition, joined by spaces. */
export function parseDecimalConstraint(
  definition: string,
): Partial<Pick<ColumnSchema, "decimalFormat" | "scale">> {
  const [, version, scale] = / constraint plinth_decimal_v(\d+)_scale_(\d+) /.exec(definition) ??
    [];
  if (Number(version) > FORMAT_VERSION) {
    throw new DatabaseError(
      `Cannot read a decimal column of format ${version}: this release reads up to ${FORMAT_VERSION}; upgrade Plinth`,
    );
  }
  if (version) return { decimalFormat: version === "1" ? "scaled" : "real", scale: Number(scale) };
  return definition.includes(`) < = ${MAX_SCALED_UNITS} )`) ? { decimalFormat: "scaled" } : {};
}

/** Rounds half away from zero. The inner `round` removes the error of binary arithmetic. */
export function formatRounding(expression: string, scale: number): string {
  return `round(round((${expression}) * 1e${scale}, 6)) / 1e${scale}`;
}

export function listRoundingTriggers(
  layout: TableMetadata,
  field: ColumnMetadata,
  table: TableSchema,
): string[] {
  if (field.codec.storage !== "decimal" || isCreatedScaled(field)) return [];
  const { schema, name } = layout.tableName;
  const column = field.quoted;
  const rounded = formatRounding(`new.${column}`, field.codec.scale!);
  const sameRow = table.rowKey.map((key) => `${key} = new.${key}`).join(" and ");
  // A trigger keeps its name when its table is renamed, so a name made of the table's could collide.
  return ["insert", `update of ${column}`].map((event) =>
    `create trigger ${schema ? `${quoteIdentifier(schema)}.` : ""}${TRIGGER_PREFIX}` +
    `${crypto.randomUUID().slice(-12)} after ${event} on ${quoteIdentifier(name)} ` +
    `when new.${column} <> ${rounded} ` +
    `begin update ${quoteIdentifier(name)} set ${column} = ${rounded} where ${sameRow}; end`
  );
}
