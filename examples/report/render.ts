import { basename, resolve } from "node:path";
import type { DirectoryHit } from "@plinth/std/documents";
import type { Snippet } from "@plinth/std/nlp";
import {
  type Block,
  type FontFamily,
  type PdfPage,
  renderPdf,
  type Span,
  systemFonts,
} from "@plinth/std/pdf";
import type { Settings } from "./settings.ts";

export interface SearchResult {
  hits: DirectoryHit[];
  skipped: { path: string; message: string }[];
  searchedCount: number;
}

const ACCENT = "#1f4e79";
const GREY = "#5f6b76";
const VERIFY = `plinth pdf verify report.pdf --trust certificate.pem
openssl dgst -sha256 -verify public.pem -signature report.pdf.sig report.pdf`;

/** Japanese, Korean and Chinese draw the same ideographs differently, and may share a report. */
function detectHanLanguage(text: string, beside: string): string | undefined {
  const detectScript = (text: string): string | undefined =>
    /[\u3041-\u30fa]/.test(text) ? "ja" : /\p{sc=Hangul}/u.test(text) ? "ko" : undefined;
  return detectScript(text) ??
    (/\p{sc=Han}/u.test(text) && detectScript(beside) ? "zh" : undefined);
}

function highlightMatches({ text, ranges }: Snippet, language: string | undefined): Span[] {
  return [0, ...ranges.flat()].map((start, i, edges) => ({
    text: text.slice(start, edges[i + 1]).replace(/\s+/g, " "),
    language,
    ...i % 2 === 1 ? { bold: true, color: ACCENT } : { color: "black" },
  }));
}

/** `systemFonts` gives a base font where it finds no other, and those cannot be embedded. */
function isEmbeddable({ regular }: FontFamily): boolean {
  return [regular].flat().every((font) => typeof font !== "string");
}

function formatCount(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** Returns the hit's page and heading, or else its line. */
export function formatLocation({ page, heading, line }: DirectoryHit): string {
  return [page && `Page ${page}`, heading].filter(Boolean).join(", ") ||
    (line ? `Line ${line}` : "");
}

function drawBand(page: PdfPage): void {
  page.rect({ x: 0, y: 0, width: page.width, height: 10, fill: ACCENT });
}

/**
 * Renders the report. `missing` holds the characters that were drawn as a question mark, and `conforms`
 * says whether it is PDF/A and PDF/UA.
 */
export async function renderReport(
  settings: Settings,
  { hits, skipped, searchedCount }: SearchResult,
  fontDirectories: readonly string[] | undefined,
): Promise<{ bytes: Uint8Array; missing: Set<string>; conforms: boolean }> {
  const { title, query, language } = settings;
  const directoryName = basename(resolve(settings.docs));
  const date = new Date();
  const text = [
    title,
    query,
    directoryName,
    ...hits.flatMap((hit) => [hit.path, formatLocation(hit), hit.snippet.text]),
    ...skipped.flatMap(({ path, message }) => [path, message]),
  ].join();
  const missing = new Set<string>();
  /** The report's own words, which a screen reader must not speak as the documents' language. */
  const tagEnglish = (text: string): Span => ({
    text,
    language: /^en\b/i.test(language) ? undefined : "en",
  });

  // A generator, so that its end knows what was replaced before it.
  function* generateBlocks(): Generator<Block> {
    yield { type: "heading", text: title, color: ACCENT };
    yield {
      type: "paragraph",
      text: [tagEnglish("Query: "), { text: query, bold: true }],
      size: 13,
    };
    const outcome = hits.length > 0
      ? `Showing ${formatCount(hits.length, "hit")}`
      : "No file matches";
    const day = date.toLocaleDateString("en-GB", { dateStyle: "long" });
    const summary =
      `Searched ${
        formatCount(searchedCount, "file")
      } in “${directoryName}” on ${day}. ${outcome}.` +
      (skipped.length > 0 ? ` Skipped ${formatCount(skipped.length, "file")}, listed below.` : "");
    yield { type: "paragraph", text: tagEnglish(summary), color: GREY };
    if (hits.length > 0) {
      yield {
        type: "table",
        header: ["Rank", "File", "Section", "Score"].map(tagEnglish),
        columns: [
          { width: 44, align: "right" },
          { align: "left" },
          { width: "1fr" },
          { align: "right" },
        ],
        rows: hits.map((hit, index) => [
          index + 1,
          { text: hit.path, link: `#${index}` },
          formatLocation(hit),
          hit.score.toFixed(2),
        ]),
      };
      yield { type: "heading", level: 2, text: tagEnglish("Passages"), color: ACCENT };
    }
    for (const [index, hit] of hits.entries()) {
      const hitLanguage = detectHanLanguage(hit.snippet.text, text);
      const name = { text: `${index + 1}. ${hit.path}`, language: hitLanguage };
      yield { type: "heading", level: 3, id: `${index}`, text: name };
      const location = formatLocation(hit) || "The file's name matches.";
      yield { type: "paragraph", text: location, color: GREY, size: 9, keepWithNext: true };
      if (hit.snippet.text) {
        yield { type: "quote", text: highlightMatches(hit.snippet, hitLanguage) };
      }
    }
    if (skipped.length > 0) {
      yield { type: "heading", level: 2, text: tagEnglish("Skipped files"), color: ACCENT };
      yield {
        type: "table",
        header: ["File", "Reason"].map(tagEnglish),
        columns: [{ width: "1fr", align: "left" }, { width: "1fr" }],
        rows: skipped.map(({ path, message }) => [path, tagEnglish(message)]),
        size: 9,
      };
    }
    yield { type: "heading", level: 2, text: tagEnglish("About this report"), color: ACCENT };
    if (missing.size > 0) {
      const what = formatCount(missing.size, "character");
      yield {
        type: "paragraph",
        text: tagEnglish(`“?” stands for ${what} that no installed font has.`),
      };
    }
    yield {
      type: "paragraph",
      text: tagEnglish(
        "It is signed, inside and beside. To check it, run either of these in its directory:",
      ),
    };
    yield { type: "code", text: VERIFY };
  }

  const font = await systemFonts(`${text}“”`, { folders: fontDirectories, language });
  const codeFont = await systemFonts(VERIFY, { folders: fontDirectories, monospace: true });
  const conforms = isEmbeddable(font);
  const bytes = await renderPdf(generateBlocks(), {
    size: settings.pageSize,
    title,
    language,
    date,
    archive: conforms,
    accessible: conforms,
    font,
    codeFont: isEmbeddable(codeFont) ? codeFont : undefined,
    fontSize: 10,
    footer: { left: title, right: "Page {page} of {pages}" },
    onPage: drawBand,
    onMissingGlyph: (character) => (missing.add(character), "?"),
  });
  return { bytes, missing, conforms };
}
