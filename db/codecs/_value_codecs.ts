import { formatValue } from "../../_internal/format_value.ts";
import { findJsonLoss } from "../../_internal/exact_json.ts";
import { parseIsoDate } from "./_iso_date.ts";
import type { ColumnType } from "../schema.ts";

/** An exact number: `units` tenths, hundredths and so on, by `scale`. */
export class Decimal {
  readonly units: bigint;
  readonly scale: number;

  constructor(units: bigint, scale: number) {
    this.units = units;
    this.scale = scale;
  }

  toString(): string {
    const { units, scale } = this;
    const digits = String(units < 0 ? -units : units).padStart(scale + 1, "0");
    const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    return units < 0 ? `-${text}` : text;
  }
}

/** A decimal that is stored as its integer `units`. */
export class ScaledDecimal extends Decimal {
  constructor(units: bigint) {
    super(units, 0);
  }
}

/** What decides a column's type in SQL. */
export type Storage = Exclude<ColumnType, "serial"> | "uuid" | "decimal";

/** What both engines take as a parameter. */
export type Parameter = string | number | bigint | boolean | Date | Uint8Array | Decimal | null;

/** Encodes and decodes the values of one column type. `label` names the column in errors. */
export interface ValueCodec {
  storage: Storage;
  scale?: number;
  /** Whether a decimal is stored as a scaled integer. */
  isScaled?: boolean;
  encode(value: unknown, label: string): Parameter;
  /** Takes either engine's form of the value, which is not null, and may be another program's. */
  decode(stored: unknown, label: string): unknown;
}

/** 24 November 4714 BC, where PostgreSQL's calendar starts. */
const EARLIEST_MS = -210_866_803_200_000;
const TRUE = /^(?:1|t|true|y|yes|on)$/i;
const FALSE = /^(?:0|f|false|n|no|off)$/i;

export const OUT_OF_DOMAIN = "ERR_OUT_OF_DOMAIN";

export function throwWrongType(value: unknown, label: string, expected: string): never {
  throw new TypeError(`Cannot use ${formatValue(value)} for ${label}: expected ${expected}`);
}

export function throwOutOfDomain(value: unknown, label: string, reason: string): never {
  const message = `Cannot use ${formatValue(value)} for ${label}: ${reason}`;
  throw Object.assign(new RangeError(message), { code: OUT_OF_DOMAIN });
}

/** Returns true if the error is about a value that has the column's type, but that it cannot hold. */
export function isOutOfDomain(error: unknown): boolean {
  return (error as { code?: unknown }).code === OUT_OF_DOMAIN;
}

export function throwUnreadable(stored: unknown, label: string, reason: string): never {
  throw new RangeError(`Cannot read ${formatValue(stored)} from ${label}: ${reason}`);
}

/** `Number` would make 0 of empty text, and numbers of bytes and dates. */
function parseNumber(stored: unknown): number {
  if (typeof stored === "bigint" || typeof stored === "number") return Number(stored);
  const isText = typeof stored === "string" && stored.trim() !== "";
  return isText || typeof stored === "boolean" ? Number(stored) : NaN;
}

const INTEGER_CODEC: ValueCodec = {
  storage: "integer",
  encode(value, label) {
    if (typeof value !== "number") throwWrongType(value, label, "a number");
    return Number.isSafeInteger(value)
      ? value
      : throwOutOfDomain(value, label, "expected a safe integer");
  },
  decode(stored, label) {
    const value = typeof stored === "bigint" ? Number(stored) : parseNumber(stored);
    if (Number.isSafeInteger(value)) return value;
    throwUnreadable(
      stored,
      label,
      "expected a safe integer; use column.bigint(), real() or text()",
    );
  },
};

