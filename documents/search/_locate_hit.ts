// Finds the best passage of a file, with its section and its line.
import type { Snippet } from "../../nlp/mod.ts";
import type { DocumentSection } from "../extract/document.ts";
import type { ExtractedContent } from "../extract/_extract_content.ts";
import type { DirectoryHit } from "./options.ts";

/** The heading of a PDF's page is a bookmark, which is not on the page. */
export function getSearchableText({ heading, page, text }: DocumentSection): string {
  return heading === undefined || page !== undefined ? text : `${heading}\n${text}`;
}

function removeWhitespace(text: string): string {
  return text.replace(/\s+/g, "");
}

function getMatches({ text, ranges }: Snippet): Set<string> {
  return new Set(ranges.map(([start, end]) => text.slice(start, end).toLowerCase()));
}

/**
 * Returns the index of the part with the most distinct matches of `snippet`, which differs from the
 * joined `parts` only in whitespace and in the ellipses at its ends.
 */
function findBestPart(parts: readonly string[], snippet: Snippet): number | undefined {
  if (snippet.ranges.length === 0) return undefined;
  const ellipsisLength = Number(snippet.text.startsWith("…"));
  const compactParts = parts.map(removeWhitespace);
  const passage = removeWhitespace(snippet.text.slice(ellipsisLength).replace(/…$/, ""));
  const passageOffset = compactParts.join("").indexOf(passage);
  const matchesByPart = new Map<number, Set<string>>();
  let partCount = 0;
  let partEnd = 0;
  for (const [start, end] of snippet.ranges) {
    const prefix = removeWhitespace(snippet.text.slice(ellipsisLength, start));
    for (; partEnd <= passageOffset + prefix.length; partCount++) {
      partEnd += compactParts[partCount]!.length;
    }
    const match = snippet.text.slice(start, end).toLowerCase();
    matchesByPart.getOrInsert(Math.max(0, partCount - 1), new Set()).add(match);
  }
  return matchesByPart.entries().reduce((best, next) =>
    next[1].size > best[1].size ? next : best
  )[0];
}

/** Returns the line of plain `text`, from 1, that has the most distinct matches of `snippet`. */
export function findLine(text: string, snippet: Snippet): number | undefined {
  const index = findBestPart(text.split(/\r\n?|\n/), snippet);
  return index === undefined ? undefined : index + 1;
}

/** Returns the index of the line of markup with the most matches, and then words, of `snippet`. */
function findMarkupLine(lines: readonly string[], snippet: Snippet): number {
  const splitWords = (text: string): Set<string> => new Set(text.match(/[\p{L}\p{N}]+/gu));
  const matches = [...getMatches(snippet)];
  const words = splitWords(snippet.text.toLowerCase());
  let best = { index: 0, score: 0 };
  for (const [index, line] of lines.entries()) {
    const text = line.toLowerCase();
    const matchCount = matches.filter((match) => text.includes(match)).length;
    if (matchCount === 0) continue;
    const score = matchCount + splitWords(text).intersection(words).size / (words.size + 1);
    if (score > best.score) best = { index, score };
  }
  return best.index;
}

export function locateHit(
  { format, sections, source }: ExtractedContent,
  createSnippet: (text: string) => Snippet,
): Omit<DirectoryHit, "path" | "score"> {
  const texts = sections.map(getSearchableText);
  const fileSnippet = createSnippet(texts.join("\n"));
  if (format === "text") {
    const line = findLine(source!, fileSnippet);
    return { snippet: fileSnippet, ...line && { line } };
  }
  const index = findBestPart(texts, fileSnippet);
  if (index === undefined) return { snippet: fileSnippet };
  const { text, ...position } = sections[index]!;
  // The passage leaves out the heading, unless only that matches.
  let snippet = createSnippet(text);
  if (snippet.ranges.length === 0) snippet = createSnippet(texts[index]!);
  if (snippet.ranges.length === 0) snippet = fileSnippet;
  if (position.line !== undefined) {
    const lines = source!.split("\n", sections[index + 1]?.line).slice(position.line - 1);
    position.line += findMarkupLine(lines, snippet);
  }
  return { snippet, ...position };
}
