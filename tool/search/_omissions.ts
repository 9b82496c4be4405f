// Says what a search left out or may have misread, and which flag changes that.
import type { ExcludedFile, SkippedFile } from "@plinth/std/documents";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { formatCount } from "../shared/_format.ts";

const MAX_LISTED = 3;

function formatList(names: readonly string[]): string {
  return [...names.slice(0, MAX_LISTED), ...names.length > MAX_LISTED ? ["…"] : []].join(", ");
}

export function summarizeOmissions(
  excluded: readonly ExcludedFile[],
  skipped: readonly SkippedFile[],
  fallbackPaths: readonly string[],
  encoding: string,
): string[] {
  const lines: string[] = [];
  const { extensions, hidden, gitignore } = Object.groupBy(excluded, ({ option }) => option);
  if (extensions) {
    const { extname } = getBuiltin("path");
    const groups = [...Map.groupBy(extensions, ({ path }) => extname(path).toLowerCase())]
      .sort((a, b) => b[1].length - a[1].length);
    const counts = groups.map(([extension, { length }]) => `${length} ${extension || "with none"}`);
    lines.push(
      `Left out ${formatCount(extensions.length, "file")} for the extension ` +
        `(${formatList(counts)}); use --ext ${groups[0]![0].slice(1) || '""'}`,
    );
  }
  const formatEntries = ({ length }: ExcludedFile[], kind: string): string =>
    formatCount(length, `${kind} file or directory`, `${kind} files or directories`);
  if (hidden) lines.push(`Left out ${formatEntries(hidden, "hidden")}; use --hidden`);
  if (gitignore) lines.push(`Left out ${formatEntries(gitignore, "ignored")}; drop --gitignore`);
  const binaryPaths = skipped.flatMap(({ path, reason }) => reason === "binary" ? path : []);
  if (binaryPaths.length > 0) {
    lines.push(
      `Left out ${formatCount(binaryPaths.length, "file")} as binary (${
        formatList(binaryPaths)
      }); ` +
        `for text that is neither Unicode nor ${encoding}, use --encoding`,
    );
  }
  if (fallbackPaths.length > 0) {
    lines.push(
      `Read ${
        formatCount(fallbackPaths.length, "file that is", "files that are")
      } not Unicode as ` +
        `${encoding} (${formatList(fallbackPaths)}); for another encoding, use --encoding`,
    );
  }
  return lines;
}
