// SQLite has no date, boolean, UUID or decimal type, so a column's encoding follows from its
// declaration and from samples of its values.
import type { ColumnMetadata } from "../../metadata/_table_metadata.ts";
import {
  CODECS,
  type Decimal,
  type Parameter,
  type ValueCodec,
} from "../../codecs/_value_codecs.ts";
import type { ColumnContext, ReadSteps } from "../../dialect/_driver.ts";
import { type ColumnEncoding, compareBy, type StoredRange } from "../../codecs/_column_encoding.ts";
import {
  convertToUnit,
  createDateCodec,
  type DateFormat,
  type DateUnit,
  detectDateFormat,
  SQLITE_TEXT_STYLE,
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
import type { ColumnSchema } from "../../metadata/_table_schema.ts";
import { formatRounding, isCreatedScaled } from "./_decimal_columns.ts";
import { formatNormalizeCall } from "./_normalize.ts";

type Encoding = Partial<ColumnEncoding>;

const NUMERIC_TEXT = /^\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?\s*$/i;
/** The years 1 to 9998, whose neighboring days have four digits too. */
const MIN_TEXT_TIME = Date.parse("0001-01-01");
const MAX_TEXT_TIME = Date.parse("9999-01-01");

function hasNumericAffinity({ baseType }: ColumnSchema): boolean {
  return baseType !== "text" && baseType !== "blob";
}

function compareNormalized({ quoted, label, codec }: ColumnMetadata, detail = ""): Encoding {
  return compareBy(formatNormalizeCall(quoted, codec.storage + detail, label));
}

/** Widens a range by `margin`, and by the rounding error of its ends. */
function widenRange(low: number, high: number, margin: number): [number, number] {
  const widen = (end: number, sign: number): number =>
    Number.isFinite(end) ? end + sign * (margin + Math.abs(end) * 1e-15) : end;
  return [widen(low, -1), widen(high, 1)];
}

/** Throws the first sample's error if `codec` can read none of them. */
function assertReadable(codec: ValueCodec, samples: unknown[], label: string): void {
  let firstError: unknown;
  for (const sample of samples) {
    try {
      codec.decode(sample, label);
      return;
    } catch (error) {
      firstError ??= error;
    }
  }
  if (firstError) throw firstError;
}

function resolveNumber({ field, column }: ColumnContext): Encoding {
  const { quoted, codec } = field;
  const normalized = compareNormalized(field);
  if (!hasNumericAffinity(column)) {
    // A number is bound as a double, which a text column would store as "5.0".
    const convert = (value: number | bigint): Parameter =>
      Number.isSafeInteger(value)
        ? BigInt(value)
        : column.baseType === "text"
        ? String(value)
        : value;
    return { ...normalized, codec: mapEncoded(codec, convert) };
  }
  const encoding: Encoding = {};
  if (column.baseType === "real" && codec.storage === "bigint") {
    encoding.codec = restrictCodec<bigint>(
      codec,
      (value) =>
        BigInt(Number(value)) !== value && "the column is floating-point, and would round it",
    );
  }
  if (column.isStrict) return encoding;
  // Text, such as the empty string of a CSV import, sorts after every number.
  return {
    ...encoding,
    compared: `iif(${quoted} < '', ${quoted}, ${normalized.compared})`,
    getRanges: column.isIndexed ? (low, high) => [widenRange(low, high, 0)] : undefined,
  };
}

function resolveText({ field, column, throwMismatch }: ColumnContext): Encoding {
  if (column.baseType === "text") {
    if (column.hasBinaryCollation) return {};
    return {
      ...compareBy(`${field.quoted} collate binary`),
      getLookupKeys: (value) => [value as string],
    };
  }
  if (column.isStrict && column.baseType === "blob") throwMismatch();
  const isConverted = (text: string): boolean =>
    NUMERIC_TEXT.test(text) &&
    (String(Number(text)) !== text || Math.abs(Number(text)) > 2 ** 53) &&
    !(column.baseType !== "real" && /^-?[1-9]\d{0,17}$/.test(text));
  return {
    ...compareNormalized(field),
    codec: restrictCodec<string>(
      field.codec,
      (text) =>
        hasNumericAffinity(column) && isConverted(text) &&
        `the column's type is ${column.declaredType}, so SQLite would store it as a number`,
    ),
    getLookupKeys(value): Parameter[] {
      const text = value as string;
      if (/^-?\d{1,18}$/.test(text)) return [text, BigInt(text)];
      return NUMERIC_TEXT.test(text) ? [text, Number(text)] : [text];
    },
  };
}

function* resolveBoolean({ field, column, readSamples }: ColumnContext): ReadSteps<Encoding> {
  if (column.isNative && column.baseType === "integer") return {};
  const samples = yield* readSamples();
  const words = detectBooleanWords(
    samples.length > 0 ? samples : [/^'(.*)'$/.exec(column.defaultExpression ?? "")?.[1]],
  );
  assertReadable(field.codec, samples, field.label);
  const { quoted } = field;
  return {
    ...compareBy(
      `iif(typeof(${quoted}) = 'integer', ${quoted} <> 0, ${compareNormalized(field).compared})`,
    ),
    codec: createBooleanCodec(words),
  };
}

function* resolveUuid(
  { field, column, readSamples, throwMismatch }: ColumnContext,
): ReadSteps<Encoding> {
  if (column.isStrict && hasNumericAffinity(column)) throwMismatch();
  const samples = yield* readSamples();
  const isBinary = /blob|binary/.test(column.declaredType);
  const { codec, isCanonical, isUniform, getLookupKeys, hasBinaryLookupKeys } = detectUuidEncoding(
    field.codec,
    samples,
    isBinary,
  );
  if (column.isNative && isCanonical) return {};
  assertReadable(codec, samples, field.label);
  return {
    ...compareNormalized(field),
    codec,
    // UUIDs of one form sort as their canonical text does.
    ...isUniform && { sorted: field.quoted },
    hasBinaryLookupKeys,
    getLookupKeys: column.isIndexed ? getLookupKeys : undefined,
  };
}

function getScaledEncoding({ codec }: ColumnMetadata): Encoding {
  const scaled = createScaledCodec(codec);
  return { codec: scaled, operandCodec: scaled };
}

function getRealEncoding({ codec }: ColumnMetadata, columnScale: number): Encoding {
  return {
    codec: createUnscaledCodec(codec, columnScale, DOUBLE_DIGITS),
    wrapExpression: (expression) => formatRounding(expression, Math.min(columnScale, codec.scale!)),
  };
}

function resolveDecimal({ field, column, table, throwMismatch }: ColumnContext): Encoding {
  const { codec } = field;
  const scale = codec.scale!;
  if (column.decimalFormat === "real") return getRealEncoding(field, column.scale!);
  if (column.decimalFormat === "scaled" && (column.scale ?? scale) !== scale) {
    throwMismatch(`it holds integers with scale ${column.scale}`);
  }
  if (column.decimalFormat === "scaled" || field.options.storedAs === "scaled") {
    return getScaledEncoding(field);
  }
  if (column.baseType === "integer") {
    // A migration that has copied a version 1 column with plain SQL has dropped its constraint.
    if (scale === 0 || table.hasMigrations && !column.isNative) return getScaledEncoding(field);
    throwMismatch(
      'set `storedAs: "scaled"` if it holds minor units, such as cents, or else `scale: 0`',
    );
  }
  if (column.isStrict && column.baseType === "blob") throwMismatch();
  const encoding: Encoding = {
    ...compareNormalized(field, `:${scale}`),
    operandCodec: mapEncoded<Decimal>(codec, ({ units }) => units),
    // SQLite stores 25.00 as an integer here, of which a division would be truncated.
    wrapExpression: (expression) =>
      formatRounding(
        `select ${expression} from (select cast(${field.quoted} as real) as ${field.quoted})`,
        Math.min(column.scale ?? scale, scale),
      ),
  };
  if (column.baseType === "text") {
    return { ...encoding, codec: mapEncoded(createUnscaledCodec(codec, column.scale), String) };
  }
  return {
    ...encoding,
    codec: createUnscaledCodec(codec, column.scale, DOUBLE_DIGITS),
    getRanges: column.isIndexed && hasNumericAffinity(column)
      ? (low, high) => [widenRange(low / 10 ** scale, high / 10 ** scale, 10 ** -scale)]
      : undefined,
  };
}

function getExplicitDateFormat(storedAs: string): DateFormat {
  return storedAs === "text"
    ? { unit: undefined, isExplicit: false, textStyle: SQLITE_TEXT_STYLE }
    : { unit: storedAs as DateUnit, isExplicit: true };
}

/** The format of a column without values, by its default expression or else by its declared type. */
function inferDateFormat(
  { defaultExpression = "", declaredType, baseType }: ColumnSchema,
): DateFormat {
  if (/unixepoch|%s|julianday/.test(defaultExpression.toLowerCase().replace(/%m:%s/, ""))) {
    const unit = /1000|86400000/.test(defaultExpression)
      ? "milliseconds"
      : /julianday/i.test(defaultExpression) && !/86400/.test(defaultExpression)
      ? "julian"
      : "seconds";
    return { unit, isExplicit: false, allowsFraction: baseType === "real" };
  }
  const isText = baseType === "text" || /date|time/i.test(declaredType + defaultExpression);
  if (!isText) return { unit: undefined, isExplicit: false };
  const textStyle = /%dT/.test(defaultExpression)
    ? { separator: "T", fractionDigits: 3, zone: "Z" }
    : SQLITE_TEXT_STYLE;
  return { unit: undefined, isExplicit: false, textStyle };
}

/** An offset moves a date's text by less than a day. Numbers sort before all text. */
function getDateRanges(low: number, high: number, unit: DateUnit | undefined): StoredRange[] {
  const formatDay = (time: number): string | undefined =>
    time >= MIN_TEXT_TIME && time <= MAX_TEXT_TIME
      ? new Date(time).toISOString().slice(0, 10)
      : undefined;
  return [
    unit
      ? widenRange(convertToUnit(low - 1, unit), convertToUnit(high + 1, unit), 0)
      : [-Infinity, Infinity],
    [formatDay(low - DAY_MS) ?? "", formatDay(high + 2 * DAY_MS) ?? "~"],
  ];
}

function* resolveDate(
  { field, column, readSamples, throwMismatch }: ColumnContext,
): ReadSteps<Encoding> {
  const { storedAs } = field.options;
  const isMilliseconds = storedAs === "milliseconds" || !storedAs && column.isNative;
  if (isMilliseconds && column.isStrict && column.baseType === "integer") return {};
  if (column.isStrict && column.baseType === "blob") throwMismatch();
  const samples = yield* readSamples();
  let format = storedAs ? getExplicitDateFormat(storedAs) : inferDateFormat(column);
  if (samples.length > 0 && !format.isExplicit) {
    const detected = detectDateFormat(samples, field.label);
    const textStyle = detected.textStyle ?? (storedAs ? format.textStyle : undefined);
    format = { ...detected, unit: detected.unit ?? format.unit, textStyle };
  }
  if (column.baseType === "real") format.allowsFraction = true;
  const codec = createDateCodec(format);
  assertReadable(codec, samples, field.label);
  const { unit, isExplicit } = format;
  const encoding = { ...compareNormalized(field, `:${unit ?? ""}:${isExplicit}`), codec };
  if (!column.isIndexed) return encoding;
  if (!hasNumericAffinity(column)) {
    if (unit) return encoding;
    // A bound number would be compared as text here.
    return { ...encoding, getRanges: (low, high) => getDateRanges(low, high, unit).slice(1) };
  }
  // The samples include the index's first and last entry, so they show if all values are numbers.
  const isSortable = (unit === "seconds" || unit === "milliseconds") &&
    samples.every((sample) => typeof sample === "bigint");
  return {
    ...encoding,
    sorted: isSortable ? field.quoted : encoding.sorted,
    getRanges: (low, high) => getDateRanges(low, high, unit),
  };
}

export function* resolveEncoding(context: ColumnContext): ReadSteps<Encoding> {
  const { field, column, throwMismatch } = context;
  const { storage } = field.codec;
  if (column.decimalFormat === "scaled" && !["decimal", "integer", "bigint"].includes(storage)) {
    throwMismatch("it holds a decimal as a scaled integer; use column.decimal()");
  }
  switch (storage) {
    case "integer":
    case "bigint":
    case "real":
      return resolveNumber(context);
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
    case "blob":
      if (column.isStrict && column.baseType !== (storage === "json" ? "text" : "blob")) {
        throwMismatch();
      }
      return {};
  }
}

/** The encoding that `createTable` and `addColumn` give a column. */
export function getNewColumnEncoding(field: ColumnMetadata): Encoding {
  const { codec, options: { storedAs } } = field;
  if (codec.storage === "decimal") {
    return isCreatedScaled(field) ? getScaledEncoding(field) : getRealEncoding(field, codec.scale!);
  }
  return codec === CODECS.date && storedAs
    ? { codec: createDateCodec(getExplicitDateFormat(storedAs)) }
    : {};
}
