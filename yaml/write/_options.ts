import {
  type OptionNames,
  validateInteger,
  validateNumber,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { Writer } from "./_writer.ts";
import type { StringifyOptions } from "../options.ts";

const ACTION = "write YAML";
const STRINGIFY_OPTIONS: OptionNames<StringifyOptions> = {
  indent: true,
  lineWidth: true,
  sortKeys: true,
};

/** A writer for a user's options, which it checks. */
export function createWriter(options: StringifyOptions = {}): Writer {
  validateOptions(ACTION, options, STRINGIFY_OPTIONS);
  const { indent = 2, lineWidth, sortKeys = false } = options;
  validateInteger(ACTION, "indent", indent, 1, 9);
  if (lineWidth !== undefined) validateNumber(ACTION, "lineWidth", lineWidth, 1);
  if (typeof sortKeys !== "function") validateType(ACTION, "sortKeys", sortKeys, "boolean");
  const compareKeys = sortKeys === true ? compareCodeUnits : sortKeys || undefined;
  return new Writer({ indent, sequenceIndent: indent, lineWidth, compareKeys });
}

function compareCodeUnits(a: string, b: string): number {
  return a < b ? -1 : 1;
}
