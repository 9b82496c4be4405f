// The PostgreSQL types that can hold each type of a definition.
import { CODECS, type Parameter, type ValueCodec } from "../../codecs/_value_codecs.ts";
import type { ColumnContext, ReadSteps } from "../../dialect/_driver.ts";
import { type ColumnEncoding, compareBy } from "../../codecs/_column_encoding.ts";
import {
  convertToUnit,
  createDateCodec,
  type DateUnit,
  detectDateFormat,
} from "../../codecs/_date_codecs.ts";
import { DAY_MS } from "../../codecs/_iso_date.ts";
import {
  createBooleanCodec,
  createScaledCodec,
  createUnscaledCodec,
  detectBooleanWords,
  detectUuidEncoding,
  DOUBLE_DIGITS,
  mapEncoded,
  restrictCodec,
} from "../../codecs/_stored_codecs.ts";

type Encoding = Partial<ColumnEncoding>;

const INTEGERS = ["int2", "int4", "int8"];
const FLOATS = ["float4", "float8"];
const STRINGS = ["text", "varchar", "bpchar", "name", "citext"];
/** The driver parses these to values that have lost their text. */
const NOT_TEXT = ["array", "bool", "bytea", "date", "timestamp", "timestamptz", ...FLOATS];
const FLOAT4_DIGITS = 6;
const CANONICAL_UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;
const INTEGER_BITS: Record<string, number> = { int2: 16, int4: 32, int8: 64 };

function resolveInteger({ field, column: { baseType }, throwMismatch }: ColumnContext): Encoding {
  const { quoted, codec } = field;
  // An `int8` operand compares with a narrower column without overflow, and uses its index.
  const operandType = "int8";
  if (INTEGERS.includes(baseType)) return { operandType };
  // `numeric` arrives as text, with the column's scale.
  const decode: ValueCodec["decode"] = (stored, label) =>
    codec.decode(typeof stored === "string" ? stored.replace(/\.0*$/, "") : stored, label);
  if (baseType === "numeric") return { operandType, codec: { ...codec, decode } };
  if (STRINGS.includes(baseType)) return { operandType, ...compareBy(`${quoted}::text::numeric`) };
  if (!FLOATS.includes(baseType)) throwMismatch();
  const limit = baseType === "float4" ? 10 ** FLOAT4_DIGITS : 2 ** 53;
  const findProblem = (value: number | bigint): string | false =>
    (value > limit || value < -limit) && "the column is floating-point, and would round it";
  return { operandType, codec: restrictCodec(codec, findProblem) };
}

function resolveReal({ field, column, throwMismatch }: ColumnContext): Encoding {
  const { baseType, scale } = column;
  if (baseType === "float8") return {};
  if (![...INTEGERS, ...STRINGS, "float4", "numeric"].includes(baseType)) throwMismatch();
  // A `float4` is read from its shortest text, so 0.1 must not be compared as 0.10000000149.
  const expression = `${field.quoted}::text::float8`;
  const isRounded = (value: number): boolean => {
    const units = value * 10 ** scale!;
    return Math.abs(units - Math.round(units)) > Math.max(1e-6, Math.abs(units) * 1e-15);
  };
  return {
    ...compareBy(expression),
    sorted: STRINGS.includes(baseType) ? expression : field.quoted,
    codec: restrictCodec<number>(
      field.codec,
      (value) =>
        scale !== undefined && isRounded(value) &&
        `the column holds ${scale} digits after the point`,
    ),
  };
}

