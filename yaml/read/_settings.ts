import {
  type OptionNames,
  validateChoice,
  validateNumber,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import type { DocumentOptions, ParseOptions } from "../options.ts";

const ACTION = "read YAML";
export const PARSE_OPTIONS: OptionNames<ParseOptions> = {
  version: true,
  tags: true,
  fileName: true,
  encoding: true,
  duplicateKeys: true,
  maxDepth: true,
  maxNodes: true,
  maxSize: true,
};
export const DOCUMENT_OPTIONS: OptionNames<DocumentOptions> = { ...PARSE_OPTIONS, index: true };

/** The options of a reader, checked and with their defaults. */
export type Settings =
  & Required<Omit<ParseOptions, "fileName" | "encoding">>
  & Pick<ParseOptions, "fileName" | "encoding">;

export function resolveSettings(
  options: ParseOptions = {},
  optionNames: OptionNames<ParseOptions> = PARSE_OPTIONS,
): Settings {
  validateOptions(ACTION, options, optionNames);
  const { version = "1.2", tags = "keep", duplicateKeys = "error", fileName, encoding } = options;
  if (fileName !== undefined) validateType(ACTION, "fileName", fileName, "string");
  if (encoding !== undefined) validateType(ACTION, "encoding", encoding, "string");
  if (typeof tags !== "object" || tags === null) {
    validateChoice(ACTION, "tags", tags, ["keep", "ignore", "error"], RangeError);
  }
  validateChoice(ACTION, "version", version, ["1.2", "1.1"], RangeError);
  validateChoice(ACTION, "duplicateKeys", duplicateKeys, ["error", "first", "last"], RangeError);
  return {
    fileName,
    encoding,
    version,
    tags,
    duplicateKeys,
    maxDepth: validateNumber(ACTION, "maxDepth", options.maxDepth ?? 256, 0),
    maxNodes: validateNumber(ACTION, "maxNodes", options.maxNodes ?? 10_000_000, 0),
    maxSize: validateNumber(ACTION, "maxSize", options.maxSize ?? 64 * 2 ** 20, 0),
  };
}
