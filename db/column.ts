import type { Column, ColumnOptions, ColumnType, TextFormat } from "./schema.ts";

/** A column of `T` with the options `O`. */
export type ColumnWith<T, O> = Column<
  O extends { nullable: true } ? T | null : T,
  O extends { nullable: true } | { default: NonNullable<unknown> } ? true : false,
  O extends { primaryKey: true } ? true : false
>;

/** Makes a column of `T`, whose type follows from its options. */
export type ColumnMaker<T> = <const O extends ColumnOptions<T> = Record<never, never>>(
  options?: O & Record<Exclude<keyof O, keyof ColumnOptions>, never>,
) => ColumnWith<T, O>;

/** Options of a decimal column. */
export interface DecimalOptions extends ColumnOptions<string> {
  /** The number of digits after the point, from 0 to 18. */
  scale: number;
}

/** The kinds of column. All are `NOT NULL` unless `nullable`. */
export interface ColumnMakers {
  /** A whole number that the database assigns. It is the primary key. */
  serial(options?: { name?: string }): Column<number, true, true>;
  /** A string, without NUL characters or half surrogate pairs. */
  text: ColumnMaker<string>;
  /** A whole number up to 2^53 - 1, of either sign. */
  integer: ColumnMaker<number>;
  /** A signed 64-bit integer. */
  bigint: ColumnMaker<bigint>;
  /** A double, other than `NaN`. */
  real: ColumnMaker<number>;
  /** True or false. */
  boolean: ColumnMaker<boolean>;
  /** An instant, to the millisecond. */
  date: ColumnMaker<Date>;
  /** Bytes. */
  blob: ColumnMaker<Uint8Array>;
  /** A UUID, as a string in lower case. */
  uuid: ColumnMaker<string>;
  /** One of some strings. */
  enum<const V extends string, const O extends ColumnOptions<NoInfer<V>> = Record<never, never>>(
    values: readonly V[],
    options?: O & Record<Exclude<keyof O, keyof ColumnOptions>, never>,
  ): ColumnWith<NoInfer<V>, O>;
  /** An exact number of up to 18 digits (15 on SQLite), as a string such as `"4.50"`. */
  decimal<const O extends DecimalOptions>(
    options: O & Record<Exclude<keyof O, keyof DecimalOptions>, never>,
  ): ColumnWith<string, O>;
  /** Data that JSON holds exactly, or `null`. Only the type checker knows `T`. */
  json<T = unknown>(options: ColumnOptions<T> & { nullable: true }): Column<T | null, true, false>;
  /** Data that JSON holds exactly, with a default. */
  json<T = unknown>(
    options: ColumnOptions<NoInfer<T>> & { default: unknown },
  ): Column<T, true, false>;
  /** Data that JSON holds exactly. */
  json<T = unknown>(options?: ColumnOptions<T>): Column<T, false, false>;
}

function createColumnFactory(type: ColumnType, fixed?: ColumnOptions): (options?: object) => never {
  return (options) =>
    Object.freeze({ type, options: Object.freeze({ ...options, ...fixed }) }) as never;
}

function createFormattedColumn(format: TextFormat, options: object | undefined): never {
  return Object.freeze({ type: "text", format, options: Object.freeze({ ...options }) }) as never;
}

/** Makes the columns of a {@linkcode table}. */
export const column: ColumnMakers = {
  serial: createColumnFactory("serial", { primaryKey: true }),
  text: createColumnFactory("text"),
  integer: createColumnFactory("integer"),
  bigint: createColumnFactory("bigint"),
  real: createColumnFactory("real"),
  boolean: createColumnFactory("boolean"),
  date: createColumnFactory("date"),
  blob: createColumnFactory("blob"),
  json: createColumnFactory("json"),
  uuid: (options) => createFormattedColumn({ kind: "uuid" }, options),
  enum: (values, options) => createFormattedColumn({ kind: "enum", values }, options),
  decimal(input) {
    const { scale, ...options } = { ...input };
    return createFormattedColumn({ kind: "decimal", scale }, options);
  },
};