export const CODECS: Readonly<Record<ColumnType, ValueCodec>> = {
  serial: INTEGER_CODEC,
  integer: INTEGER_CODEC,
  text: {
    storage: "text",
    encode(value, label) {
      if (typeof value !== "string") throwWrongType(value, label, "a string");
      // SQLite would cut the text at a NUL, and both would replace half a surrogate pair.
      if (value.includes("\0")) {
        throwOutOfDomain(value, label, "text cannot hold NUL; use a blob or json column");
      }
      return value.isWellFormed()
        ? value
        : throwOutOfDomain(value, label, "it has a lone surrogate");
    },
    decode(stored, label) {
      if (typeof stored === "string") return stored;
      return typeof stored === "object"
        ? throwUnreadable(stored, label, "expected text")
        : String(stored);
    },
  },
  bigint: {
    storage: "bigint",
    encode(value, label) {
      if (typeof value !== "bigint") throwWrongType(value, label, "a bigint");
      return BigInt.asIntN(64, value) === value
        ? value
        : throwOutOfDomain(value, label, "it does not fit 64 bits");
    },
    decode(stored, label) {
      const isInteger = typeof stored === "bigint" || Number.isInteger(stored) ||
        typeof stored === "string" && /^\s*[-+]?\d+\s*$/.test(stored);
      return isInteger
        ? BigInt(stored as bigint)
        : throwUnreadable(stored, label, "expected an integer");
    },
  },
  real: {
    storage: "real",
    encode(value, label) {
      if (typeof value !== "number") throwWrongType(value, label, "a number");
      // SQLite stores NaN as null, and -0 as 0.
      return Number.isNaN(value)
        ? throwOutOfDomain(value, label, "expected a number other than NaN")
        : value + 0;
    },
    decode(stored, label) {
      if (typeof stored === "number") return stored;
      const value = parseNumber(stored);
      return Number.isNaN(value) ? throwUnreadable(stored, label, "expected a number") : value;
    },
  },
  boolean: {
    storage: "boolean",
    encode: (value, label) =>
      typeof value === "boolean" ? value : throwWrongType(value, label, "a boolean"),
    decode(stored, label) {
      if (typeof stored !== "string" && typeof stored !== "object") return Boolean(stored);
      const word = typeof stored === "string" ? stored.trim() : "";
      if (TRUE.test(word) || FALSE.test(word)) return TRUE.test(word);
      throwUnreadable(stored, label, "expected a boolean");
    },
  },
  date: {
    storage: "date",
    encode(value, label) {
      if (!(value instanceof Date)) throwWrongType(value, label, "a Date");
      return value.getTime() >= EARLIEST_MS
        ? new Date(value)
        : throwOutOfDomain(value, label, "it is invalid, or before 4714 BC");
    },
    decode(stored, label) {
      const date = stored instanceof Date
        ? stored
        : new Date(typeof stored === "string" ? parseIsoDate(stored) : parseNumber(stored));
      return Number.isNaN(date.getTime())
        ? throwUnreadable(stored, label, "expected a finite date")
        : date;
    },
  },
  json: {
    storage: "json",
    encode(value, label) {
      const loss = findJsonLoss(value);
      if (loss) throw new TypeError(`Cannot use the value for ${label}: ${loss}`);
      return JSON.stringify(value);
    },
    decode(stored, label) {
      try {
        return JSON.parse(stored instanceof Uint8Array ? "" : stored as string);
      } catch {
        throwUnreadable(stored, label, "expected JSON text");
      }
    },
  },
  blob: {
    storage: "blob",
    encode: (value, label) =>
      value instanceof Uint8Array ? value : throwWrongType(value, label, "a Uint8Array"),
    decode: (stored, label) =>
      stored instanceof Uint8Array ? stored : throwUnreadable(stored, label, "expected a blob"),
  },
};

/** Encodes a parameter of a raw statement by its JavaScript type. */
export function encodeRawParameter(value: unknown, label: string): Parameter {
  if (value === null || typeof value === "boolean" || value instanceof Uint8Array) return value;
  if (typeof value === "string") return CODECS.text.encode(value, label);
  if (typeof value === "bigint") return CODECS.bigint.encode(value, label);
  // SQLite would take a number as a double, and so divide and print it as one.
  if (typeof value === "number") {
    return Number.isSafeInteger(value) ? BigInt(value) : CODECS.real.encode(value, label);
  }
  if (value instanceof Date) return CODECS.date.encode(value, label);
  throwWrongType(
    value,
    label,
    "a string, number, bigint, boolean, Date, Uint8Array or null; see also sql.list",
  );
}

/** A 64-bit integer as a number, where that is exact. */
export function narrowBigInt(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