function resolveText({ field, column, throwMismatch }: ColumnContext): Encoding {
  const { quoted } = field;
  const { baseType, maxLength, enumLabels } = column;
  if (NOT_TEXT.includes(baseType)) throwMismatch();
  // PostgreSQL would cut off trailing spaces beyond the limit.
  let codec = maxLength === undefined ? field.codec : restrictCodec<string>(
    field.codec,
    (text) =>
      text.length > maxLength && [...text].length > maxLength &&
      `the column holds ${maxLength} characters`,
  );
  if (baseType === "bpchar") {
    const padded = restrictCodec<string>(
      codec,
      (text) =>
        text.endsWith(" ") &&
        "the column is padded with spaces, so it would lose the trailing ones",
    );
    codec = {
      ...padded,
      decode: (stored, label) => padded.decode(String(stored).replace(/(?<! ) +$/, ""), label),
    };
  } else if (STRINGS.includes(baseType) && !column.hasLooseEquality) {
    if (column.hasBinaryCollation) return { codec };
    return { codec, ...compareBy(`${quoted} collate "C"`), equated: quoted };
  }
  const isValid = STRINGS.includes(baseType)
    ? () => true
    : enumLabels
    ? (text: string) => enumLabels.includes(text)
    : baseType === "uuid"
    ? (text: string) => CANONICAL_UUID.test(text)
    : INTEGERS.includes(baseType)
    ? (text: string) =>
      /^-?\d{1,19}$/.test(text) &&
      BigInt.asIntN(INTEGER_BITS[baseType]!, BigInt(text)) === BigInt(text)
    : undefined;
  const getLookupKeys = isValid &&
    ((value: unknown): Parameter[] => isValid(value as string) ? [value as string] : []);
  // `concat` gives the text that is read, where a cast of `inet` would add a netmask.
  const text = getLookupKeys
    ? `${quoted}::text`
    : `case when ${quoted} is not null then concat(${quoted}) end`;
  const encoding = { codec, ...compareBy(`(${text}) collate "C"`), getLookupKeys };
  return baseType === "uuid" ? { ...encoding, sorted: quoted } : encoding;
}

function* resolveBoolean(
  { field, column, readSamples, throwMismatch }: ColumnContext,
): ReadSteps<Encoding> {
  const { baseType } = column;
  if (baseType === "bool") return {};
  if (INTEGERS.includes(baseType)) {
    return { codec: createBooleanCodec(undefined), ...compareBy(`(${field.quoted} <> 0)`) };
  }
  if (!STRINGS.includes(baseType) && baseType !== "enum") throwMismatch();
  const words = detectBooleanWords(column.enumLabels ?? (yield* readSamples())) ?? ["1", "0"];
  return { codec: createBooleanCodec(words), ...compareBy(`${field.quoted}::text::boolean`) };
}

function* resolveUuid(
  { field, column, readSamples, throwMismatch }: ColumnContext,
): ReadSteps<Encoding> {
  const { baseType } = column;
  if (baseType === "uuid") return {};
  const isBinary = baseType === "bytea";
  if (!STRINGS.includes(baseType) && !isBinary) throwMismatch();
  const { codec, getLookupKeys } = detectUuidEncoding(field.codec, yield* readSamples(), isBinary);
  return {
    codec,
    ...compareBy(isBinary ? `encode(${field.quoted}, 'hex')::uuid` : `${field.quoted}::text::uuid`),
    getLookupKeys: column.isIndexed ? getLookupKeys : undefined,
  };
}

