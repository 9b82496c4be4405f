// Codecs for UUID, enum and decimal columns.
import { formatValue } from "../../_internal/format_value.ts";
import {
  CODECS,
  Decimal,
  OUT_OF_DOMAIN,
  throwOutOfDomain,
  throwUnreadable,
  throwWrongType,
  type ValueCodec,
} from "./_value_codecs.ts";
import type { TextFormat } from "../schema.ts";

const MAX_DIGITS = 18;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DECIMAL = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/;

const UUID_CODEC: ValueCodec = {
  storage: "uuid",
  encode(value, label) {
    if (typeof value !== "string") throwWrongType(value, label, "a string");
    return UUID.test(value)
      ? value.toLowerCase()
      : throwOutOfDomain(value, label, "expected a UUID");
  },
  decode: (stored, label) =>
    typeof stored === "string" && UUID.test(stored)
      ? stored.toLowerCase()
      : throwUnreadable(stored, label, "expected a UUID"),
};

function createEnumCodec(values: readonly string[]): ValueCodec {
  const allowed = new Set<unknown>(values);
  const listed = `one of ${values.map(formatValue).join(", ")}`;
  return {
    storage: "text",
    encode(value, label) {
      if (allowed.has(value)) return value as string;
      const error = new TypeError(
        `Cannot use ${formatValue(value)} for ${label}: expected ${listed}`,
      );
      throw typeof value === "string" ? Object.assign(error, { code: OUT_OF_DOMAIN }) : error;
    },
    decode: (stored, label) =>
      allowed.has(stored) ? stored : throwUnreadable(stored, label, `it is not ${listed}`),
  };
}

/** Accepts the rounding error of binary arithmetic, and no further digit. */
function decodeDouble(stored: number, scale: number, label: string): string {
  const scaled = stored * 10 ** scale;
  const units = Math.round(scaled);
  if (!(Math.abs(units) < 1e15)) throwUnreadable(stored, label, "a double holds 15 digits exactly");
  if (Math.abs(scaled - units) > Math.max(1e-6, Math.abs(units) * 2e-15)) {
    throwUnreadable(stored, label, `it has more than ${scale} digits after the point`);
  }
  return String(new Decimal(BigInt(units), scale));
}

function createDecimalCodec(scale: number): ValueCodec {
  /** Returns the number, or the reason why it is invalid. */
  function parse(text: string): Decimal | string {
    const [, sign, integerPart, fraction = ""] = DECIMAL.exec(text) ?? [];
    if (integerPart === undefined) return 'expected a decimal string, such as "4.50"';
    if (fraction.length > scale) return `it has more than ${scale} digits after the point`;
    const digits = integerPart.replace(/^0+/, "") + fraction.padEnd(scale, "0");
    if (digits.length <= MAX_DIGITS) return new Decimal(BigInt(`${sign}0${digits}`), scale);
    return `it has more than ${MAX_DIGITS - scale} digits before the point`;
  }
  return {
    storage: "decimal",
    scale,
    encode(value, label) {
      if (typeof value !== "string") throwWrongType(value, label, 'a string, such as "4.50"');
      const parsed = parse(value);
      return parsed instanceof Decimal ? parsed : throwOutOfDomain(value, label, parsed);
    },
    decode(stored, label) {
      if (typeof stored === "number") return decodeDouble(stored, scale, label);
      if (typeof stored === "bigint" && stored !== 0n && scale !== 0) {
        throwUnreadable(
          stored,
          label,
          'it may be scaled; cast it to real, or set `storedAs: "scaled"`',
        );
      }
      // Arithmetic on PostgreSQL adds zeros.
      const parsed = typeof stored === "object"
        ? "expected a number"
        : parse(String(stored).replace(/(\.\d*?)0+$/, "$1"));
      return parsed instanceof Decimal ? String(parsed) : throwUnreadable(stored, label, parsed);
    },
  };
}

/** Returns the codec of `format`, or the reason why it is invalid. */
export function createTextCodec(format: TextFormat, label: string): ValueCodec | string {
  if (format.kind === "uuid") return UUID_CODEC;
  if (format.kind === "decimal") {
    const { scale } = format;
    if (Number.isInteger(scale) && scale >= 0 && scale <= MAX_DIGITS) {
      return createDecimalCodec(scale);
    }
    return `its scale is ${formatValue(scale)}; expected an integer from 0 to ${MAX_DIGITS}`;
  }
  const { values } = format;
  if (!Array.isArray(values) || values.length === 0) {
    return "expected a non-empty list of enum strings";
  }
  for (const value of values) CODECS.text.encode(value, label);
  return createEnumCodec(values);
}
