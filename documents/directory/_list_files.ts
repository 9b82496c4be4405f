// Lists the files below a directory that the options select.
import { describeFileError } from "../../_internal/files/read_file.ts";
import {
  errorCode,
  type FileInfo,
  getFileSystem,
  toFilePath,
} from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateNumber,
} from "../../_internal/validation.ts";
import { parseFileName } from "../extract/_formats.ts";
import { DEFAULT_ENCODING, validateEncoding } from "../extract/_plain_text.ts";
import type { IgnoreRules } from "./_gitignore.ts";
import { DEFAULT_EXTENSIONS, type DirectoryOptions, type ExcludedFile } from "./options.ts";

export interface Listing {
  /** The directory that the paths start from. */
  directory: string;
  files: Map<string, FileInfo>;
}

export const DIRECTORY_OPTIONS: OptionNames<DirectoryOptions> = {
  extensions: true,
  hidden: true,
  gitignore: true,
  filter: true,
  fallbackEncoding: true,
  maxBytes: true,
  onSkipped: true,
  onExcluded: true,
  signal: true,
};
const ALWAYS_EXCLUDED = ["node_modules", ".git"];

export function validateDirectoryOptions(action: string, options: DirectoryOptions): void {
  const { extensions = [], maxBytes = 0, fallbackEncoding = DEFAULT_ENCODING } = options;
  if (!Array.isArray(extensions)) {
    throwInvalidArgument(action, "extensions", "an array", extensions);
  }
  validateNumber(action, "maxBytes", maxBytes, 0);
  validateEncoding(fallbackEncoding);
}

function describeListError(path: string, error: unknown): string {
  // The runtime decodes a name as UTF-8, so it cannot ask for one that is not.
  return errorCode(error) === "ENOENT" && path.includes("\ufffd")
    ? "its name is not UTF-8, so it cannot be opened; rename it, as convmv does"
    : describeFileError(error);
}

/** Lists the files below `root` in the order of their names, or `root` itself if it is a file. */
export async function listFiles(
  root: string | URL,
  options: DirectoryOptions,
  indexPath?: string,
): Promise<Listing> {
  const fileSystem = getFileSystem();
  const { basename, dirname, join, resolve } = getBuiltin("path");
  const { extensions = DEFAULT_EXTENSIONS, hidden, filter, signal } = options;
  const directory = toFilePath(root);
  const selected = new Set(extensions.map((name) => name.toLowerCase().replace(/^\*?\./, "")));
  const files = new Map<string, FileInfo>();
  const fullIndexPath = indexPath === undefined ? undefined : resolve(indexPath);

  function findExclusion(
    path: string,
    name: string,
    isDirectory: boolean,
    rules?: IgnoreRules,
  ): ExcludedFile["option"] | undefined {
    if (!hidden && (name.startsWith(".") || name.startsWith("~$"))) return "hidden";
    if (rules?.isIgnored(isDirectory ? `${path}/` : path)) return "gitignore";
    if (!isDirectory && !selected.has(parseFileName(name).extension)) return "extensions";
    return filter && !filter(path) ? "filter" : undefined;
  }

  function reportUnreadable(path: string, error: unknown): void {
    options.onSkipped?.({ path, reason: "unreadable", message: describeListError(path, error) });
  }

  /** `prefix` is empty, or ends in a slash. */
  async function visitDirectory(prefix: string, outerRules?: IgnoreRules): Promise<void> {
    const entries = await fileSystem.readDir(join(directory, prefix)).catch((error) => {
      if (prefix === "") throwUnreadableRoot(error);
      reportUnreadable(prefix.slice(0, -1), error);
      return [];
    });
    const rules = await outerRules?.enterDirectory(prefix);
    for (const { name, isDirectory } of entries.sort((a, b) => a.name < b.name ? -1 : 1)) {
      signal?.throwIfAborted();
      const path = prefix + name;
      if (ALWAYS_EXCLUDED.includes(name)) continue;
      if (fullIndexPath?.endsWith(name) && resolve(directory, path) === fullIndexPath) continue;
      const option = findExclusion(path, name, isDirectory, rules);
      if (option) options.onExcluded?.({ path, option });
      else if (isDirectory) await visitDirectory(`${path}/`, rules);
      else {
        try {
          const info = fileSystem.statSync(join(directory, path));
          if (info.isFile) files.set(path, info);
        } catch (error) {
          reportUnreadable(path, error);
        }
      }
    }
  }

  function throwUnreadableRoot(cause: unknown): never {
    const message = `Cannot read ${directory}: ${describeListError(directory, cause)}`;
    throw Object.assign(new Error(message, { cause }), { code: errorCode(cause), path: directory });
  }

  const info = await fileSystem.stat(directory).catch(throwUnreadableRoot);
  if (info.isFile) {
    return { directory: dirname(directory), files: files.set(basename(directory), info) };
  }
  const gitignore = options.gitignore ? await import("./_gitignore.ts") : undefined;
  await visitDirectory("", await gitignore?.IgnoreRules.loadAncestors(directory));
  return { directory, files };
}
