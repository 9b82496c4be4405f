// How the subcommands of `plinth pdf` open files, pick pages, and write their results.
import { type BaseContext, toPrintable, UsageError } from "@plinth/std/cli";
import {
  loadFont,
  MissingGlyphError,
  type OpenedPdf,
  openPdf,
  type OpenPdfOptions,
  type PdfFont,
  PdfReadError,
  systemFonts,
} from "@plinth/std/pdf";
import { askNewPassphrase, askUntilOpen } from "../shared/_passphrases.ts";
import { readLimited } from "../../_internal/files/read_file.ts";
import { formatError, isInterruption } from "../shared/_errors.ts";
import { formatCount } from "../shared/_format.ts";
import { isAnyOfFiles } from "../shared/_paths.ts";

const MAX_BYTES = 2 ** 30;
const MAX_FONT_BYTES = 2 ** 28;

export interface OpenFlags {
  readonly passphrase?: string;
  readonly maxBytes?: number;
  readonly maxInflatedBytes?: number;
  readonly maxObjects?: number;
  readonly maxDepth?: number;
  readonly encrypt?: boolean;
  readonly decrypt?: boolean;
  readonly invalidateSignatures?: boolean;
  readonly dropConformance?: boolean;
}

export interface EditFlags {
  readonly font: readonly string[];
  readonly out?: string;
  readonly inPlace: boolean;
}

export type PdfContext<Args, Options> = BaseContext & {
  readonly args: Args;
  readonly options: OpenFlags & Options;
};

/** Runs `action`, and names the file in its error. `variable` holds the file's password. */
export async function withFileName<T>(
  path: string,
  action: () => T | Promise<T>,
  variable = "PLINTH_PASSPHRASE",
): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    if (isInterruption(cause)) throw cause;
    const hints: Partial<Record<PdfReadError["reason"], string>> = {
      "wrong-password": `; give the right one in ${variable}`,
      "password-needed": ` in ${variable}`,
    };
    const hint = (cause instanceof PdfReadError && hints[cause.reason]) || "";
    const name = path === "-" ? "Standard input" : path;
    throw new Error(`${name}: ${formatError(cause)}${hint}`, { cause });
  }
}

export function loadFonts(paths: readonly string[]): Promise<PdfFont[]> {
  return Promise.all(paths.map(async (path) => {
    try {
      return await loadFont(await readLimited(path, MAX_FONT_BYTES));
    } catch (cause) {
      throw new Error(`Cannot load the font ${path}: ${formatError(cause)}`, { cause });
    }
  }));
}

export function getLimits(options: OpenFlags): OpenPdfOptions {
  const { maxBytes = MAX_BYTES, maxInflatedBytes, maxObjects, maxDepth } = options;
  return { maxBytes, maxInflatedBytes, maxObjects, maxDepth, copy: false };
}

/** An in-place edit may run twice, and a stream can be read only once. */
const stdinContents = new WeakMap<ReadableStream<Uint8Array>, Promise<Uint8Array>>();

export function readPdf(path: string, run: PdfContext<unknown, unknown>): Promise<Uint8Array> {
  const { maxBytes = MAX_BYTES } = run.options;
  const readSource = (source: string | ReadableStream<Uint8Array>): Promise<Uint8Array> =>
    readLimited(source, maxBytes, "maxBytes");
  return withFileName(
    path,
    () =>
      path === "-" ? stdinContents.getOrInsertComputed(run.stdin, readSource) : readSource(path),
  );
}

/** The passwords entered in each run, so that files that share one need one prompt. */
const typedPasswords = new WeakMap<OpenFlags, { opened: Set<string>; chosen?: string }>();

function getTypedPasswords(
  { options }: PdfContext<unknown, unknown>,
): { opened: Set<string>; chosen?: string } {
  return typedPasswords.getOrInsert(options, { opened: new Set() });
}

function isLocked(error: unknown): boolean {
  return error instanceof PdfReadError && error.reason.includes("password");
}

/** Opens a file with `password`. If it is wrong and `mayAsk` is set, prompts for another. */
export async function unlockPdf<T>(
  path: string,
  run: PdfContext<unknown, unknown>,
  open: (password: string | undefined) => Promise<T>,
  password: string | undefined = run.options.passphrase,
  mayAsk: boolean = password === undefined,
): Promise<T> {
  const { opened } = getTypedPasswords(run);
  let firstError: unknown;
  for (const known of [password, ...opened]) {
    try {
      return await open(known);
    } catch (error) {
      if (!isLocked(error)) throw error;
      firstError ??= error;
    }
  }
  if (!mayAsk || !run.ask.available) throw firstError;
  return await askUntilOpen(run.ask, `Password of ${path}:`, async (answer) => {
    const result = await open(answer);
    opened.add(answer);
    return result;
  }, isLocked);
}

