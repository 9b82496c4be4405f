// The visible text of Markdown in GitHub's dialect: that of the HTML that it renders to.
import { Marked, type Token } from "marked";
import type { ExtractedDocument } from "./document.ts";
import { DocumentError } from "./document_error.ts";
import { createLineCounter, HtmlExtractor } from "./_html.ts";

/** In a paragraph, GitHub shows these tags as text. Each would consume the rest of the file. */
const RAW_TEXT_TAG =
  /^<\/?(?:script|style|title|textarea|xmp|iframe|noembed|noframes|plaintext)\b/i;
/** A footnote's reference or label, or the marker of an alert. */
const MARKER = /^\[\^[^\s\]]{1,100}\]:?|^\[!(NOTE|TIP|IMPORTANT|WARNING|CAUTION)\](?![([])/;

const marked = new Marked({
  gfm: true,
  renderer: {
    html: ({ text, block }) =>
      !block && RAW_TEXT_TAG.test(text) ? text.replaceAll("<", "&lt;") : text,
  },
  tokenizer: {
    // A footnote of one word has the syntax of a link definition. `false` selects marked's rule.
    def: (source) => /^ {0,3}\[\^/.test(source) ? undefined : false,
  },
  extensions: [{
    name: "marker",
    level: "inline",
    tokenizer(source): Token | undefined {
      const [raw, alert = ""] = source[0] === "[" && MARKER.exec(source) || [];
      if (raw === undefined) return undefined;
      return { type: "marker", raw, text: alert.slice(0, 1) + alert.slice(1).toLowerCase() };
    },
    renderer: ({ text }) => text,
  }],
});

async function splitFrontMatter(markdown: string): Promise<{ title?: unknown; body: string }> {
  if (!/^\s*---/.test(markdown)) return { body: markdown };
  const { parseFrontMatter, YamlError } = await import("../../yaml/mod.ts");
  try {
    const { document, body } = parseFrontMatter(markdown, { duplicateKeys: "last" });
    const fields = document.get() ?? {};
    // Prose between two rules parses as a scalar or a sequence.
    if (typeof fields === "object" && !Array.isArray(fields)) {
      return { title: (fields as { title?: unknown }).title, body };
    }
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
  }
  return { body: markdown };
}

/** Returns a function that gives each heading the unique anchor that GitHub does. */
function createSlugger(): (heading: string) => string {
  const counts = new Map<string, number>();
  return (heading) => {
    const slug = heading.toLowerCase().replace(/[^\p{L}\p{M}\p{N}_\s-]/gu, "").replace(/\s/g, "-");
    const count = counts.get(slug) ?? 0;
    counts.set(slug, count + 1);
    return count === 0 ? slug : `${slug}-${count}`;
  };
}

export async function extractMarkdown(markdown: string): Promise<ExtractedDocument> {
  const { title, body } = await splitFrontMatter(markdown);
  const getLine = createLineCounter(markdown);
  let offset = markdown.length - body.length;
  const extractor = new HtmlExtractor({
    getLine: () => getLine(offset),
    createAnchor: createSlugger(),
  });
  try {
    for (const token of marked.lexer(body)) {
      // Repeated link definitions give no token, so a heading's offset is confirmed.
      if (token.type === "heading") offset = Math.max(offset, markdown.indexOf(token.raw, offset));
      if (token.type !== "space") extractor.write(marked.parser([token]));
      offset += token.raw.length;
    }
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new DocumentError("too-large", "its blocks are nested too deeply", { cause });
  }
  const hasTitle = typeof title === "string" || typeof title === "number";
  return { title: hasTitle ? String(title) : "", sections: extractor.finish().sections };
}
