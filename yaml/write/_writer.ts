import { ValueNormalizer } from "./_value_normalizer.ts";
import { formatTag } from "../read/_directives.ts";
import type { Mapping } from "../read/_mapping.ts";
import {
  fitsBlock,
  FLOW_SYNTAX,
  formatBlockScalar,
  formatDoubleQuoted,
  formatInlineString,
  formatNumber,
} from "./_scalar_style.ts";
import { getPairs, OrderedPairs, type Pair, RawNode } from "./_raw_node.ts";
import { Tagged } from "../tagged.ts";

export interface WriterOptions {
  indent: number;
  /** How far a sequence under a key is indented, which may be not at all. */
  sequenceIndent: number;
  lineWidth?: number | undefined;
  /** Whether flow style quotes every string, as JSON does. */
  quotesAllStrings?: boolean;
  compareKeys?: ((a: string, b: string) => number) | undefined;
}

/** A longer key must be marked with `?`. YAML's limit is 1,024 characters. */
const LONG_KEY = 1000;

/** The text of a value that is neither a string nor a collection. */
export function formatScalar(value: unknown): string {
  if (typeof value === "number") return formatNumber(value);
  return value instanceof Date ? value.toISOString() : String(value);
}

export function isCollection(value: unknown): value is unknown[] | Mapping | OrderedPairs {
  return typeof value === "object" && value !== null && !(value instanceof Date) &&
    !(value instanceof RawNode);
}

/** Writes values as text with line feeds, and without a last one. */
export class Writer {
  /** Retains V8's optimized code, as `ValueConstructor.retainedInstance` does. */
  static readonly retainedInstance: Writer = new Writer({ indent: 2, sequenceIndent: 2 });
  readonly #options: WriterOptions;
  readonly #normalizer = new ValueNormalizer();
  /** Keys repeat, and a lookup is cheaper than choosing the scalar style. */
  readonly #keyCache = new Map<string, string>();

  constructor(options: WriterOptions) {
    this.#options = options;
  }

  /** A value that starts a line at `column`, or follows a dash there. */
  writeBlock(value: unknown, column: number): string {
    return this.#writeValue(value, column, false, Math.max(column, this.#options.indent));
  }

  /** A value on one line. */
  writeFlow(value: unknown, inFlow = true): string {
    if (value instanceof Tagged) {
      return `${formatTag(value.tag)} ${this.writeFlow(value.value, inFlow)}`;
    }
    if (typeof value === "string") return this.#writeInline(value, inFlow);
    if (value instanceof RawNode) return formatRawInline(value, inFlow);
    if (value instanceof Date && this.#options.quotesAllStrings) return `"${formatScalar(value)}"`;
    if (!isCollection(value)) return formatScalar(value);
    if (Array.isArray(value)) return `[${value.map((item) => this.writeFlow(item)).join(", ")}]`;
    return `{${getPairs(value)!.map((pair) => this.writeFlowPair(pair)).join(", ")}}`;
  }

  writeFlowPair(pair: Pair, inFlow = true): string {
    const key = this.#writePairKey(pair, inFlow);
    return `${key.length > LONG_KEY ? "? " : ""}${key}: ${this.writeFlow(pair.value, inFlow)}`;
  }

  #writePairKey({ name, key, value }: Pair, inFlow: boolean): string {
    return isDeferredMerge(name, value) ? name : this.writeFlow(key ?? name, inFlow);
  }