export async function openFile(
  path: string,
  run: PdfContext<unknown, unknown>,
): Promise<OpenedPdf> {
  const { passphrase, encrypt } = run.options;
  if (encrypt && !passphrase && !run.ask.available) {
    throw new UsageError("--encrypt needs a password in PLINTH_PASSPHRASE");
  }
  const bytes = await readPdf(path, run);
  const limits = getLimits(run.options);
  return await withFileName(
    path,
    () => unlockPdf(path, run, (password) => openPdf(bytes, { password, ...limits })),
  );
}

/** Returns the page numbers that ranges such as `1-3,7,9-` stand for. A range may run backwards. */
export function parsePageRanges(file: OpenedPdf, ranges = "1-"): number[] {
  const { length } = file.pages;
  return ranges.split(",").flatMap((range) => {
    const match = /^(?=.)(\d*|last)(?:[-–](\d*|last))?$/.exec(range.replaceAll(" ", ""));
    if (!match) {
      throw new UsageError(
        `${JSON.stringify(ranges)} are no pages; write them as 1-3,7 or 5- or last`,
      );
    }
    const [first, last] = [match[1] || "1", match[2] ?? match[1]!].map((end) => {
      const page = end === "" || end === "last" ? length : Number(end);
      if (page >= 1 && page <= length) return page;
      throw new RangeError(`there is no page ${end}: it has ${formatCount(length, "page")}`);
    }) as [number, number];
    const step = Math.sign(last - first);
    return Array.from({ length: Math.abs(last - first) + 1 }, (_, i) => first + i * step);
  });
}

export function isSigned(file: OpenedPdf): boolean {
  return file.fields.some(({ type, value }) => type === "signature" && value === true);
}

/** Returns the output path for an edit of `path`. */
export function getOutputPath(path: string, options: EditFlags): string {
  if (options.out !== undefined) return options.out;
  if (options.inPlace && path !== "-") return path;
  throw new UsageError(`Name the new file with --out${path === "-" ? "" : ", or pass --in-place"}`);
}

/**
 * Runs `draw` with the given fonts, and adds the system's if those lack a character, or if `file`
 * claims a standard, all of which require embedded fonts.
 */
export async function drawWithFonts(
  file: OpenedPdf,
  text: string,
  paths: readonly string[],
  draw: (fonts: PdfFont[]) => void,
): Promise<void> {
  const userFonts = await loadFonts(paths);
  if (file.conformance.length === 0) {
    try {
      return draw(userFonts);
    } catch (error) {
      if (!(error instanceof MissingGlyphError)) throw error;
    }
  }
  const installed = [(await systemFonts(text)).regular].flat();
  draw([...userFonts, ...installed.filter((font) => typeof font !== "string")]);
}

export interface PdfOutput {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly pageCount: number;
}

/** `path` names the file in errors. */
export async function serializePdf(
  file: OpenedPdf,
  path: string,
  run: PdfContext<unknown, unknown>,
): Promise<PdfOutput> {
  const { encrypt, decrypt, passphrase, invalidateSignatures, dropConformance } = run.options;
  let password: string | null | undefined = decrypt ? null : undefined;
  if (encrypt) {
    password = passphrase ||
      (getTypedPasswords(run).chosen ??= await askNewPassphrase(run.ask, "New password:"));
  }
  const bytes = await withFileName(
    path,
    () => file.save({ password, invalidateSignatures, dropConformance }),
  );
  return { bytes, pageCount: file.pages.length };
}

/**
 * Writes the result of `produce`, which reads `inputs`, to `out`. If `out` is one of them, it is
 * locked from the read to the write, so that concurrent edits all survive.
 */
export async function writePdf(
  out: string,
  inputs: readonly string[],
  run: BaseContext,
  produce: () => Promise<PdfOutput>,
): Promise<void> {
  const { parseDescriptorPath, updateFile, writeFileAtomic } = await import(
    "../../_internal/files/write_file.ts"
  );
  let output: PdfOutput | undefined;
  if (await isAnyOfFiles(out, inputs)) {
    let produceError: unknown;
    await withFileName(out, () =>
      updateFile(out, async () => {
        // An error of `produce` already names its file.
        output = await produce().catch((error) => void (produceError = error));
        return output?.bytes;
      }, { signal: run.signal }));
    if (!output) throw produceError;
  } else {
    output = await produce();
    const { bytes } = output;
    if (out === "-" || parseDescriptorPath(out) === 1) {
      return await ReadableStream.from([bytes]).pipeTo(run.stdout, { preventClose: true });
    }
    await withFileName(out, () => writeFileAtomic(out, bytes));
  }
  if (parseDescriptorPath(out) === 1) return;
  run.print(`Wrote ${toPrintable(out)} (${formatCount(output.pageCount, "page")})`);
}
