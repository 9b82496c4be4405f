// Assumes, and reports, what an accessible file needs and a source may lack.
import type { PdfImage } from "../images/image.ts";
import { walkObjects } from "../layout/_document_text.ts";
import type { ImageBlock, Span } from "../layout/blocks.ts";
import type { LayoutOptions } from "../layout/options.ts";
import type { ConvertedSource } from "./_read_markdown.ts";
import type { ConvertMarkdownOptions } from "./options.ts";

/** ISO 15924 codes. Hangul and kana come before Han, which their languages also use. */
const SCRIPTS = ("Hang Hira Kana Hani Arab Hebr Cyrl Grek Deva Beng Guru Gujr Orya Taml Telu " +
  "Knda Mlym Sinh Thai Laoo Khmr Mymr Tibt Geor Armn Ethi").split(" ");
/** Code and addresses make much of any text Latin. */
const MIN_SCRIPT_RATIO = 0.1;
const SAMPLE_LENGTH = 200_000;

/** Returns the most common language of the script of `text`. */
function guessLanguage(text: string): string {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const countMatches = (pattern: string): number =>
    sample.match(new RegExp(pattern, "gu"))?.length ?? 0;
  const minCount = countMatches("\\p{L}") * MIN_SCRIPT_RATIO;
  const script = SCRIPTS.find((script) => countMatches(`\\p{sc=${script}}`) > minCount);
  return script ? new Intl.Locale(`und-${script}`).maximize().language : "en";
}

/** `logo-dark_2.png` gives `logo dark 2`. */
function describeFileName(source: string): string {
  const name = /^data:/i.test(source) ? "" : source.replace(/[?#].*/s, "").split(/[/\\]/).pop()!;
  return name.replace(/\.\w+$/, "").replace(/([-_\s]|%20)+/g, " ").trim() || "Image";
}

/** Describes the images that have no description, and returns the options that PDF/UA needs. */
export function completeForAccessibility(
  { blocks, images }: ConvertedSource,
  text: string,
  options: ConvertMarkdownOptions,
): LayoutOptions {
  const { name, onSkipped, title = name ?? "Untitled", language = guessLanguage(text) } = options;
  if (options.title === undefined) onSkipped?.({ kind: "title", source: title });
  if (options.language === undefined) onSkipped?.({ kind: "language", source: language });
  function describeImage(image: PdfImage): string {
    const source = images.get(image) ?? "";
    onSkipped?.({ kind: "description", source });
    return describeFileName(source);
  }
  for (const part of walkObjects(blocks) as Iterable<Span & ImageBlock>) {
    if (part.type === "image" && !part.alt?.trim()) part.alt = describeImage(part.image);
    else if (part.inline && !part.text.trim()) part.text = describeImage(part.inline.image);
  }
  const { onSkippedLevel = (source: string) => onSkipped?.({ kind: "heading", source }) } = options;
  return { title, language, onSkippedLevel };
}
