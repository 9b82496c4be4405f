import type { DocumentModel } from "../model/_document_model.ts";
import { parseDocuments } from "../model/_parse_documents.ts";
import { assertWithinMaxSize } from "../read/_source.ts";

/**
 * Copies the text of `original`, with its comments and anchors, into the empty document `target`.
 * Returns false if the text could parse differently there.
 */
export function copyDocument(original: DocumentModel, target: DocumentModel): boolean {
  const { settings, container } = target;
  const source = original.text.toString();
  const hasSameRules = original.isYaml11 === target.isYaml11 &&
    original.settings.tags === settings.tags &&
    original.settings.duplicateKeys === settings.duplicateKeys;
  if (!hasSameRules || original.isBlank || /^(?:%|\uFEFF|\.\.\.)/m.test(source)) return false;

  const { start, indicator } = original.stream.entries[0]!;
  const head = target.text.toString();
  let body = source;
  if (indicator > start && !target.isBlank) {
    // The target has a marker of its own.
    body = source.slice(0, start) + source.slice(indicator).replace(/^[ \t]*(?:\r\n?|\n)?/, "");
  }
  if (/[^\r\n]/.test(body.slice(-1))) body += original.text.getLineBreak(0);
  const text = head + (head === "" ? body : body.replace(/\r\n?|\n/g, target.text.getLineBreak(0)));
  assertWithinMaxSize(container.size - head.length + text.length, settings);
  const maxNodes = settings.maxNodes - (container.nodeCount - target.nodeCount);
  target.replaceText(text, parseDocuments(text, { ...settings, maxNodes })[0]!);
  return true;
}
