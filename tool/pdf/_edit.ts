// `plinth pdf merge`, `split` and `fill`.
import { toPrintable, UsageError } from "@plinth/std/cli";
import { mergePdfs, type OpenedPdf, type PdfField, type PdfFieldValue } from "@plinth/std/pdf";
import { getFileSystem } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import {
  drawWithFonts,
  type EditFlags,
  getOutputPath,
  isSigned,
  openFile,
  parsePageRanges,
  type PdfContext,
  type PdfOutput,
  serializePdf,
  withFileName,
  writePdf,
} from "./_files.ts";
import { readLimited } from "../../_internal/files/read_file.ts";
import { isAnyOfFiles, protectInputs } from "../shared/_paths.ts";

const MAX_DATA_BYTES = 16 << 20;
const CHECKBOX_VALUES: ReadonlyMap<string, boolean> = new Map([
  ...["true", "yes", "on", "1"].map((word) => [word, true] as const),
  ...["false", "no", "off", "0", ""].map((word) => [word, false] as const),
]);

/** Opens a file whose pages go into the new file `out`, for which none of its signatures holds. */
async function openSource(
  path: string,
  out: string | undefined,
  run: PdfContext<unknown, unknown>,
): Promise<OpenedPdf> {
  const file = await openFile(path, run);
  if (run.options.invalidateSignatures || !await withFileName(path, () => isSigned(file))) {
    return file;
  }
  if (out !== undefined && await isAnyOfFiles(out, [path])) {
    throw new Error(
      `${path}: it is signed, and the result has no signature; choose another --out, or pass --invalidate-signatures`,
    );
  }
  run.printError(`${toPrintable(path)}: it stays signed; the result is a new, unsigned file`);
  return file;
}

export async function runMerge(
  run: PdfContext<{ files: string[] }, { out: string; pages?: string }>,
): Promise<void> {
  const { out } = run.options;
  const inputs = await Promise.all(run.args.files.map(async (argument) => {
    const exists = await getFileSystem().stat(argument).then(() => true, () => false);
    const [, path = argument, ranges] = !exists && /^(.+):((?:[\d,–-]|last)+)$/.exec(argument) ||
      [];
    return { path, ranges: ranges ?? run.options.pages };
  }));
  await writePdf(out, inputs.map(({ path }) => path), run, async () => {
    const opened = new Map<string, OpenedPdf>();
    const sources = [];
    for (const { path, ranges } of inputs) {
      if (!opened.has(path)) opened.set(path, await openSource(path, out, run));
      const file = opened.get(path)!;
      sources.push({ file, pages: await withFileName(path, () => parsePageRanges(file, ranges)) });
    }
    const merged = await mergePdfs(sources).catch(async (error) => {
      // The error names the source that fails when it is merged alone.
      for (const [path, file] of opened) await withFileName(path, () => mergePdfs([file]));
      throw error;
    });
    return await serializePdf(merged, out, run);
  });
}

export async function runSplit(
  run: PdfContext<{ file: string }, { out?: string; pages?: string; every?: number }>,
): Promise<void> {
  const { args: { file: path }, options: { out, every = 1 } } = run;
  const isOne = out === "-" || /\.pdf$/i.test(out ?? "");
  if (every < 1) throw new UsageError(`Cannot split after every ${every} pages: give 1 or more`);
  if (isOne && (run.options.pages === undefined || run.options.every !== undefined)) {
    throw new UsageError(
      "One file takes --pages and no --every; for several, --out is a directory",
    );
  }
  const extractPages = async (file: OpenedPdf, pages: number[]): Promise<PdfOutput> =>
    serializePdf(await withFileName(path, () => mergePdfs([{ file, pages }])), path, run);
  const selectPages = (file: OpenedPdf): Promise<number[]> =>
    withFileName(path, () => parsePageRanges(file, run.options.pages));
  if (isOne) {
    return await writePdf(out!, [path], run, async () => {
      const file = await openSource(path, out, run);
      return await extractPages(file, await selectPages(file));
    });
  }
  const file = await openSource(path, undefined, run);
  const numbers = await selectPages(file);
  const { dirname, join, parse } = getBuiltin("path");
  const directory = out ?? dirname(path);
  await withFileName(
    directory,
    () => getBuiltin("fs").promises.mkdir(directory, { recursive: true }),
  );
  const padPageNumber = (page: number): string =>
    String(page).padStart(String(file.pages.length).length, "0");
  for (let offset = 0; offset < numbers.length; offset += every) {
    const pages = numbers.slice(offset, offset + every);
    const range = [...new Set([pages[0]!, pages.at(-1)!])].map(padPageNumber).join("-");
    const target = join(directory, `${path === "-" ? "page" : parse(path).name}-${range}.pdf`);
    await protectInputs("A part", target, [path]);
    await writePdf(target, [], run, () => extractPages(file, pages));
  }
}

function readFormData(path: string, stdin: ReadableStream<Uint8Array>): Promise<object> {
  return withFileName(path, async () => {
    const bytes = await readLimited(path === "-" ? stdin : path, MAX_DATA_BYTES);
    const { decodeText } = await import("@plinth/std/nlp");
    // A long number would lose digits, and a price its last zero.
    const data = JSON.parse(
      decodeText(bytes).text,
      (_, value: unknown, context?: { source: string }) =>
        typeof value === "number" ? context?.source ?? value : value,
    );
    if (typeof data === "object" && data !== null && !Array.isArray(data)) return data;
    throw new TypeError("it must hold one object, of values by name");
  });
}

/** A name may contain `=`, so the names of `fields` decide where each word is split. */
function parseFieldValues(
  words: string[],
  fields: readonly PdfField[],
): Record<string, PdfFieldValue> {
  const pairs = words.map((word) => {
    const field = fields.findLast(({ name }) => word.startsWith(`${name}=`));
    const offset = field?.name.length ?? word.indexOf("=");
    if (offset < 0) throw new UsageError(`${JSON.stringify(word)} sets no field; write NAME=VALUE`);
    return { field, name: word.slice(0, offset), text: word.slice(offset + 1) };
  });
  return Object.fromEntries(
    Map.groupBy(pairs, ({ name }) => name).entries().map(([name, input]) => {
      if (input.length > 1) return [name, input.map(({ text }) => text)];
      const { field, text } = input[0]!;
      if (field?.options?.includes(text)) return [name, text];
      if (field?.type === "checkbox") {
        return [name, CHECKBOX_VALUES.get(text.toLowerCase()) ?? text];
      }
      return [name, text === "" ? null : text];
    }),
  );
}

export async function runFill(
  run: PdfContext<
    { file: string; values: string[] },
    EditFlags & { data?: string; flatten: boolean }
  >,
): Promise<void> {
  const { args: { file: path, values: words }, options: { data, flatten } } = run;
  const out = getOutputPath(path, run.options);
  if (words.length === 0 && data === undefined && !flatten) {
    throw new UsageError("Nothing to fill; give NAME=VALUE, --data or --flatten");
  }
  const dataValues = data === undefined ? {} : await readFormData(data, run.stdin);
  await writePdf(out, [path], run, async () => {
    const file = await openFile(path, run);
    await withFileName(path, async () => {
      const values = { ...dataValues, ...parseFieldValues(words, file.fields) };
      const shown = [
        Object.values(values),
        file.fields.map(({ value, options }) => [value, options]),
      ];
      await drawWithFonts(file, shown.flat(3).join(" "), run.options.font, (font) => {
        if (Object.keys(values).length > 0) file.fill(values, { font });
        if (flatten) file.flatten({ font });
      });
    });
    return await serializePdf(file, path, run);
  });
}
