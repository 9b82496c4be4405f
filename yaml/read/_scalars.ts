// What a plain scalar means: section 10.3.2 of YAML 1.2, or the types of yaml.org/type for 1.1.

const INTEGER = /^(?:[-+]?\d+|0o[0-7]+|0x[\dA-Fa-f]+)$/;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/;
const YAML_11_INTEGER = /^[-+]?(?:0b_*[01][01_]*|0[0-7_]*|[1-9][\d_]*|0x_*[\dA-Fa-f][\dA-Fa-f_]*)$/;
const YAML_11_FLOAT = /^[-+]?(?:\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?$/;
const BASE_60 = /^[-+]?(?:[1-9][\d_]*(?::[0-5]?\d)+|\d[\d_]*(?::[0-5]?\d)+\.[\d_]*)$/;
/** The sum takes quadratic time, so a longer run of colons is left as the string it surely is. */
const MAX_BASE_60_LENGTH = 1000;
const TIMESTAMP =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:[Tt]|[ \t]+)(\d\d?):(\d\d):(\d\d)(\.\d*)?(?:[ \t]*(?:Z|([-+])(\d\d?)(?::(\d\d))?))?)?$/;

function generateCaseVariants(words: Record<string, unknown>): [string, unknown][] {
  return Object.entries(words).flatMap(([word, value]) =>
    [word, word.replace(/[a-z]/, (first) => first.toUpperCase()), word.toUpperCase()]
      .map((rawText): [string, unknown] => [rawText, value])
  );
}

const WORDS = new Map([
  ...generateCaseVariants({ "~": null, null: null, true: true, false: false }),
  ...generateCaseVariants({ ".inf": Infinity, "+.inf": Infinity, "-.inf": -Infinity }),
  ...[".nan", ".NaN", ".NAN"].map((word): [string, unknown] => [word, NaN]),
]);
const YAML_11_WORDS = new Map([
  ...WORDS,
  ...generateCaseVariants({ y: true, yes: true, on: true, n: false, no: false, off: false }),
]);

// Most scalars are strings, and their first character says so.
const WORD = 1;
const NUMBER = 2;
const KIND_BY_FIRST_CHARACTER = new Uint8Array(128);
for (const word of YAML_11_WORDS.keys()) KIND_BY_FIRST_CHARACTER[word.charCodeAt(0)] = WORD;
for (const char of "0123456789+-.") KIND_BY_FIRST_CHARACTER[char.charCodeAt(0)] = NUMBER;

/** Resolves an untagged plain scalar, by the rules of YAML 1.1 if `isYaml11`. */
export function resolvePlain(text: string, isYaml11: boolean): unknown {
  if (text.length === 0) return null;
  const first = text.charCodeAt(0);
  const kind = first < 128 ? KIND_BY_FIRST_CHARACTER[first] : 0;
  if (kind === 0) return text;
  if (kind === NUMBER) {
    const number = isYaml11
      ? parseYaml11Number(text) ?? parseTimestamp(text)
      : parseCoreNumber(text);
    if (number !== undefined) return number;
  }
  if (text.length > 5) return text;
  const word = (isYaml11 ? YAML_11_WORDS : WORDS).get(text);
  return word === undefined ? text : word;
}

function parseCoreNumber(text: string): number | bigint | undefined {
  if (INTEGER.test(text)) return parseInteger(text);
  return FLOAT.test(text) ? Number(text) : undefined;
}

function parseInteger(digits: string): number | bigint {
  const value = Number(digits);
  // Adding zero turns -0, which is no integer, into 0.
  return Number.isSafeInteger(value) ? value + 0 : BigInt(digits);
}

function parseYaml11Number(text: string): number | bigint | undefined {
  const digits = text.replace(/^[-+]|_/g, "");
  let value: number | bigint;
  if (YAML_11_FLOAT.test(text)) value = Number(digits);
  else if (YAML_11_INTEGER.test(text)) value = parseInteger(digits.replace(/^0(?=\d)/, "0o"));
  else if (text.length > MAX_BASE_60_LENGTH || !BASE_60.test(text)) return undefined;
  else if (text.includes(".")) value = digits.split(":").reduce((sum, n) => sum * 60 + +n, 0);
  else {
    value = parseInteger(String(digits.split(":").reduce((sum, n) => sum * 60n + BigInt(n), 0n)));
  }
  return text[0] === "-" && (value !== 0 || text.includes(".")) ? -value : value;
}

function parseTimestamp(text: string): Date | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match || (match[4] === undefined && text.length !== 10)) return undefined;
  const getGroup = (group: number): number => Number(match[group] ?? 0);
  const date = new Date(0);
  date.setUTCFullYear(getGroup(1), getGroup(2) - 1, getGroup(3));
  if (
    date.getUTCMonth() !== getGroup(2) - 1 || getGroup(4) > 23 || getGroup(5) > 59 ||
    getGroup(6) > 60
  ) {
    return undefined;
  }
  const zone = (getGroup(9) * 60 + getGroup(10)) * (match[8] === "-" ? -1 : 1);
  const milliseconds = Number((match[7] ?? "").slice(1, 4).padEnd(3, "0"));
  date.setUTCHours(getGroup(4), getGroup(5) - zone, getGroup(6), milliseconds);
  return date;
}

const CORE_TAGS = new Set(["!", "!!str", "!!int", "!!float", "!!bool", "!!null", "!!map", "!!seq"]);

/** Whether the schema gives `tag` a meaning, so that it makes no `Tagged` value. */
export function isKnownTag(tag: string, isYaml11: boolean): boolean {
  return CORE_TAGS.has(tag) || (isYaml11 && (tag === "!!timestamp" || tag === "!!binary"));
}

/** The value of a scalar with a known tag, or `undefined` if the text does not fit the tag. */
export function resolveTagged(text: string, tag: string, isYaml11: boolean): unknown {
  if (tag === "!" || tag === "!!str") return text;
  if (tag === "!!timestamp") return parseTimestamp(text);
  if (tag === "!!binary") return parseBinary(text);
  if (text === "" && (tag === "!!map" || tag === "!!seq")) return tag === "!!map" ? {} : [];
  const value = resolvePlain(text, isYaml11);
  const isNumber = typeof value === "number" || typeof value === "bigint";
  if (tag === "!!float") return isNumber ? Number(value) : FLOAT.test(text) ? +text : undefined;
  const isValid = tag === "!!int"
    ? isNumber && (isYaml11 ? !text.includes(".") : INTEGER.test(text))
    : (tag === "!!bool" && typeof value === "boolean") || (tag === "!!null" && value === null);
  return isValid ? value : undefined;
}

function parseBinary(text: string): Uint8Array | undefined {
  try {
    return Uint8Array.fromBase64(text);
  } catch {
    return undefined;
  }
}
