// Codecs for the forms in which other programs store booleans, UUIDs and decimals.
import {
  CODECS,
  Decimal,
  type Parameter,
  ScaledDecimal,
  throwOutOfDomain,
  throwUnreadable,
  type ValueCodec,
} from "./_value_codecs.ts";

/** The number of decimal digits that a double holds exactly. */
export const DOUBLE_DIGITS = 15;

const BOOLEAN_WORDS = [["t", "f"], ["true", "false"], ["y", "n"], ["yes", "no"], ["on", "off"]];

/** Returns a codec that converts what `codec` encodes with `convert`. */
export function mapEncoded<Encoded = Parameter>(
  codec: ValueCodec,
  convert: (encoded: Encoded, value: unknown, label: string) => Parameter,
): ValueCodec {
  return {
    ...codec,
    encode: (value, label) => convert(codec.encode(value, label) as Encoded, value, label),
  };
}

/** Returns a codec that rejects the values for which `findProblem` returns a reason. */
export function restrictCodec<Encoded>(
  codec: ValueCodec,
  findProblem: (encoded: Encoded) => string | false,
): ValueCodec {
  return mapEncoded<Encoded>(codec, (encoded, value, label) => {
    const problem = findProblem(encoded);
    return problem ? throwOutOfDomain(value, label, problem) : encoded as Parameter;
  });
}

/** Returns the words for true and false that `samples` use, in their letter case. */
export function detectBooleanWords(samples: unknown[]): string[] | undefined {
  for (const sample of samples) {
    const word = typeof sample === "string" ? sample.trim() : "";
    const words = BOOLEAN_WORDS.find((pair) => pair.includes(word.toLowerCase()));
    if (!words) continue;
    if (word === word.toUpperCase()) return words.map((item) => item.toUpperCase());
    if (word === word.toLowerCase()) return words;
    return words.map((item) => item[0]!.toUpperCase() + item.slice(1));
  }
}

/** Writes booleans as `words`, or else as 1 and 0. */
export function createBooleanCodec(words: string[] | undefined): ValueCodec {
  return mapEncoded<boolean>(CODECS.boolean, (value) => words?.[value ? 0 : 1] ?? BigInt(value));
}

/** Lists the usual text forms of a UUID that is in canonical form. */
function listUuidTexts(uuid: string): string[] {
  return [uuid, uuid.replaceAll("-", ""), `{${uuid}}`].flatMap((text) => [
    text,
    text.toUpperCase(),
  ]);
}

function normalizeUuid(stored: unknown): unknown {
  const digits = stored instanceof Uint8Array
    ? stored.toHex()
    : typeof stored === "string" && stored.trim().replace(/^\{(.*)\}$/, "$1");
  if (!digits || digits.length !== 32) return digits || stored;
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export interface UuidEncoding {
  codec: ValueCodec;
  /** Whether every sample has the canonical form. */
  isCanonical: boolean;
  /** Whether there are samples, and all have the same known form. */
  isUniform: boolean;
  hasBinaryLookupKeys: boolean;
  /** Absent if the samples have forms that cannot be enumerated. */
  getLookupKeys: ((value: unknown) => Parameter[]) | undefined;
}

/** Writes UUIDs in the form that most `samples` have, and reads every usual form. */
export function detectUuidEncoding(
  canonical: ValueCodec,
  samples: unknown[],
  defaultsToBytes = false,
): UuidEncoding {
  const forms = samples.map((sample) =>
    sample instanceof Uint8Array
      ? "bytes"
      : listUuidTexts(String(normalizeUuid(sample)).toLowerCase()).indexOf(sample as string)
  );
  const [form = defaultsToBytes ? "bytes" : 0] = Map.groupBy(forms, (item) => item).values()
    .toArray().sort((a, b) => b.length - a.length)[0] ?? [];
  const codec: ValueCodec = {
    ...mapEncoded<string>(
      canonical,
      (uuid) =>
        form === "bytes"
          ? Uint8Array.fromHex(uuid.replaceAll("-", ""))
          : listUuidTexts(uuid)[form] ?? uuid,
    ),
    decode: (stored, label) => canonical.decode(normalizeUuid(stored), label),
  };
  const isEnumerable = forms.every((item) =>
    item !== -1 && (item === "bytes") === (form === "bytes")
  );
  function getLookupKeys(value: unknown): Parameter[] {
    if (form === "bytes") return [codec.encode(value, "")];
    return listUuidTexts(canonical.encode(value, "") as string);
  }
  return {
    codec,
    hasBinaryLookupKeys: form === "bytes",
    isUniform: forms.length > 0 && form !== -1 && forms.every((item) => item === form),
    isCanonical: form === 0 && forms.every((item) => item === 0),
    getLookupKeys: isEnumerable ? getLookupKeys : undefined,
  };
}

/** Stores decimals as integers, multiplied by 10 to the power of the scale. */
export function createScaledCodec(canonical: ValueCodec): ValueCodec {
  return {
    ...mapEncoded<Decimal>(canonical, ({ units }) => new ScaledDecimal(units)),
    isScaled: true,
    decode: (stored, label) =>
      typeof stored === "bigint" || Number.isSafeInteger(stored) && canonical.scale === 0
        ? String(new Decimal(BigInt(stored as bigint), canonical.scale!))
        : throwUnreadable(stored, label, "expected a scaled integer"),
  };
}

/**
 * Stores decimals as their true value, in a column that holds `maxDigits` digits, of which
 * `columnScale` follow the point.
 */
export function createUnscaledCodec(
  canonical: ValueCodec,
  columnScale: number | undefined,
  maxDigits = Infinity,
): ValueCodec {
  const scale = canonical.scale!;
  const step = 10n ** BigInt(Math.max(0, scale - (columnScale ?? scale)));
  return {
    ...restrictCodec<Decimal>(canonical, ({ units }) => {
      if (units % step !== 0n) return `the column holds ${columnScale} digits after the point`;
      return String(units).replace("-", "").length > maxDigits &&
        `the column is floating-point, and holds ${maxDigits} digits exactly, ${scale} of them ` +
          "after the point";
    }),
    decode: (stored, label) =>
      canonical.decode(typeof stored === "bigint" ? String(stored) : stored, label),
  };
}
