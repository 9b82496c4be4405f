import type { CommandContext } from "@plinth/std/cli";
import {
  type DirectoryHit,
  type ExcludedFile,
  searchDirectory,
  type SearchStatistics,
  type SkippedFile,
} from "@plinth/std/documents";
import { isColorDisabled, isTerminal } from "../../_internal/runtime/process.ts";
import { formatError } from "../shared/_errors.ts";
import { summarizeOmissions } from "./_omissions.ts";

interface SearchFlags {
  limit: number;
  json: boolean;
  index?: string;
  all: boolean;
  prefix: boolean;
  fuzzy: boolean;
  language: string;
  hidden: boolean;
  gitignore: boolean;
  ext: string[];
  encoding: string;
  verbose: boolean;
}

/** Keeps a file's control characters from the terminal. The length stays, for the ranges. */
function replaceControls(text: string): string {
  return text.replace(/\p{Cc}/gu, "\ufffd");
}

function formatHit(hit: DirectoryHit, color: boolean): string {
  const { path, score, snippet: { text, ranges }, line, page, heading } = hit;
  const [open, close] = color ? ["\x1b[1;33m", "\x1b[0m"] : ["[", "]"];
  const passage = [0, ...ranges.flat()].map((start, index, offsets) => {
    const part = replaceControls(text.slice(start, offsets[index + 1]));
    return index % 2 === 1 ? open + part + close : part;
  }).join("");
  const name = color ? `\x1b[1m${replaceControls(path)}\x1b[0m` : replaceControls(path);
  const location = (line ? `:${line}` : page ? `, page ${page}` : "") +
    (heading ? ` (${replaceControls(heading)})` : "");
  // Programs read what is piped, so only a terminal gets the location.
  const showsLocation = color || (isColorDisabled() && isTerminal("stdout"));
  return `${name}${showsLocation ? location : ""}  ${score.toFixed(2)}\n  ${passage}`;
}

export async function runSearch(
  context: CommandContext<SearchFlags, { dir: string; query: string[] }>,
): Promise<number> {
  const { args, options, print, printError, signal } = context;
  const { limit, prefix, fuzzy, encoding, ext, language, hidden, gitignore, verbose } = options;
  const printWarning = (line: string): void => printError(replaceControls(line));
  const skipped: SkippedFile[] = [];
  const excluded: ExcludedFile[] = [];
  let statistics!: SearchStatistics;
  let hits: DirectoryHit[];
  {
    using bar = context.progress({ label: "Indexing" });
    hits = await searchDirectory(args.dir, args.query.join(" "), {
      limit,
      prefix,
      fuzzy,
      language,
      hidden,
      gitignore,
      signal,
      match: options.all ? "all" : "any",
      indexPath: options.index,
      extensions: ext.length > 0 ? ext.flatMap((list) => list.split(",")) : undefined,
      fallbackEncoding: encoding,
      onSkipped: (file) => skipped.push(file),
      onExcluded: (file) => excluded.push(file),
      onProgress({ completed, total }): void {
        if (completed > 0) bar.advance();
        else if (total > 0) bar.update({ total });
      },
      onIndexed(result): void {
        statistics = result;
      },
    }).catch((cause) => {
      throw cause?.option === undefined ? cause : new Error(formatError(cause), { cause });
    });
  }

  const { readCount, unchangedCount, removedCount, wasIndexDamaged } = statistics;
  if (wasIndexDamaged) {
    printWarning(`The index in ${options.index} is damaged, so it is built again`);
  }
  if (verbose) {
    printError(`Files: ${readCount} read, ${unchangedCount} unchanged, ${removedCount} gone`);
  }
  let hasFailures = false;
  for (const { path, reason, message } of skipped) {
    const isNameSearched = reason === "locked" || reason === "no-text";
    hasFailures ||= !isNameSearched && reason !== "binary";
    if (reason === "binary" && !verbose) continue;
    printWarning(`${isNameSearched ? "Searched only the name of" : "Skipped"} ${path}: ${message}`);
  }
  // An unreadable file may hold the only match.
  const exitCode = hits.length === 0 && hasFailures ? 1 : 0;
  if (exitCode !== 0) printError("No readable file matches, and some could not be read.");
  else if (hits.length === 0 && !options.json) printError("No file matches.");
  if (hits.length === 0 || verbose) {
    summarizeOmissions(excluded, skipped, statistics.fallbackPaths, encoding).forEach(printWarning);
  }
  if (options.json) print(JSON.stringify(hits, null, 2));
  else for (const hit of hits) print(formatHit(hit, context.color));
  return exitCode;
}
