// `plinth pdf FILE`.
import { type CommandContext, toPrintable, UsageError } from "@plinth/std/cli";
import {
  convertMarkdown,
  type ConvertOptions,
  convertToPdf,
  MissingGlyphError,
  type PageSize,
  type Skipped,
} from "@plinth/std/pdf";
import { readLimited } from "../../_internal/files/read_file.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { formatError, isInterruption } from "../shared/_errors.ts";
import { protectInputs } from "../shared/_paths.ts";
import { formatCodePoint, formatDiagnostics } from "./_diagnostics.ts";
import { loadFonts, writePdf } from "./_files.ts";

const MAX_TEXT_BYTES = 2 ** 25;
const MAX_IMAGE_BYTES = 2 ** 28;

type ConvertFlags = Omit<ConvertOptions, "font" | "size" | "header" | "footer"> & {
  out?: string;
  font: string[];
  size: string;
  header?: string;
  footer?: string;
};

function translateError(file: string, cause: unknown): unknown {
  if (isInterruption(cause)) return cause;
  if (cause instanceof MissingGlyphError) {
    const { character, line } = cause;
    return new Error(
      `${file}${line ? `:${line}` : ""}: Cannot draw ${JSON.stringify(character)} ` +
        `(${formatCodePoint(character)}): no font of this system has it; ` +
        `pass --font with one that has, or --substitute "?"`,
      { cause },
    );
  }
  const isUsage = (cause as { code?: string }).code === "ERR_INVALID_ARGUMENT";
  if (isUsage) return new UsageError(formatError(cause));
  return new Error(`${file}: ${formatError(cause)}`, { cause });
}

type Converter = (options: ConvertOptions) => Promise<Uint8Array<ArrayBuffer>>;
type ConvertContext = CommandContext<ConvertFlags, { files: string[] }>;

async function prepareFile(file: string, { stdin, signal }: ConvertContext): Promise<Converter> {
  const { basename, dirname } = getBuiltin("path");
  const isStdin = file === "-";
  const source = isStdin ? stdin.pipeThrough(new TransformStream(), { signal }) : file;
  const maxBytes = /\.(?:jpe?g|png|gif|svg)$/i.test(file) ? MAX_IMAGE_BYTES : MAX_TEXT_BYTES;
  const input = await readLimited(source, maxBytes).catch((cause) => {
    throw new Error(`Cannot read ${file}: ${formatError(cause)}`, { cause });
  });
  const name = isStdin ? undefined : basename(file);
  return (options) => convertToPdf(input, { ...options, name, baseDirectory: dirname(file) });
}

async function prepareBook(
  out: string,
  { args: { files }, options }: ConvertContext,
): Promise<Converter> {
  const other = files.find((file) => !/\.(?:md|markdown|mdown|mkd)$/i.test(file));
  if (other !== undefined || options.format === "text") {
    throw new UsageError(`A book takes only Markdown files, received ${other ?? "--format text"}`);
  }
  const { readBook } = await import("./_book.ts");
  const { baseDirectory, paths, chapters } = await readBook(
    files,
    MAX_TEXT_BYTES,
    options.encoding,
  );
  await protectInputs("The PDF", out, paths);
  return ({ format: _format, encoding: _encoding, ...bookOptions }) =>
    convertMarkdown(chapters, { ...bookOptions, baseDirectory, toc: true });
}

export async function runConvert(context: ConvertContext): Promise<void> {
  const { args: { files }, options: { out: outFlag, font, size, ...flags }, signal } = context;
  const file = files[0]!;
  if (file === "-" && outFlag === undefined) throw new UsageError("Standard input needs --out");
  if (files.length > 1 && outFlag === undefined) throw new UsageError("Several files need --out");
  const out = outFlag ?? `${file.replace(/(?<=[^/\\])\.[^./\\]+$/, "")}.pdf`;
  await protectInputs("The PDF", out, [...files, ...font]);
  const isBook = files.length > 1 || (/(?:^|[/\\])SUMMARY\.md$/.test(file) && !flags.format);
  const convert = await (isBook ? prepareBook(out, context) : prepareFile(file, context));
  const skipped: Skipped[] = [];
  let pageCount = 0;
  const bytes = await convert({
    // An absent flag must not override the converter's default.
    ...Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined)),
    fonts: await loadFonts(font),
    size: (size.charAt(0).toUpperCase() + size.slice(1).toLowerCase()) as PageSize,
    landscape: flags.landscape || undefined,
    onSkipped: (item) => skipped.push(item),
    onProgress(count): void {
      pageCount = count;
    },
    signal,
  }).catch((error) => {
    throw translateError(files.length > 1 ? out : file, error);
  });
  await writePdf(out, [], context, () => Promise.resolve({ bytes, pageCount }));
  for (const line of formatDiagnostics(skipped)) context.printError(toPrintable(line));
}
