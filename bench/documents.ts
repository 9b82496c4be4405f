import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { extractDocument } from "@plinth/std/documents";
import { strToU8, zipSync } from "fflate";
import { convert } from "html-to-text";
import { compare } from "./_harness.ts";

// mammoth assigns to `__proto__`, which Deno removes.
Object.defineProperty(Object.prototype, "__proto__", {
  configurable: true,
  set(prototype) {
    Object.setPrototypeOf(this, prototype);
  },
});
const { default: mammoth } = await import("mammoth");

const NAMESPACE = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
const manual = Deno.readTextFileSync(new URL("../docs/db.md", import.meta.url));
const sentences = manual.match(/(?:[a-z]+ ){5,}/g)!;

function createDocx(paragraphs: string[]): Uint8Array {
  const body = paragraphs.map((text) =>
    `<w:p><w:r><w:rPr><w:b/></w:rPr><w:t xml:space="preserve">note </w:t></w:r><w:r><w:t>${text}</w:t></w:r></w:p>`
  ).join("");
  const xml = `<w:document xmlns:w="${NAMESPACE}"><w:body>${body}</w:body></w:document>`;
  return zipSync({ "word/document.xml": strToU8(xml) });
}

async function extractText(bytes: Uint8Array, name: string): Promise<string> {
  return (await extractDocument(bytes, { name })).sections.map(({ text }) => text).join("\n");
}

function assertSameWords(theirs: string, ours: string): void {
  assert.deepEqual(theirs.match(/\w+/g), ours.match(/\w+/g));
}

for (const count of [50, 10_000]) {
  const paragraphs = Array.from({ length: count }, (_, i) => sentences[i % sentences.length]!);
  const docx = createDocx(paragraphs);
  await compare({
    name: `docx of ${count} paragraphs`,
    agree: assertSameWords,
    contenders: {
      plinth: () => extractText(docx, "a.docx"),
      mammoth: async () => (await mammoth.extractRawText({ buffer: Buffer.from(docx) })).value,
    },
  });
  const html = strToU8(paragraphs.map((text) => `<p class="a"><b>note</b> ${text}</p>\n`).join(""));
  await compare({
    name: `HTML of ${count} paragraphs`,
    agree: assertSameWords,
    contenders: {
      plinth: () => extractText(html, "a.html"),
      "html-to-text": () => convert(new TextDecoder().decode(html), { wordwrap: false }),
    },
  });
}
