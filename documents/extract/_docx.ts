import type { ExtractedDocument } from "./document.ts";
import { DocumentError } from "./document_error.ts";
import { createStoryHandler, type DocxParagraph } from "./_docx_story.ts";
import { readStyles } from "./_docx_styles.ts";
import { parsePart, readRelationships } from "./_ooxml_package.ts";
import { SectionBuilder } from "./_section_builder.ts";
import { ZipReader } from "./_zip.ts";

/** Word stores an encrypted document, like a `.doc`, in an OLE compound file. */
const OLE_SIGNATURE = "d0cf11e0a1b11ae1";

function readCoreTitle(zip: ZipReader, path = "docProps/core.xml"): string {
  let title = "";
  let isInTitle = false;
  parsePart(zip, path, {
    openElement(name): void {
      isInTitle = name === "title";
    },
    closeElement(): void {
      isInTitle = false;
    },
    addText(text): void {
      if (isInTitle) title += text;
    },
  });
  return title.trim();
}

export function extractDocx(bytes: Uint8Array, maxBytes: number): ExtractedDocument {
  if (bytes.subarray(0, 8).toHex() === OLE_SIGNATURE) {
    throw new DocumentError("locked", "it needs a password, or is in Word's old .doc format");
  }
  const zip = new ZipReader(bytes, maxBytes);
  const packageParts = readRelationships(zip, "");
  const [mainPath = "word/document.xml"] = packageParts.get("officeDocument") ?? [];
  const [corePath] = packageParts.get("core-properties") ?? [];
  const unsupportedError = new DocumentError("unsupported", "it is a zip archive, but no docx");
  if (/^(?:xl|ppt|visio)\//.test(mainPath)) throw unsupportedError;
  const parts = readRelationships(zip, mainPath);
  const styles = readStyles(zip, parts.get("styles")?.values().next().value);
  function readStories(types: string[], onParagraph: (paragraph: DocxParagraph) => void): void {
    for (const path of types.flatMap((type) => [...parts.get(type) ?? []])) {
      parsePart(zip, path, createStoryHandler(styles, onParagraph));
    }
  }

  const notes = new Map<string | undefined, string[]>();
  readStories(["footnotes", "endnotes"], ({ noteKey, text }) => {
    notes.getOrInsert(noteKey, []).push(text);
  });
  const builder = new SectionBuilder();
  function addBlock(text: string, continuesRow = false): void {
    builder.body.addSeparator(continuesRow ? "\t" : "\n");
    builder.body.addText(text.trim().replaceAll("\xa0", " "));
  }
  let title = readCoreTitle(zip, corePath);
  const bodyHandler = createStoryHandler(styles, (paragraph) => {
    const { text, isHeading, isTitle, bookmark, continuesRow, noteReferences } = paragraph;
    if (isTitle) title ||= text;
    if (isHeading || isTitle) builder.addHeading(text.trim().normalize(), { anchor: bookmark });
    else addBlock(text, continuesRow);
    // A note follows the first paragraph that refers to it.
    for (const key of noteReferences) {
      for (const noteText of notes.get(key) ?? []) addBlock(noteText);
      notes.delete(key);
    }
  });
  if (!parsePart(zip, mainPath, bodyHandler)) throw unsupportedError;

  // Headers and footers form a last section, without repeats or bare page numbers.
  builder.finish();
  const marginTexts = new Set<string>();
  readStories(["header", "footer"], ({ text }) => void marginTexts.add(text));
  for (const text of marginTexts) if (/\p{L}/u.test(text)) addBlock(text);
  return { title, sections: builder.finish() };
}
