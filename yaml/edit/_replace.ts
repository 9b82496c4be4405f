import type { Change } from "../model/_verify_edit.ts";
import { formatTag } from "../read/_directives.ts";
import { type Entry, isBlockScalar, isInFlow, type Node, type Step } from "../model/_node.ts";
import {
  fitsBlock,
  formatBlockScalar,
  formatDoubleQuoted,
  formatSingleQuoted,
} from "../write/_scalar_style.ts";
import type { SourceText, Splice } from "../model/_source_text.ts";
import { getItems, RawNode } from "../write/_raw_node.ts";
import { isCollection, Writer, type WriterOptions } from "../write/_writer.ts";
import { Tagged } from "../tagged.ts";

/** The input from which candidate splices are generated. */
export interface EditContext {
  text: SourceText;
  change: Change;
  writerOptions: WriterOptions;
  /** Whether the change's parent is the stream. */
  atRoot: boolean;
}

const FOLD_WIDTH = 80;

/** Yields candidate splices that replace a value, from the most style-preserving to the safest. */
export function* generateReplacements(context: EditContext): Generator<Splice> {
  const { parent, index, value } = context.change;
  const old = parent.entries[index]!.value;
  let content = getContent(value);
  // A string takes on the quotes that are there.
  if (content instanceof RawNode && !content.isExact && old.kind === "scalar") {
    if (old.style !== "plain") content = content.value;
  }
  let tag = value instanceof Tagged ? formatTag(value.tag) : "";
  if (old.tag && (value instanceof Tagged ? value.tag === old.tag.name : !old.tag.isCustom)) {
    const written = context.text.slice(old.start + old.tag.from, old.start + old.tag.to);
    if (tag !== "" || old.tag.name === getCoreTag(value)) tag = written;
  }
  yield createReplacement(context, content, tag, false);
  yield createReplacement(context, content, tag, true);
  if (tag !== "" && value instanceof RawNode) yield createReplacement(context, content, "", false);
}

function getContent(value: unknown): unknown {
  return value instanceof Tagged ? value.value : value;
}

/**
 * Returns true if the entry's value is a placeholder `{}` or `[]` that should become a block, as in
 * Helm values. `[]` stays in flow style for scalar items.
 */
export function expandsToBlock(
  { text, writerOptions }: Pick<EditContext, "text" | "writerOptions">,
  { parent, index }: Step,
  value: unknown,
): boolean {
  const old = parent.entries[index]!.value;
  return old.style === "flow" && old.entries.length === 0 && !isInFlow(parent) &&
    !writerOptions.quotesAllStrings && !text.slice(old.content, old.end).includes("#") &&
    (old.kind === "mapping" ||
      getItems(value).some((item) => getItems(getContent(item)).length > 0));
}

/** A core tag stays on a node as long as its value is of that type. */
function getCoreTag(value: unknown): string | undefined {
  if (value instanceof RawNode) return getCoreTag(value.value);
  if (isCollection(value)) return Array.isArray(value) ? "!!seq" : "!!map";
  if (typeof value === "bigint" || (Number.isSafeInteger(value) && !Object.is(value, -0))) {
    return "!!int";
  }
  if (typeof value === "number") return "!!float";
  return typeof value === "string" ? "!!str" : typeof value === "boolean" ? "!!bool" : undefined;
}

