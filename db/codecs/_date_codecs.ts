// Dates in columns that have no date type: ISO 8601 text, Unix time in four units, and Julian days.
import { formatValue } from "../../_internal/format_value.ts";
import { CODECS, throwOutOfDomain, throwUnreadable, type ValueCodec } from "./_value_codecs.ts";
import { DAY_MS, ISO_DATE, parseIsoDate } from "./_iso_date.ts";

const UNIX_EPOCH_JULIAN_DAY = 2_440_587.5;
const NUMERIC_TEXT = /^-?\d+(?:\.\d+)?$/;

export type DateUnit = "seconds" | "milliseconds" | "microseconds" | "nanoseconds" | "julian";

/** The layout of a column's date text. */
interface TextStyle {
  /** `undefined` if the text has no time of day. */
  separator: string | undefined;
  fractionDigits: number;
  zone: string;
}

export interface DateFormat {
  /** The unit of stored numbers. If it is `undefined`, each number's magnitude decides. */
  unit: DateUnit | undefined;
  /** Whether the unit is certain, so that no magnitude contradicts it. */
  isExplicit: boolean;
  /** If it is set, dates are written as text. */
  textStyle?: TextStyle;
  /** Whether seconds may be written with a fraction. */
  allowsFraction?: boolean;
}

/** The layout of SQLite's `datetime()`. */
export const SQLITE_TEXT_STYLE: TextStyle = { separator: " ", fractionDigits: 0, zone: "" };

function parseStoredNumber(stored: unknown): number | bigint | undefined {
  if (typeof stored === "number" || typeof stored === "bigint") return stored;
  if (typeof stored !== "string" || !NUMERIC_TEXT.test(stored)) return undefined;
  return stored.includes(".") ? Number(stored) : BigInt(stored);
}

/** The only unit in which a stored number is a date of the 20th to 23rd century, if there is one. */
export function detectUnit(stored: unknown): DateUnit | undefined {
  const value = parseStoredNumber(stored);
  const magnitude = Math.abs(Number(value));
  if (typeof value === "number" && value >= 1_721_059 && value <= 5_373_485) return "julian";
  if (magnitude >= 1e8 && magnitude < 1e10) return "seconds";
  // 31 December 9999 in seconds is a common sentinel.
  if (magnitude >= 253_402_214_400 && magnitude <= 253_402_300_800) return undefined;
  if (magnitude >= 1e11 && magnitude < 1e13) return "milliseconds";
  if (magnitude >= 5e14 && magnitude < 1e16) return "microseconds";
  return typeof value === "bigint" && magnitude >= 1e18 ? "nanoseconds" : undefined;
}

function floorDivide(value: number | bigint, divisor: bigint): number {
  if (typeof value === "number") return Math.floor(value / Number(divisor));
  return Number(value / divisor) - (value % divisor < 0n ? 1 : 0);
}

function convertToMilliseconds(value: number | bigint, unit: DateUnit): number {
  switch (unit) {
    case "seconds":
      return Math.floor(Math.round(Number(value) * 1e6) / 1000);
    case "milliseconds":
      return Math.floor(Number(value));
    case "microseconds":
      return floorDivide(value, 1000n);
    case "nanoseconds":
      return floorDivide(value, 1_000_000n);
    case "julian":
      return Math.round((Number(value) - UNIX_EPOCH_JULIAN_DAY) * DAY_MS);
  }
}

/** Converts epoch milliseconds to `unit`. The result may be fractional or inexact. */
export function convertToUnit(time: number, unit: DateUnit): number {
  if (unit === "julian") return time / DAY_MS + UNIX_EPOCH_JULIAN_DAY;
  if (unit === "seconds") return time / 1000;
  return time * { milliseconds: 1, microseconds: 1e3, nanoseconds: 1e6 }[unit];
}

/** Returns epoch milliseconds, or `NaN` if the value is no date in this format. */
function decodeTime(stored: unknown, { unit, isExplicit }: DateFormat): number {
  const value = parseStoredNumber(stored);
  if (value === undefined) return typeof stored === "string" ? parseIsoDate(stored) : NaN;
  const detected = isExplicit ? undefined : detectUnit(value);
  if (unit) return detected && detected !== unit ? NaN : convertToMilliseconds(value, unit);
  if (detected) return convertToMilliseconds(value, detected);
  // Other magnitudes are those of other conventions, such as 20210101 or a spreadsheet's days.
  const magnitude = Math.abs(Number(value));
  return magnitude < 1e4 || magnitude >= 1e10 && magnitude < 1e11 ? Math.floor(Number(value)) : NaN;
}