function resolveDecimal({ field, column, throwMismatch }: ColumnContext): Encoding {
  const { quoted, codec, options } = field;
  const { baseType } = column;
  const wrapExpression = (expression: string): string =>
    `round((${expression})::numeric, ${codec.scale})`;
  if (baseType === "numeric") {
    // The column itself rounds, unless it holds more digits than the definition can read.
    const roundsItself = column.scale !== undefined && column.scale <= codec.scale!;
    return {
      codec: createUnscaledCodec(codec, column.scale),
      wrapExpression: roundsItself ? undefined : wrapExpression,
    };
  }
  if (STRINGS.includes(baseType)) return compareBy(`${quoted}::text::numeric`);
  if (FLOATS.includes(baseType)) {
    return {
      codec: createUnscaledCodec(
        codec,
        undefined,
        baseType === "float4" ? FLOAT4_DIGITS : DOUBLE_DIGITS,
      ),
      ...compareBy(`round(${quoted}::text::numeric, ${codec.scale})`),
      wrapExpression,
    };
  }
  if (!INTEGERS.includes(baseType)) throwMismatch();
  if (codec.scale !== 0 && options.storedAs !== "scaled") {
    throwMismatch(
      'set `storedAs: "scaled"` if it holds minor units, such as cents, or else `scale: 0`',
    );
  }
  const scaled = createScaledCodec(codec);
  // The driver narrows integers to numbers.
  const decode: ValueCodec["decode"] = (stored, label) =>
    scaled.decode(Number.isSafeInteger(stored) ? BigInt(stored as number) : stored, label);
  return { codec: { ...scaled, decode }, operandCodec: scaled, operandType: "int8" };
}

function* resolveUnixTime(
  { field, column, readSamples, throwMismatch }: ColumnContext,
): ReadSteps<Encoding> {
  const { storedAs } = field.options;
  const format = storedAs
    ? { unit: storedAs as DateUnit, isExplicit: true }
    : detectDateFormat(yield* readSamples(), field.label);
  const { unit } = format;
  if (!unit || unit === "julian" || storedAs === "text") {
    return throwMismatch('set `storedAs` to the unit of its Unix time, such as "seconds"');
  }
  return {
    codec: createDateCodec({ ...format, allowsFraction: column.baseType === "float8" }),
    operandCodec: mapEncoded<Date>(field.codec, (date) => BigInt(date.getTime())),
    ...compareBy(`floor(${field.quoted}::text::numeric / ${convertToUnit(1, unit)})`),
    sorted: field.quoted,
  };
}

function* resolveDate(context: ColumnContext): ReadSteps<Encoding> {
  const { field: { quoted }, column: { baseType, scale = 0, isIndexed } } = context;
  if ([...INTEGERS, "float8", "numeric"].includes(baseType)) return yield* resolveUnixTime(context);
  if (!["timestamptz", "timestamp", "date"].includes(baseType)) context.throwMismatch();
  const step = baseType === "date" ? DAY_MS : 10 ** Math.max(0, 3 - scale);
  const hasZone = baseType === "timestamptz";
  const codec = restrictCodec<Date>(CODECS.date, (date) =>
    +date % step !== 0 &&
    `the column's type is ${context.column.declaredType}, which would round ${date.toISOString()}`);
  if (baseType !== "date" && scale <= 3) return { codec };
  // A column without a time zone holds UTC.
  const precise = hasZone ? quoted : `(${quoted}::timestamp at time zone 'UTC')`;
  const toBound = (time: number): Date | undefined =>
    Math.abs(time) < 8e15 ? new Date(time) : undefined;
  return {
    codec,
    ...compareBy(scale > 3 ? `date_trunc('milliseconds', ${precise})` : precise),
    sorted: quoted,
    precise: scale > 3 ? precise : undefined,
    getRanges: isIndexed ? (low, high) => [[toBound(low), toBound(high + 1)]] : undefined,
  };
}

export function* resolveEncoding(context: ColumnContext): ReadSteps<Encoding> {
  const { baseType } = context.column;
  switch (context.field.codec.storage) {
    case "integer":
    case "bigint":
      return resolveInteger(context);
    case "real":
      return resolveReal(context);
    case "text":
      return resolveText(context);
    case "boolean":
      return yield* resolveBoolean(context);
    case "uuid":
      return yield* resolveUuid(context);
    case "decimal":
      return resolveDecimal(context);
    case "date":
      return yield* resolveDate(context);
    case "json":
      return ["json", "jsonb", ...STRINGS].includes(baseType) ? {} : context.throwMismatch();
    case "blob":
      return baseType === "bytea" ? {} : context.throwMismatch();
  }
}
