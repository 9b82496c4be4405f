// A SQL function that decodes a stored value as a repository does. Filters compare its result, so
// they agree with `find()` whatever mixture of forms a column holds, and fail on a value that
// cannot be read.
import type { SQLInputValue } from "node:sqlite";
import { createTextCodec } from "../../codecs/_text_codecs.ts";
import { CODECS, type Decimal, type ValueCodec } from "../../codecs/_value_codecs.ts";
import { createDateCodec, type DateUnit } from "../../codecs/_date_codecs.ts";
import { createUnscaledCodec, detectUuidEncoding } from "../../codecs/_stored_codecs.ts";

export const NORMALIZE_FUNCTION = "plinth_normalize";

type Normalizer = (stored: unknown, label: string) => SQLInputValue;

const normalizers = new Map<string, Normalizer>();

/** `format` is a storage, with a decimal's scale or a date's unit after a colon. */
export function formatNormalizeCall(column: string, format: string, label: string): string {
  return `${NORMALIZE_FUNCTION}(${column}, '${format}', '${label.replaceAll("'", "''")}')`;
}

function createNormalizer(format: string): Normalizer {
  const [storage, detail, certainty] = format.split(":");
  if (storage === "decimal") {
    const canonical = createTextCodec({ kind: "decimal", scale: Number(detail) }, "") as ValueCodec;
    const { decode } = createUnscaledCodec(canonical, undefined);
    return (stored, label) => (canonical.encode(decode(stored, label), label) as Decimal).units;
  }
  const { decode } = storage === "date"
    ? createDateCodec({ unit: detail as DateUnit || undefined, isExplicit: certainty === "true" })
    : storage === "uuid"
    ? detectUuidEncoding(createTextCodec({ kind: "uuid" }, "") as ValueCodec, []).codec
    : CODECS[storage as "text"];
  return storage === "date" || storage === "boolean"
    ? (stored, label) => Number(decode(stored, label))
    : decode as Normalizer;
}

export function normalize(stored: unknown, format: unknown, label: unknown): SQLInputValue {
  if (stored === null) return null;
  return normalizers.getOrInsertComputed(format as string, createNormalizer)(
    stored,
    label as string,
  );
}