/** Writes `value` in place of the old content, around the anchor and the comments that stay. */
export function createReplacement(
  context: EditContext,
  value: unknown,
  tag: string,
  isSingleLine: boolean,
): Splice {
  const { text, change: { parent, index }, atRoot } = context;
  const entry = parent.entries[index]!;
  const old = entry.value;
  const isEmpty = old.content === old.end;
  // Nothing in flow style gets a new line, and there a line may be the whole file.
  const eol = isInFlow(parent) ? "" : text.getLineBreak(old.content);
  const properties = formatProperties(text, old, tag);
  const column = atRoot || isInFlow(parent) ? 0 : text.getColumn(entry.start);
  const { lines, indent } = renderValue(context, entry, value, column, isSingleLine);

  // The old text is: prefix, properties, gap, head, comment, body. A block collection has no head.
  let start = entry.indicator < 0 ? old.start : entry.indicator;
  let prefix = text.slice(start, old.start);
  let gap = old.properties > 0 ? text.slice(old.start + old.properties, old.content) : "";
  let comment = "";
  let end = old.end;
  if (old.style === "block") {
    end = text.findLineEnd(old.end);
    const before = old.properties > 0 ? gap : prefix;
    const kept = before.includes("#") ? before.replace(/(?:\r\n?|\n)[ \t]*$/, "") : "";
    if (!atRoot && /[\r\n]/.test(before)) {
      if (old.properties === 0) prefix = "";
      gap = "";
      comment = kept;
    }
  } else if (isBlockScalar(old)) {
    comment = text.slice(old.content, text.findLineEnd(old.content)).replace(/^[|>][-+\d]*/, "");
  } else if (lines.length > 1 || indent !== undefined || (atRoot && isEmpty)) {
    end = text.findLineEnd(old.end);
    comment = text.slice(old.end, end);
  }
  if (entry.indicator < 0) {
    if (!isInFlow(parent)) {
      start = text.findLineEnd(start);
      end = start;
      comment = "";
    }
    // A colon right after `?`, an alias or a tag would become a part of it.
    const apart = entry.key!.kind === "alias" || entry.key!.content === entry.key!.end;
    prefix = `${isInFlow(parent) ? (apart ? " " : "") : eol + " ".repeat(column)}: `;
  } else if (atRoot && isEmpty && old.properties === 0) {
    // The value goes below the comments that are all there is so far.
    const next = text.findNextToken(start);
    const before = text.getColumn(next) > 0 ? eol : "";
    const first = properties && properties + (indent === undefined ? " " : eol);
    return { start: next, end: next, text: before + first + lines.join(eol) + eol };
  }

  const opensLine = prefix === "" ? text.startsLine(start) : /[\r\n] *$/.test(prefix);
  const followsIndicator = entry.indicator !== entry.start;
  if (prefix === "" && followsIndicator) prefix = " ";
  let head = prefix + properties + (properties === "" && !gap.includes("#") ? "" : gap || " ");
  const compact = properties === "" && !head.includes("#") &&
    (atRoot ? opensLine : parent.kind === "sequence" && comment === "");
  if (indent === undefined || (atRoot && opensLine && properties === "" && gap === "")) {
    head = lines[0] === "" ? head.trimEnd() + lines.shift() : head + lines.shift();
  } else if (compact) {
    head = (atRoot ? prefix : " ".repeat(indent - column - 1)) + lines.shift();
  } else {
    head = head.trimEnd();
    lines[0] = " ".repeat(indent) + lines[0];
  }
  const body = lines.map((line) => eol + line).join("");
  // Some readers drop the last line break of a block scalar that has none in the file.
  const last = body !== "" && end === text.length ? eol : "";
  return { start, end, text: head + comment + body + last };
}

/** The node's anchor, with `tag` in place of the tag that it had. */
function formatProperties(text: SourceText, node: Node, tag: string): string {
  const written = text.slice(node.start, node.start + node.properties);
  if (!node.tag) return `${written} ${tag}`.trim();
  return (written.slice(0, node.tag.from) + tag + written.slice(node.tag.to)).trim();
}

/** The new content. A block collection has an `indent`, which its first line does not include. */
function renderValue(
  context: EditContext,
  { value: old }: Entry,
  value: unknown,
  column: number,
  isSingleLine: boolean,
): { lines: string[]; indent?: number } {
  const { text, change: { parent }, writerOptions, atRoot } = context;
  const writer = new Writer(writerOptions);
  const inFlow = isInFlow(parent);
  const step = parent.kind === "sequence" && !atRoot ? 2 : writerOptions.indent;
  if (typeof value === "string") {
    if (old.style === "double") return { lines: [formatDoubleQuoted(value)] };
    if (old.style === "single") return { lines: [formatSingleQuoted(value)] };
    if (
      !inFlow && !isSingleLine && (isBlockScalar(old) || value.includes("\n")) && fitsBlock(value)
    ) {
      const body = isBlockScalar(old) ? text.slice(text.findLineEnd(old.content), old.end) : "";
      const indent = /[\r\n]( +)[^ \r\n]/.exec(body)?.[1] ?? " ".repeat(column + step);
      const width = old.style === "folded" ? Math.max(40, FOLD_WIDTH - indent.length) : undefined;
      return { lines: formatBlockScalar(value, indent, width).split("\n") };
    }
  }
  const block = value instanceof RawNode ? value.block : undefined;
  if (value instanceof RawNode && !block && !inFlow) {
    // On one "line", the old comment comes after all of the text.
    const lines = value.indent(column).split("\n");
    return { lines: isSingleLine ? [lines.join(text.getLineBreak(old.content))] : lines };
  }
  const flows = isSingleLine ||
    (old.style === "flow" && !expandsToBlock(context, context.change, value));
  if (inFlow || (!block && (flows || getItems(value).length === 0))) {
    return { lines: [writer.writeFlow(value, inFlow)] };
  }
  const isSequence = Array.isArray(value) || block === "sequence";
  let indent = column +
    (isSequence && parent.kind === "mapping" ? writerOptions.sequenceIndent : step);
  if (old.style === "block" && isSequence === (old.kind === "sequence")) {
    indent = text.getColumn(old.content);
  } else if (atRoot) indent = 0;
  return { lines: writer.writeBlock(value, indent).split("\n"), indent };
}
