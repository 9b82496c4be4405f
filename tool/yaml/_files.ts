// Opens the files of `plinth yaml`, and writes them back.
import { type CommandContext, UsageError } from "@plinth/std/cli";
import {
  type DocumentOptions,
  parseAll,
  parseFrontMatter,
  type ParseOptions,
  YamlError,
} from "@plinth/std/yaml";
import { updateFile } from "../../_internal/files/write_file.ts";
import { readLimited } from "../../_internal/files/read_file.ts";
import { formatError } from "../shared/_errors.ts";

export interface Options extends Omit<DocumentOptions, "version"> {
  yamlVersion?: DocumentOptions["version"];
  frontMatter?: boolean;
  all?: boolean;
  where?: string;
  json?: boolean;
  compact?: boolean;
  default?: string;
  inPlace?: boolean;
  string?: boolean;
  verbatim?: boolean;
  matchBy?: string[];
}
export type Context<Args = unknown> = CommandContext<Options, Args>;

const DEFAULT_MAX_SIZE = 64 * 2 ** 20;

export function getDisplayName(file: string): string {
  return file === "-" ? "<stdin>" : file;
}

export async function readYaml<T>(
  context: Context,
  file: string,
  reader: (source: Uint8Array, options: ParseOptions) => T | Promise<T>,
): Promise<T> {
  const { maxSize = DEFAULT_MAX_SIZE, yamlVersion: version } = context.options;
  const { encoding, duplicateKeys, maxDepth, maxNodes } = context.options;
  const limits = { maxDepth, maxNodes, maxSize };
  const options = { ...limits, encoding, duplicateKeys, version, fileName: getDisplayName(file) };
  try {
    return await reader(
      await readLimited(file === "-" ? context.stdin : file, maxSize, "maxSize"),
      options,
    );
  } catch (cause) {
    const prefix = cause instanceof YamlError ? "" : `Cannot read ${file}: `;
    throw new Error(prefix + formatError(cause), { cause });
  }
}

/** Returns the value of each document of `file`, or of its front matter with `--front-matter`. */
export function readValues(context: Context, file: string): Promise<unknown[]> {
  return readYaml(
    context,
    file,
    (bytes, options) =>
      context.options.frontMatter
        ? [parseFrontMatter(bytes, options).document.get() ?? null]
        : parseAll(bytes, options),
  );
}

/** Prints the result of `edit` or, with `--in-place`, runs it under the file's lock and writes it. */
export async function writeEdited(
  context: Context,
  file: string,
  edit: () => Promise<{ bytes: Uint8Array; isChanged: boolean }>,
): Promise<void> {
  if (!context.options.inPlace) return await context.stdout.getWriter().write((await edit()).bytes);
  if (file === "-") throw new UsageError("--in-place needs a file, not standard input");
  await updateFile(file, async () => {
    const { bytes, isChanged } = await edit();
    return isChanged ? bytes : undefined;
  });
}
