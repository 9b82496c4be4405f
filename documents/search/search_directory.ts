import {
  type OptionNames,
  validateInteger,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { DIRECTORY_OPTIONS, validateDirectoryOptions } from "../directory/_list_files.ts";
import type { DirectoryHit, SearchDirectoryOptions } from "./options.ts";

const ACTION = "search the directory";
const SEARCH_OPTIONS: OptionNames<SearchDirectoryOptions> = {
  ...DIRECTORY_OPTIONS,
  limit: true,
  match: true,
  prefix: true,
  fuzzy: true,
  language: true,
  indexPath: true,
  onProgress: true,
  onIndexed: true,
};

/**
 * Searches the names and the text of the documents below a directory. Needs `--allow-read`, and
 * `--allow-write` for `indexPath`.
 *
 * @param directory The directory, or one file.
 * @param query Words, with `"a phrase"`, `-excluded`, `prefix*` and `name:word`.
 * @returns The best files, in descending order of score.
 * @throws If `directory` cannot be read, or if `indexPath` holds something other than an index.
 */
export async function searchDirectory(
  directory: string | URL,
  query: string,
  options: SearchDirectoryOptions = {},
): Promise<DirectoryHit[]> {
  validateOptions(ACTION, options, SEARCH_OPTIONS);
  validateDirectoryOptions(ACTION, options);
  validateType(ACTION, "query", query, "string");
  if (options.limit !== Infinity) validateInteger(ACTION, "limit", options.limit ?? 0);
  const settings = { ...options };
  const { runSearch } = await import("./_run_search.ts");
  return await runSearch(directory, query, settings);
}