function formatIsoDate(date: Date, { separator, fractionDigits, zone }: TextStyle): string {
  const [day, time] = date.toISOString().split("T");
  if (separator === undefined) return day!;
  const digitCount = Math.max(fractionDigits, date.getUTCMilliseconds() === 0 ? 0 : 3);
  const fraction = digitCount === 0 ? "" : time!.slice(8, 12).padEnd(digitCount + 1, "0");
  return day + separator + time!.slice(0, 8) + fraction + zone;
}

function encodeTime(date: Date, format: DateFormat): string | number | bigint {
  const { unit = "milliseconds", textStyle, allowsFraction } = format;
  if (textStyle) return formatIsoDate(date, textStyle);
  if (unit === "julian" || unit === "seconds" && allowsFraction) return convertToUnit(+date, unit);
  if (unit === "seconds") return BigInt(Math.floor(+date / 1000));
  return BigInt(+date) * BigInt(convertToUnit(1, unit));
}

export function createDateCodec(format: DateFormat): ValueCodec {
  const { unit, textStyle } = format;
  const description = !textStyle
    ? `${unit === "julian" ? "Julian days" : `Unix time in whole ${unit ?? "milliseconds"}`}`
    : `ISO 8601 text${textStyle.separator ? "" : " without a time of day"}`;
  return {
    storage: "date",
    encode(value, label) {
      const date = CODECS.date.encode(value, label) as Date;
      const stored = encodeTime(date, format);
      const isInRange = typeof stored !== "bigint" || BigInt.asIntN(64, stored) === stored;
      if (isInRange && decodeTime(stored, format) === date.getTime()) return stored;
      throwOutOfDomain(
        value,
        label,
        `the column holds ${description}, in which ${date.toISOString()} would read back as ` +
          "another date; round it, or set `storedAs`",
      );
    },
    decode(stored, label) {
      const date = stored instanceof Date ? stored : new Date(decodeTime(stored, format));
      if (!Number.isNaN(date.getTime())) return date;
      throwUnreadable(
        stored,
        label,
        `it is neither ISO 8601 text nor Unix time${unit ? ` in ${unit}` : " in a known unit"}; ` +
          "correct it, or set `storedAs`",
      );
    },
  };
}

function detectTextStyle(texts: string[]): TextStyle {
  const matches = texts.map((text) => ISO_DATE.exec(text)!);
  const timed = matches.filter((match) => match[4]);
  const zone = timed[0]?.[9] ?? "";
  return {
    separator: timed[0]?.[4],
    fractionDigits: timed.length === 0 ? 0 : Math.min(...timed.map((m) => m[8]?.length ?? 0)),
    // Dates are written in UTC, in the notation that the column has for its offsets.
    zone: zone.replace(/\d/g, "0").replace("-", "+").replace(/(?<=\d )[A-Z]+$/, "UTC"),
  };
}

/** Infers a column's format from samples of its values. Throws if they contradict each other. */
export function detectDateFormat(samples: unknown[], label: string): DateFormat {
  const [first, second] = Map.groupBy(samples.filter(detectUnit), detectUnit);
  if (second) {
    throw new RangeError(
      `Cannot read dates from ${label}: it holds both ${first![0]} (${
        formatValue(first![1][0])
      }) ` +
        `and ${second[0]} (${formatValue(second[1][0])}); correct them, or set \`storedAs\``,
    );
  }
  const texts = samples.filter((sample): sample is string =>
    typeof sample === "string" && ISO_DATE.test(sample)
  );
  const numberCount = samples.filter((sample) => parseStoredNumber(sample) !== undefined).length;
  return {
    unit: first?.[0],
    isExplicit: false,
    textStyle: texts.length > 0 && texts.length >= numberCount ? detectTextStyle(texts) : undefined,
    allowsFraction: samples.some((sample) =>
      !Number.isInteger(Number(parseStoredNumber(sample) ?? 0))
    ),
  };
}
