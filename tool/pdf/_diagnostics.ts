// Formats what `plinth pdf` could not show or had to assume, as one line for each cause.
import type { Skipped } from "@plinth/std/pdf";
import { replaceOptionWithFlag } from "../shared/_errors.ts";

const MAX_LISTED = 3;
const MAX_SOURCE_LENGTH = 60;

/** For each kind: the outcome, its name, and the default cause. */
const KINDS: Readonly<Record<string, readonly [outcome: string, noun: string, cause?: string]>> = {
  image: ["Not shown", "image", "only the description fits there"],
  svg: ["Not drawn", "feature"],
  character: ["Not drawn", "character", "no font has a glyph; pass --font"],
  html: ["Left out", "HTML tag", "put a tag in backticks to show it"],
  link: ["Not linked", "target", "a PDF leads only to URLs and to its own pages"],
  footnote: ["Left out", "footnote", "no mark in the text refers there"],
  text: ["Left out", "passage"],
  math: ["Shown as source", "formula", "TeX is not typeset"],
  diagram: ["Shown as source", "diagram", "save it as SVG to have it drawn"],
  metadata: ["Not used", "front matter"],
  title: ["Assumed", "title", "pass --title"],
  language: ["Assumed", "language", "it is the commonest of the text's script; pass --language"],
  description: ["Described by its name", "image", "write ![what it shows](…)"],
  heading: ["Tagged at a higher level", "heading", "a level was skipped before it"],
};

export function formatCodePoint(character: string): string {
  return `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
}

function formatSource({ kind, source }: Skipped): string {
  if (kind === "character") return formatCodePoint(source);
  // The end of an address says more than its start.
  const isLongAddress = ["image", "description"].includes(kind) &&
    source.length > MAX_SOURCE_LENGTH && !source.startsWith("data:");
  const text = isLongAddress ? source.replace(/\?.*/s, "").replace(/.*\/(?=.)/s, "…/") : source;
  return JSON.stringify(
    text.length > MAX_SOURCE_LENGTH ? `${text.slice(0, MAX_SOURCE_LENGTH)}…` : text,
  );
}

export function formatDiagnostics(skipped: readonly Skipped[]): string[] {
  const groups = Map.groupBy(skipped, ({ kind, reason }) => `${kind} ${reason}`);
  return Array.from(groups.values(), (group) => {
    const { kind, reason, source } = group[0]!;
    const [outcome, noun, defaultCause] = KINDS[kind] ?? ["Left out", kind];
    const areUrls = kind === "image"
      ? /^(?:https?:)?\/\//i.test(source)
      : kind === "link" && !reason;
    const listedCount = areUrls ? 1 : MAX_LISTED;
    const rest = group.length > listedCount ? ` and ${group.length - listedCount} more` : "";
    const names = group.slice(0, listedCount).map(formatSource).join(", ") + rest;
    if (kind === "svg") return `${outcome}: ${reason}, in ${names}`;
    const subject = group.length > 1 ? `${group.length} ${noun}s, ` : `the ${noun} `;
    const cause = reason ? replaceOptionWithFlag(reason, "root") : defaultCause;
    return `${outcome}: ${subject}${names}${cause ? `: ${cause}` : ""}`;
  });
}
