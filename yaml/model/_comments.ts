// Finds the comments of an entry in the text. The tree holds none.
import { flushOffsets, getEntry, isBlockScalar, isInFlow, type Step } from "./_node.ts";
import type { SourceText } from "./_source_text.ts";

/** Where a comment is, or would go. */
export interface Span {
  start: number;
  end: number;
}

/** A document starts at its content, not at its `---`. */
function getEntryStart(step: Step): number {
  const { start, value } = getEntry(step);
  return step.parent.style === "plain" ? value.start : start;
}

/**
 * The whole lines of comments right above an entry that starts its line. One that is indented
 * further belongs to the entry before.
 */
export function findCommentsAbove(text: SourceText, step: Step): Span {
  const previousEnd = step.parent.entries[step.index - 1]?.value.end ?? -1;
  const column = text.getColumn(getEntryStart(step));
  const end = text.findLineStart(getEntryStart(step));
  let start = end;
  while (start > 0) {
    const line = text.findLineStart(text.findPreviousLineEnd(start));
    const first = text.skipSpaces(line);
    if (
      line <= previousEnd || text.getChar(first) !== "#" ||
      (previousEnd >= 0 && first - line > column)
    ) break;
    start = line;
  }
  return { start, end };
}

/** Returns the ancestors up to the entry that starts the last one's line, such as a key's dash. */
export function findLineOwner(text: SourceText, ancestors: readonly Step[]): Step[] | undefined {
  for (let depth = ancestors.length - 1; depth >= 0; depth--) {
    const step = ancestors[depth]!;
    if (text.startsLine(getEntryStart(step))) return ancestors.slice(0, depth + 1);
    if (step.index > 0 || isInFlow(step.parent)) break;
  }
  return undefined;
}

/** The comment at the end of an entry's line, with the spaces before it. */
export function findInlineComment(text: SourceText, step: Step): Span | undefined {
  const { indicator, start, value } = getEntry(step);
  // After the colon or dash, a tag or anchor, or an opening bracket.
  const heads = [
    ...indicator > start ? [indicator] : [],
    ...value.properties > 0 ? [value.start + value.properties] : [],
    ...value.style === "flow" ? [value.content + 1] : [],
  ].filter((offset) => text.endsLine(offset) && offset < value.end);
  let offset = heads.find((head) => text.getChar(text.skipSpaces(head)) === "#");
  if (offset === undefined && value.style === "block") {
    offset = heads.at(-1);
    flushOffsets(value);
    if (offset === undefined) return findInlineComment(text, { parent: value, index: 0 });
  }
  if (offset === undefined && isBlockScalar(value)) {
    const header = text.slice(value.content, value.content + 3);
    offset = value.content + /^[|>][-+\d]*/.exec(header)![0].length;
  }
  if (offset === undefined) {
    const next = text.skipSpaces(value.end);
    offset = isInFlow(step.parent) && text.getChar(next) === "," ? next + 1 : value.end;
  }
  return text.endsLine(offset) ? { start: offset, end: text.findLineEnd(offset) } : undefined;
}

/** Returns the text of the comments in `span`, without each `#` and the space after it. */
export function getCommentText(text: SourceText, span: Span | undefined): string | undefined {
  const written = span && text.slice(span.start, span.end).trimEnd();
  if (!written) return undefined;
  return written.split(/\r\n?|\n/).map((line) => line.replace(/^\s*# ?/, "").trimEnd()).join("\n");
}
