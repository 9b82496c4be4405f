// `plinth pdf stamp`.
import { toPrintable, UsageError } from "@plinth/std/cli";
import type { StampOptions } from "@plinth/std/pdf";
import { readLimited } from "../../_internal/files/read_file.ts";
import {
  type EditFlags,
  getOutputPath,
  loadFonts,
  openFile,
  parsePageRanges,
  type PdfContext,
  serializePdf,
  withFileName,
  writePdf,
} from "./_files.ts";

const MAX_IMAGE_BYTES = 2 ** 28;

type StampFlags =
  & EditFlags
  & Omit<StampOptions, "image" | "pages" | "font">
  & { image?: string; pages?: string };

export async function runStamp(run: PdfContext<{ file: string }, StampFlags>): Promise<void> {
  const { args: { file: path }, options, options: { image: imagePath } } = run;
  const { text, rotate, position, size, angle, color, opacity, under, dropConformance } = options;
  const out = getOutputPath(path, options);
  if (!text && imagePath === undefined && rotate === undefined) {
    throw new UsageError("Nothing to stamp; give --text, --image or --rotate");
  }
  const image = imagePath === undefined
    ? undefined
    : await withFileName(imagePath, () => readLimited(imagePath, MAX_IMAGE_BYTES));
  const font = await loadFonts(options.font);
  const style = { position, size, angle, color, opacity, under, font, dropConformance };
  const onSkipped: StampOptions["onSkipped"] = ({ source }) =>
    run.printError(toPrintable(`${imagePath}: left out ${JSON.stringify(source)}`));
  await writePdf(out, [path], run, async () => {
    const file = await openFile(path, run);
    const pages = await withFileName(path, () => parsePageRanges(file, options.pages));
    await file.stamp({ text, image, rotate, pages, onSkipped, ...style }).catch((error) =>
      withFileName(
        error.code === "ERR_INVALID_IMAGE" ? imagePath! : path,
        () => Promise.reject(error),
      )
    );
    return await serializePdf(file, path, run);
  });
}
