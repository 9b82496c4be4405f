import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import { decodeText, type DecodeTextOptions } from "../../_internal/text.ts";
import { DocumentError } from "./document_error.ts";

export interface PlainText {
  text: string;
  /** Whether the bytes were decoded with `fallbackEncoding`. */
  usesFallback: boolean;
}

export const DEFAULT_ENCODING = "windows-1252";
const SAMPLE_LENGTH = 8192;
/** Control characters other than those of layout and colour, and unassigned or private points. */
// deno-lint-ignore no-control-regex
const NON_TEXT = /(?![\x08-\r\x1b\x85])[\p{Cc}\p{Cn}\p{Co}]/gu;
/** A terminal's CSI and OSC sequences, as logs have them. */
// deno-lint-ignore no-control-regex
const ANSI_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|\([A-Z])/g;
/** In Latin-1: a UTF-8 sequence, which is captured, or a byte that belongs to none. */
const NON_ASCII =
  /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})|[\x80-\xff]/g;

/** Decodes UTF-8 that has a few bytes in `encoding`, as in a log that several programs write. */
function decodeMixedUtf8(bytes: Uint8Array, encoding: string): string | undefined {
  const raw = toLatin1(bytes);
  let balance = 0;
  for (const [, sequence] of raw.matchAll(NON_ASCII)) balance += sequence ? 1 : -2;
  if (balance < 0) return undefined;
  const utf8 = new TextDecoder();
  const legacy = new TextDecoder(encoding);
  return raw.replace(
    NON_ASCII,
    (match, sequence, offset) =>
      (sequence ? utf8 : legacy).decode(bytes.subarray(offset, offset + match.length)),
  );
}

/** Returns the legacy encoding that an HTML file declares in a `meta` tag or an XML declaration. */
export function findHtmlCharset(bytes: Uint8Array): string | undefined {
  const declaration = /<(?:meta\s[^<>]*charset|\?xml\s[^<>]*encoding)\s*=\s*["']?([\w:.-]+)/i;
  const label = declaration.exec(toLatin1(bytes.subarray(0, SAMPLE_LENGTH)))?.[1];
  try {
    const { encoding } = new TextDecoder(label);
    return encoding.startsWith("utf-") ? undefined : encoding;
  } catch {
    return undefined;
  }
}

/** Throws a `RangeError` if `label` names no encoding. */
export function validateEncoding(label: string): void {
  decodeText(new Uint8Array(0), { encoding: label });
}

/** Decodes a file, or a chunk of one. Only the first chunk can show that a file is binary. */
export function decodePlainText(
  bytes: Uint8Array,
  options: DecodeTextOptions,
  isFirstChunk: boolean,
): PlainText {
  let decoded;
  try {
    decoded = decodeText(bytes, options);
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    throw new DocumentError("damaged", "it has bytes that are invalid in its encoding", { cause });
  }
  // Old programs pad a text with NULs, or end it with Ctrl-Z.
  let end = decoded.text.length;
  while (decoded.text[end - 1] === "\0" || decoded.text[end - 1] === "\x1a") end--;
  const paddingLength = decoded.text.length - end;
  const isUnicode = decoded.encoding.startsWith("utf-");
  const mixedText = isUnicode ? undefined : decodeMixedUtf8(bytes, decoded.encoding);
  const text = (mixedText ?? decoded.text).slice(0, -paddingLength || undefined);
  const sample = isFirstChunk ? text.slice(0, SAMPLE_LENGTH) : "";
  if ((sample.match(NON_TEXT)?.length ?? 0) > 1 + sample.length / 50) {
    throw new DocumentError("binary", "it is binary");
  }
  return {
    text: text.replace(ANSI_SEQUENCE, "").replaceAll("\0", " ").normalize(),
    usesFallback: !isUnicode && mixedText === undefined,
  };
}
