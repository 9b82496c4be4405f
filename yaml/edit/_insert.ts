import { findCommentsAbove } from "../model/_comments.ts";
import type { EditContext } from "./_replace.ts";
import type { SourceText, Splice } from "../model/_source_text.ts";
import { OrderedPairs } from "../write/_raw_node.ts";
import { Writer } from "../write/_writer.ts";

/**
 * Yields candidate splices that insert an entry, best first. Between blank lines, it attaches to
 * the previous entry, or to the next if `attachesToNext`.
 */
export function* generateInsertions(
  context: EditContext,
  attachesToNext: boolean,
): Generator<Splice> {
  const { text, writerOptions, change: { parent, index, name, key, value } } = context;
  const writer = new Writer(writerOptions);
  const pair = name === undefined ? undefined : { name, key, value };
  const formatSingleLine = (inFlow: boolean): string =>
    pair ? writer.writeFlowPair(pair, inFlow) : writer.writeFlow(value, inFlow);
  if (parent.style !== "block") return yield createFlowInsertion(context, formatSingleLine(true));

  const column = text.getColumn(parent.content);
  const indent = " ".repeat(column);
  const next = parent.entries[index];
  const block = writer.writeBlock(pair ? new OrderedPairs([pair]) : [value], column);
  for (const entry of [block, (pair ? "" : "- ") + formatSingleLine(false)]) {
    if (next && !text.startsLine(next.start)) {
      yield createLineInsertion(text, next.start, `${entry}\n${indent}`);
    } else if (next && (attachesToNext || index === 0)) {
      yield createLineInsertion(text, findOffsetAbove(context), `${indent}${entry}\n`);
    } else {
      const start = findEndOfComments(text, parent.entries[index - 1]!.value.end, column);
      const last = entry.includes("\n") && start === text.length ? "\n" : "";
      yield createLineInsertion(text, start, `\n${indent}${entry}${last}`);
    }
  }
}

function createLineInsertion(text: SourceText, start: number, added: string): Splice {
  return { start, end: start, text: added.replaceAll("\n", text.getLineBreak(start)) };
}

/** Above an entry and its comment. A comment that opens the file, as `#cloud-config` must, stays. */
function findOffsetAbove({ text, change }: EditContext): number {
  const { start, end } = findCommentsAbove(text, change);
  return start === 0 ? end : start;
}

/** The end of the line of `offset`, or of the comments below it that lie deeper than `column`. */
export function findEndOfComments(text: SourceText, offset: number, column: number): number {
  let end = text.findLineEnd(offset);
  for (let line = text.findNextLine(end); line < text.length; line = text.findNextLine(line)) {
    const first = text.skipSpaces(line);
    if (first === text.findLineEnd(first)) continue;
    if (text.getChar(first) !== "#" || first - line <= column) break;
    end = text.findLineEnd(first);
  }
  return end;
}

function createFlowInsertion(context: EditContext, added: string): Splice {
  const { text, change: { parent, index } } = context;
  const { content, end, entries } = parent;
  if (parent.style === "pair") {
    const both = [text.slice(content, end)].toSpliced(index, 0, added);
    return { start: content, end, text: `{${both.join(", ")}}` };
  }
  const following = entries[index];
  if (following) {
    const { start } = following;
    return text.startsLine(start)
      ? createLineInsertion(
        text,
        findOffsetAbove(context),
        `${text.slice(text.findLineStart(start), start)}${added},\n`,
      )
      : { start, end: start, text: `${added}, ` };
  }
  const last = entries.at(-1);
  if (!last) return { start: content + 1, end: content + 1, text: added };
  const start = last.value.end;
  const next = text.findNextToken(start);
  const hasComma = text.getChar(next) === ",";
  // A lone `?` is an indicator only before a space.
  const comma = text.slice(last.start, start) === "?" ? " ," : ",";
  const after = hasComma ? next + 1 : start;
  if (!text.startsLine(last.start) || !text.endsLine(after)) {
    return { start, end: start, text: `${comma} ${added}` };
  }
  // One entry to a line: the comment stays with its entry, and a trailing comma stays trailing.
  const lineEnd = text.findLineEnd(after);
  const newLine = text.getLineBreak(start) + text.slice(text.findLineStart(last.start), last.start);
  const kept = text.slice(start, lineEnd);
  const replaced = hasComma ? `${kept}${newLine}${added},` : `${comma}${kept}${newLine}${added}`;
  return { start, end: lineEnd, text: replaced };
}
