import { createSnapshot } from "../../_internal/snapshot.ts";
import {
  type OptionNames,
  validateChoice,
  validateNumber,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import type { Block } from "../layout/blocks.ts";
import type { MarkdownOptions } from "./options.ts";

const ACTION = "convert Markdown";
const MARKDOWN_OPTIONS: OptionNames<MarkdownOptions> = {
  dialect: true,
  loadImage: true,
  maxLength: true,
  onFrontMatter: true,
  onSkipped: true,
};

/**
 * Converts Markdown to blocks, as GitHub renders it. It reads no file and no URL.
 *
 * ```ts
 * import { fromMarkdown } from "@plinth/std/pdf";
 * import assert from "node:assert/strict";
 *
 * assert.deepEqual(await fromMarkdown("Some **bold** :tea:"), [
 *   { type: "paragraph", text: ["Some ", { text: "bold", bold: true }, " 🍵"] },
 * ]);
 * ```
 *
 * @returns The blocks, for `renderPdf` or `streamPdf`.
 * @throws {RangeError} If `text` exceeds `maxLength` or the nesting limit.
 */
export async function fromMarkdown(text: string, options: MarkdownOptions = {}): Promise<Block[]> {
  return await parseMarkdown(text, options);
}

/** As `fromMarkdown`. `resolveFileLink` returns the `link` of a relative URL, or `undefined`. */
export async function parseMarkdown(
  text: string,
  options: MarkdownOptions,
  resolveFileLink?: (href: string) => string | undefined,
): Promise<Block[]> {
  validateOptions(ACTION, options, MARKDOWN_OPTIONS);
  options = createSnapshot(options);
  validateType(ACTION, "text", text, "string");
  validateChoice(ACTION, "dialect", options.dialect ?? "github", ["github", "plain"]);
  const maxLength = validateNumber(ACTION, "maxLength", options.maxLength ?? 1e7, 0);
  if (text.length > maxLength) {
    throw new RangeError(
      `Cannot ${ACTION}: expected at most ${maxLength} characters, received ${text.length}; split the text, or raise \`maxLength\``,
    );
  }
  const { convertToBlocks } = await import("./_convert.ts");
  return await convertToBlocks(
    text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"),
    options,
    resolveFileLink,
  );
}
