import { validateType } from "../../_internal/validation.ts";

/**
 * Lists the chapters that an mdBook's `SUMMARY.md` links to, for {@linkcode convertMarkdown}.
 * Drafts, and links to anything but a Markdown file below its directory, are left out.
 *
 * @param summary The text of `SUMMARY.md`.
 * @returns Each path once, in order, relative to the directory of `SUMMARY.md`.
 */
export async function parseBookSummary(summary: string): Promise<string[]> {
  validateType("parse book summary", "summary", summary, "string");
  const [{ Marked }, { decodeEscapes }] = await Promise.all([
    import("marked"),
    import("./_images.ts"),
  ]);
  const marked = new Marked();
  const paths = new Set<string>();
  marked.walkTokens(marked.lexer(summary), (token) => {
    if (token.type !== "link") return;
    const path = decodeEscapes(token.href.split("#")[0]).replace(/^(?:\.\/)+/, "");
    const isOutside = /^[/\\]|:|(?:^|[/\\])\.\.[/\\]/.test(path);
    if (/\.md$/i.test(path) && !isOutside) paths.add(path);
  });
  return [...paths];
}