  /**
   * `column` is that of the key if the value follows one, and else the value's own. `textColumn`
   * is where the lines of a block scalar start.
   */
  #writeValue(input: unknown, column: number, afterKey: boolean, textColumn: number): string {
    const space = afterKey ? " " : "";
    if (typeof input === "string") return space + this.#writeString(input, textColumn, 0);
    let value = this.#normalizer.normalizeShallow(input);
    let prefix = space;
    if (value instanceof Tagged) {
      prefix += `${formatTag(value.tag)} `;
      value = value.value;
    }
    if (typeof value === "string") return prefix + this.#writeString(value, textColumn, 0);
    if (value instanceof RawNode && !value.block) {
      if (value.text === "" && afterKey) return "";
      return prefix + (value.indent(afterKey ? column : Math.max(0, column - 2)) || "null");
    }
    if (typeof value !== "object" || value === null || value instanceof Date) {
      return prefix + formatScalar(value);
    }
    const isSequence = value instanceof RawNode ? value.block === "sequence" : Array.isArray(value);
    if (afterKey) column += isSequence ? this.#options.sequenceIndent : this.#options.indent;
    const newLine = `\n${" ".repeat(column)}`;
    this.#normalizer.enter(input);
    let body: string;
    if (Array.isArray(value)) body = this.#writeSequence(value, column, newLine);
    else if (value instanceof RawNode) body = value.indent(column);
    else if (value instanceof OrderedPairs) body = this.#writePairs(value, column, newLine);
    else body = this.#writeMapping(value as Mapping, column, newLine);
    this.#normalizer.leave();
    if (body === "") return prefix + (isSequence ? "[]" : "{}");
    return prefix === "" ? body : prefix.slice(0, -1) + newLine + body;
  }

  #writeSequence(items: unknown[], column: number, newLine: string): string {
    const { keys } = this.#normalizer;
    const level = keys.push(0) - 1;
    let text = "";
    for (let i = 0; i < items.length; i++) {
      keys[level] = i;
      if (i > 0) text += newLine;
      text += "- " + this.#writeValue(items[i], column + 2, false, column + 2);
    }
    keys.pop();
    return text;
  }

  #writeMapping(mapping: Mapping, column: number, newLine: string): string {
    const { compareKeys } = this.#options;
    const names = Object.keys(mapping);
    if (compareKeys) names.sort(compareKeys);
    const { keys } = this.#normalizer;
    const level = keys.push("") - 1;
    let text = "";
    for (const name of names) {
      const value = mapping[name];
      if (value === undefined) continue;
      keys[level] = name;
      const key = isDeferredMerge(name, value) ? name : this.#writeKey(name);
      if (text !== "") text += newLine;
      text += this.#writePair(key, value, column, newLine);
    }
    keys.pop();
    return text;
  }

  #writePairs({ items }: OrderedPairs, column: number, newLine: string): string {
    const { compareKeys } = this.#options;
    return (compareKeys ? items.toSorted((a, b) => compareKeys(a.name, b.name)) : items)
      .map((pair) => this.#writePair(this.#writePairKey(pair, false), pair.value, column, newLine))
      .join(newLine);
  }

  #writePair(key: string, value: unknown, column: number, newLine: string): string {
    const textColumn = column + this.#options.indent;
    const prefix = key.length > LONG_KEY ? `? ${key}${newLine}:` : key + ":";
    return typeof value === "string"
      ? prefix + " " + this.#writeString(value, textColumn, column + key.length + 2)
      : prefix + this.#writeValue(value, column, true, textColumn);
  }

  #writeInline(text: string, inFlow: boolean): string {
    return this.#options.quotesAllStrings
      ? formatDoubleQuoted(text)
      : formatInlineString(text, inFlow);
  }

  #writeKey(name: string): string {
    let text = this.#keyCache.get(name);
    if (text === undefined) {
      text = formatInlineString(name, false);
      if (this.#keyCache.size < 4096) this.#keyCache.set(name, text);
    }
    return text;
  }

  /** `start` is where the string would begin on one line, if that is past `column`. */
  #writeString(text: string, column: number, start: number): string {
    const { lineWidth } = this.#options;
    const multiline = text.includes("\n");
    const folds = lineWidth !== undefined &&
      text.split("\n").some((line) =>
        Math.max(column, multiline ? 0 : start) + line.length > lineWidth && /\S \S/.test(line)
      );
    if (!(multiline || folds) || !fitsBlock(text)) return formatInlineString(text, false);
    return formatBlockScalar(text, " ".repeat(column), folds ? lineWidth - column : undefined);
  }
}

/** A plain string may need quotes between brackets, where it had none in a block. */
function formatRawInline({ text, value, isExact }: RawNode, inFlow: boolean): string {
  if (inFlow && !isExact && text === value && FLOW_SYNTAX.test(text)) {
    return formatDoubleQuoted(text);
  }
  return text || "null";
}

/** Whether this is what reading `<<: !include base.yaml` gave, whose key must stay unquoted. */
function isDeferredMerge(key: string, value: unknown): boolean {
  if (key !== "<<") return false;
  if (!Array.isArray(value)) return value instanceof Tagged;
  return value.length > 1 && value.every((item) => item instanceof Tagged);
}
