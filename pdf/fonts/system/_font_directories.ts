// Lists the font directories, and groups their files by family.
import { getErrorMessage } from "../../../_internal/format_value.ts";
import { getFileSystem, toFilePath } from "../../../_internal/runtime/files.ts";
import { getVariableIfGranted, isNotGranted, os } from "../../../_internal/runtime/host.ts";
import { throwInvalidArgument } from "../../../_internal/validation.ts";

/** This also terminates symbolic link cycles. */
const MAX_DEPTH = 8;
const INSTALLED = /\.(ttf|otf|ttc|otc)$/i;
const WEB = /\.woff2?$/i;

/** `variable` gives the environment, as far as it may be read. */
export function listSystemDirectories(
  system: string,
  variable: (name: string) => string | undefined,
): string[] {
  const below = (name: string, path: string): string[] => {
    const directory = variable(name);
    return directory ? [directory + path] : [];
  };
  if (system === "windows") {
    const windows = variable("WINDIR") || "C:/Windows";
    return [`${windows}/Fonts`, ...below("LOCALAPPDATA", "/Microsoft/Windows/Fonts")];
  }
  if (system === "darwin") {
    return ["/System/Library/Fonts", "/Library/Fonts", ...below("HOME", "/Library/Fonts")];
  }
  const shared = (variable("XDG_DATA_DIRS") ?? "").split(":").filter(Boolean);
  return [
    ...new Set([
      ...["/usr/share", "/usr/local/share", "/system", ...shared]
        .map((directory) => `${directory.replace(/\/$/, "")}/fonts`),
      ...below("XDG_DATA_HOME", "/fonts"),
      ...below("HOME", "/.local/share/fonts"),
      ...below("HOME", "/.fonts"),
    ]),
  ];
}

async function walk(directory: string, web: boolean, depth = 0): Promise<string[]> {
  const found = await Promise.all(
    getFileSystem().readDirSync(directory).map(({ name, isFile }) => {
      const path = `${directory}/${name}`;
      if (INSTALLED.test(name) || web && WEB.test(name)) return [path];
      return isFile || depth === MAX_DEPTH ? [] : walk(path, web, depth + 1).catch(() => []);
    }),
  );
  return found.flat();
}

/** The font files in the user's directories, which must all be there, or else in the system's. */
export async function listFontFiles(
  input: readonly (string | URL)[] | undefined,
): Promise<string[]> {
  // This throws in a browser, which must not look like a system without fonts.
  getFileSystem();
  if (input !== undefined && !Array.isArray(input)) {
    throwInvalidArgument("find system fonts", "folders", "an array of paths", input, TypeError);
  }
  const directories: string[] = input?.map(toFilePath) ??
    listSystemDirectories(os, getVariableIfGranted);
  const results = await Promise.allSettled(
    directories.map((directory) => walk(directory, !!input)),
  );
  const failures = results.filter((result) => result.status === "rejected");
  if (
    failures.length > 0 && results.every((r) => r.status === "rejected" && isNotGranted(r.reason))
  ) {
    throw failures[0]!.reason;
  }
  if (input !== undefined && failures.length > 0) {
    const { reason } = failures[0]!;
    const directory = directories[results.indexOf(failures[0]!)];
    throw new Error(`Cannot look for fonts in ${directory}: ${getErrorMessage(reason)}`, {
      cause: reason,
    });
  }
  return results.flatMap((result) => result.status === "fulfilled" ? result.value : []).sort();
}

/** The files of one family, as far as their names tell. */
export interface FileGroup {
  /** Those that may hold its regular face. */
  readonly plain: string[];
  /** Those that may hold its bold and italic faces. */
  readonly styled: string[];
}

const STYLE_WORDS =
  /^(?:extra|ultra|semi|demi|condensed|narrow|thin|light|medium|bold|black|heavy|italic|oblique|it)+$/i;

/** Groups files by name, so that unneeded weights and widths are never opened. */
export function groupFiles(paths: readonly string[]): FileGroup[] {
  const parts = paths.map((path) => {
    const bare = path.replace(/(\[.*\]|-VariableFont\w*(,\w+)*)?\.\w+$/, "");
    const [, stem = bare, suffix = ""] = /^(.*)[- ]([A-Za-z]+)$/s.exec(bare) ?? [];
    if (/^regular$/i.test(suffix)) return { path, stem, style: "" };
    return STYLE_WORDS.test(suffix)
      ? { path, stem, style: suffix }
      : { path, stem: bare, style: "" };
  });
  return [...Map.groupBy(parts, ({ stem }) => stem).values()].map((group) => {
    const having = (pattern: RegExp): string[] =>
      group.filter(({ style }) => pattern.test(style)).map(({ path }) => path);
    const plain = having(/^$/);
    return plain.length > 0
      ? { plain, styled: having(/^(?!$)((semi|demi)?bold)?(italic|oblique|it)?$/i) }
      : { plain: having(/./), styled: [] };
  });
}
