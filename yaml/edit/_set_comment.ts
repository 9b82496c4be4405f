import { validateType } from "../../_internal/validation.ts";
import {
  findCommentsAbove,
  findInlineComment,
  findLineOwner,
  getCommentText,
} from "../model/_comments.ts";
import { EditError, type Editor } from "./_editor.ts";
import type { PathKeys } from "../read/_error_locations.ts";
import type { Step } from "../model/_node.ts";
import type { Splice } from "../model/_source_text.ts";
import type { CommentChanges } from "../options.ts";

/** All that ends a comment for some reader: YAML 1.1 has three more than 1.2. */
const LINE_BREAK = /\r\n|[\r\n\x85\u2028\u2029]/;
const SHARED_LINE_MESSAGE = "it shares its line with other entries; comment on their collection";

export function setComment(
  editor: Editor,
  keys: PathKeys,
  { above, inline }: CommentChanges,
): void {
  validateType("set YAML comment", "above", above ?? "", "string");
  validateType("set YAML comment", "inline", inline ?? "", "string");
  if (inline && LINE_BREAK.test(inline)) {
    throw new TypeError("Cannot put several lines in an inline comment: put them above");
  }
  const { model } = editor;
  if (model.resolveLocalPath(keys).remainingKeys.length > 0) {
    const isShared = model.resolvePath(keys, "keep").remainingKeys.length === 0;
    throw new EditError(
      isShared ? "it is written at an anchor; comment there" : "there is no entry",
    );
  }
  if (above !== undefined) setAbove(editor, model.resolveLocalPath(keys).ancestors, above);
  if (inline !== undefined) setInline(editor, model.resolveLocalPath(keys).ancestors, inline);
}

function setAbove(editor: Editor, ancestors: Step[], comment: string | null): void {
  const { text } = editor.model;
  const owner = findLineOwner(text, ancestors);
  if (!owner && comment !== null) throw new EditError(SHARED_LINE_MESSAGE);
  if (!owner) return;
  const span = findCommentsAbove(text, owner.at(-1)!);
  if (getCommentText(text, span) === (comment ?? undefined)) return;
  const indent = text.slice(span.end, text.skipSpaces(span.end));
  const eol = text.getLineBreak(span.end);
  const lines = comment?.split(LINE_BREAK).map((line) => indent + formatComment(line) + eol) ?? [];
  applyCommentSplice(editor, owner, { ...span, text: lines.join("") });
}

function setInline(editor: Editor, ancestors: Step[], comment: string | null): void {
  const { text, isBlank } = editor.model;
  if (isBlank && comment !== null) throw new EditError("it is empty; put the comment above");
  const span = findInlineComment(text, ancestors.at(-1)!);
  if (!span && comment !== null) throw new EditError(SHARED_LINE_MESSAGE);
  if (!span || getCommentText(text, span) === (comment ?? undefined)) return;
  // A comment that is there keeps its column.
  const gap = /^[ \t]+(?=#)/.exec(text.slice(span.start, span.end))?.[0] ?? " ";
  applyCommentSplice(editor, ancestors, {
    ...span,
    text: comment === null ? "" : gap + formatComment(comment),
  });
}

function formatComment(line: string): string {
  return `# ${line}`.trimEnd();
}

function applyCommentSplice(editor: Editor, ancestors: Step[], splice: Splice): void {
  editor.apply(ancestors.slice(0, -1), { action: "comment", ...ancestors.at(-1)! }, () => [splice]);
}
