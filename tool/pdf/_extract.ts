// `plinth pdf tables` and `plinth pdf images`.
import { mkdir } from "node:fs/promises";
import { toPrintable } from "@plinth/std/cli";
import { formatCsv, type PdfImageType } from "@plinth/std/pdf";
import { writeFileAtomic } from "../../_internal/files/write_file.ts";
import { formatCount } from "../shared/_format.ts";
import { protectInputs } from "../shared/_paths.ts";
import { openFile, parsePageRanges, type PdfContext, withFileName } from "./_files.ts";

type ExtractContext<Options> = PdfContext<
  { file: string },
  { pages?: string; out?: string } & Options
>;

const EXTENSIONS: Record<PdfImageType, string> = {
  "image/jpeg": "jpg",
  "image/png": "png",
  "image/jp2": "jp2",
  "image/tiff": "tif",
  "image/x-jbig2": "jb2",
};

export async function runTables(run: ExtractContext<{ json: boolean }>): Promise<void> {
  const { file: path } = run.args;
  const { json, out = "-" } = run.options;
  if (out !== "-") await protectInputs("The tables", out, [path]);
  const file = await openFile(path, run);
  const parts: string[] = [];
  for (const number of parsePageRanges(file, run.options.pages)) {
    for (const table of await withFileName(path, () => file.pages[number - 1]!.tables())) {
      parts.push(
        json ? `${JSON.stringify({ file: path, page: number, ...table })}\n` : formatCsv(table),
      );
    }
  }
  if (parts.length === 0) return run.printError(`${toPrintable(path)}: no table found`);
  const text = parts.join(json ? "" : "\n");
  if (out === "-") return run.print(text.slice(0, -1));
  await withFileName(out, () => writeFileAtomic(out, new TextEncoder().encode(text)));
}

export async function runImages(run: ExtractContext<unknown>): Promise<void> {
  const { file: path } = run.args;
  const file = await openFile(path, run);
  const stem = path === "-" ? "stdin" : path.replace(/\.pdf$/i, "");
  const directory = run.options.out ?? `${stem}-images`;
  let count = 0;
  for (const number of parsePageRanges(file, run.options.pages)) {
    const images = await withFileName(path, () => file.pages[number - 1]!.images());
    for (const [index, image] of images.entries()) {
      const page = String(number).padStart(String(file.pages.length).length, "0");
      const out = `${directory}/page-${page}-${index + 1}.${EXTENSIONS[image.type]}`;
      const bytes = await withFileName(path, () => image.bytes());
      await withFileName(out, async () => {
        await mkdir(directory, { recursive: true });
        await writeFileAtomic(out, bytes);
      });
      count++;
    }
  }
  if (count === 0) return run.printError(`${toPrintable(path)}: no image found`);
  run.print(`Wrote ${formatCount(count, "image")} to ${toPrintable(directory)}`);
}
