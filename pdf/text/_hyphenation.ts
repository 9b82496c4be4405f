import { formatValue } from "../../_internal/format_value.ts";
import { validateType } from "../../_internal/validation.ts";

export type Hyphenate = (word: string) => readonly string[];

/** Letters, with no digit or slash about them as in a path or a name in code. */
const WORD =
  /^([\p{Ps}\p{Pi}"'¡¿]*)(\p{L}[\p{L}\p{M}]{3,})[\p{Pe}\p{Pf}\p{Pd}"'.,:;!?…“]*(?:['’]\p{L}*)?$/u;

export function validateHyphenate(hook: Hyphenate | undefined): Hyphenate | undefined {
  return hook === undefined ? hook : validateType("lay out text", "hyphenate", hook, "function");
}

/** The offsets at which `text` may take a hyphen, the last first. */
export function findHyphenationPoints(text: string, hyphenate: Hyphenate): number[] {
  const [, lead = "", word] = WORD.exec(text) ?? [];
  if (word === undefined) return [];
  const parts = hyphenate(word);
  if (!Array.isArray(parts) || parts.join("") !== word) {
    throw new TypeError(
      `Cannot hyphenate ${formatValue(word)}: hyphenate returned ${formatValue(parts)}, and must ` +
        `return the parts that make up the word`,
    );
  }
  let offset = lead.length;
  return parts.filter((part) => part !== "").slice(0, -1).map((part) =>
    offset += String(part).length
  )
    .reverse();
}
