import { findEndOfComments } from "./_insert.ts";
import type { Node } from "../model/_node.ts";
import { createReplacement, type EditContext } from "./_replace.ts";
import type { SourceText, Splice } from "../model/_source_text.ts";

/** Yields candidate splices that remove an entry that has siblings, best first. */
export function* generateRemovals(
  { text, change: { parent, index } }: EditContext,
): Generator<Splice> {
  if (parent.style !== "block") return yield createFlowRemoval(text, parent, index);
  const { start, value } = parent.entries[index]!;
  if (!text.startsLine(start)) {
    // It shares its line with a dash, which the next entry takes over unless a comment is between.
    const end = text.findLineEnd(value.end);
    const next = parent.entries[index + 1]!.start;
    return yield text.slice(end, next).includes("#")
      ? { start: text.skipSpacesBack(start), end, text: "" }
      : { start, end: next, text: "" };
  }
  yield createLineRemoval(text, start, value.end);
  // A block scalar above would take in the comments and blank lines that trailed this entry.
  let end = findEndOfComments(text, value.end, text.getColumn(start));
  yield createLineRemoval(text, start, end);
  while (end < text.length) {
    const next = text.skipSpaces(text.findNextLine(end));
    if (next === text.length || next !== text.findLineEnd(next)) break;
    end = next;
  }
  yield createLineRemoval(text, start, end);
}

/** Replaces a collection by `{}` or `[]`, and keeps its tag and anchor. */
export function createEmptyReplacement(context: EditContext, collection: Node): Splice {
  const { tag, start, kind } = collection;
  const written = tag ? context.text.slice(start + tag.from, start + tag.to) : "";
  return createReplacement(context, kind === "mapping" ? {} : [], written, true);
}

function createLineRemoval(text: SourceText, start: number, end: number): Splice {
  return text.findLineEnd(end) === text.length
    ? { start: text.findPreviousLineEnd(start), end: text.length, text: "" }
    : { start: text.findLineStart(start), end: text.findNextLine(end), text: "" };
}

function createFlowRemoval(text: SourceText, parent: Node, index: number): Splice {
  const { start, value } = parent.entries[index]!;
  const next = text.findNextToken(value.end);
  const hasComma = text.getChar(next) === ",";
  const end = hasComma ? next + 1 : value.end;
  const ownsLines = text.startsLine(start) && text.endsLine(end);
  if (hasComma && ownsLines) return createLineRemoval(text, start, end);
  if (hasComma && index < parent.entries.length - 1) {
    return text.endsLine(end)
      ? { start: text.skipSpacesBack(start), end, text: "" }
      : { start, end: text.skipSpaces(end), text: "" };
  }
  // The last entry takes the comma before it along.
  const comma = text.findNextToken(parent.entries[index - 1]!.value.end);
  if (ownsLines) {
    const lines = createLineRemoval(text, start, end);
    return { start: comma, end: lines.end, text: text.slice(comma + 1, lines.start) };
  }
  const between = text.slice(comma + 1, start);
  return { start: comma, end: value.end, text: between.includes("#") ? between : "" };
}
