import {
  type DecodedText,
  decodeText as decode,
  type DecodeTextOptions,
} from "../../_internal/text.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";

const DECODE_OPTIONS: OptionNames<DecodeTextOptions> = { encoding: true, fallbackEncoding: true };

/** Decodes bytes by their byte-order mark, or else in `encoding` or UTF-8. */
export function decodeText(bytes: Uint8Array, options?: DecodeTextOptions): DecodedText {
  validateOptions("decode text", options, DECODE_OPTIONS);
  return decode(bytes, options);
}
