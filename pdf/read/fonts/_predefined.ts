// Predefined CMaps, which are decoded with the runtime's character encodings.
import { PdfReadError } from "../../syntax/read_error.ts";

export interface PredefinedCMap {
  getCodeLength(bytes: Uint8Array, offset: number): number;
  /** Absent where the code is the CID. */
  text?(code: number, length: number): string | undefined;
  /** Whether its ASCII is half an em wide. */
  readonly halfWidth?: boolean;
}

type Splitter = PredefinedCMap["getCodeLength"];

const two: Splitter = () => 2;
const national: Splitter = (bytes, offset) =>
  bytes[offset]! <= 0x80 ? 1 : bytes[offset + 1]! >= 0x30 && bytes[offset + 1]! <= 0x39 ? 4 : 2;

/** By the part of the name before `-H` or `-V`. The last entry is added to each code. */
const ENCODINGS: readonly (readonly [RegExp, string, Splitter, number?])[] = [
  [/^Uni.*-(UCS2|UTF16)/, "utf-16be", (bytes, offset) => (bytes[offset]! & 0xfc) === 0xd8 ? 4 : 2],
  [/^Uni.*-UTF8/, "utf-8", (bytes, offset) => Math.clz32(~bytes[offset]! << 24) || 1],
  [/^Uni.*-UTF32/, "utf-32", () => 4],
  [
    /RKSJ$/,
    "shift_jis",
    (bytes, offset) =>
      bytes[offset]! <= 0x80 || (bytes[offset]! >= 0xa0 && bytes[offset]! < 0xe0) ? 1 : 2,
  ],
  [/^(78-)?EUC$/, "euc-jp", national],
  [/^(|78|Add|Ext|NWP)$/, "euc-jp", two, 0x8080],
  [/^GB(pc-EUC|-EUC|Kp?-EUC|K2K)$/, "gb18030", national],
  [/^GB$/, "gb18030", two, 0x8080],
  [/B5(pc)?$/, "big5", national],
  [/^KSC(-EUC|pc-EUC|ms-UHC(-HW)?)$/, "euc-kr", national],
  [/^KSC$/, "euc-kr", two, 0x8080],
];

function createDecoder(label: string, name: string): (code: number, length: number) => string {
  if (label === "utf-32") return (code) => String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd);
  try {
    const decoder = new TextDecoder(label);
    return (code, length) =>
      decoder.decode(Uint8Array.from({ length }, (_, i) => code >>> 8 * (length - 1 - i)));
  } catch (cause) {
    const detail = `a font has the encoding ${name}, and this runtime cannot decode ${label}`;
    throw new PdfReadError("unsupported", detail, { cause });
  }
}

export function getPredefinedCMap(name: string): PredefinedCMap {
  if (/^Identity/.test(name)) return { getCodeLength: two };
  const stem = name.replace(/-?[HV]$/, "");
  const [, label, lengthAt, shift = 0] = ENCODINGS.find(([pattern]) => pattern.test(stem)) ?? [];
  if (!label || !lengthAt) throw new PdfReadError("unsupported", `a font has the encoding ${name}`);
  const decode = createDecoder(label, name);
  return {
    getCodeLength: lengthAt,
    text: (code, length) => decode(code + shift, length),
    halfWidth: /HW|^(90ms-|90pv-|Add-|Ext-|78|EUC|GB-|GBK-|GBK2K|ETen-|HK|KSC-)/.test(name),
  };
}
