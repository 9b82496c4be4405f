// Compares our drawing of SVG files with librsvg's.
import { Buffer } from "node:buffer";
import { PNG } from "pngjs";
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand } from "../../_testing/process.ts";
import { requireProgram } from "../../_testing/requirements.ts";
import { loadImage, PdfDocument } from "../mod.ts";
import { checkWithQpdf, readers, runReader } from "./readers.ts";

export const svgRenderers = [...readers, requireProgram("rsvg-convert", "librsvg2-bin")];
/** The longer side of an image, in pixels. */
const SIDE = 256;
/** Pixels are compared in squares of this side, since renderers smooth edges differently. */
const BLOCK = 4;
/** Out of 255. */
const VISIBLE = 40;
/** Two images match if at most this fraction of their blocks differ visibly. */
export const SAME = 0.005;

function difference(a, b) {
  let different = 0;
  let all = 0;
  for (let top = 0; top + BLOCK <= Math.min(a.height, b.height); top += BLOCK) {
    for (let left = 0; left + BLOCK <= Math.min(a.width, b.width); left += BLOCK, all++) {
      const sums = [0, 0, 0];
      for (let i = 0; i < BLOCK * BLOCK * 3; i++) {
        const x = left + i % BLOCK;
        const y = top + (i / BLOCK | 0) % BLOCK;
        const channel = i / BLOCK ** 2 | 0;
        sums[channel] += a.data[(y * a.width + x) * 4 + channel] -
          b.data[(y * b.width + x) * 4 + channel];
      }
      if (sums.some((sum) => Math.abs(sum) / BLOCK ** 2 > VISIBLE)) different++;
    }
  }
  return different / all;
}

/** Returns for each SVG the differing fraction, the skipped features, and both images. */
export async function compareWithLibrsvg(
  sources: (string | Uint8Array)[],
  renderer = "mupdf",
  side = SIDE,
) {
  const doc = new PdfDocument();
  const results = [];
  for (const source of sources) {
    const skipped = [];
    const image = await loadImage(Buffer.from(source), {
      onSkipped: (s) => skipped.push(s.source),
    });
    const k = side / Math.max(image.width, image.height);
    const [width, height] = [image.width, image.height].map((n) => Math.max(8, Math.round(n * k)));
    doc.addPage({ size: [width, height] }).image(image, { x: 0, y: 0, width, height });
    const args = ["-b", "white", "-w", `${width}`, "-h", `${height}`];
    const { bytes } = await runCommand("rsvg-convert", args, { stdin: source });
    results.push({ skipped, theirs: PNG.sync.read(Buffer.from(bytes)) });
  }
  using dir = createTempDirectory();
  const pdf = await checkWithQpdf(await doc.save());
  if (renderer === "poppler") {
    await runReader(pdf, "pdftoppm", "-r", "72", "-png", "@", dir.join("p"));
  } else {
    await runReader(pdf, "mutool", "draw", "-q", "-r", "72", "-o", dir.join("p-%05d.png"), "@");
  }
  return [...Deno.readDirSync(dir.path)].map(({ name }) => name).sort().map((name, i) => {
    const ours = PNG.sync.read(Buffer.from(Deno.readFileSync(dir.join(name))));
    return { ...results[i], ours, difference: difference(ours, results[i].theirs) };
  });
}
