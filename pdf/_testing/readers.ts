// Independent readers of PDF, and the fonts that the tests use.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand } from "../../_testing/process.ts";
import { requireProgram, requireSystemFile } from "../../_testing/requirements.ts";
import { loadFont, PdfDocument } from "../mod.ts";

const FONT_DIRECTORY = "/usr/share/fonts";
export const FONT_FILES = {
  dejavu: `${FONT_DIRECTORY}/truetype/dejavu/DejaVuSans.ttf`,
  dejavuBold: `${FONT_DIRECTORY}/truetype/dejavu/DejaVuSans-Bold.ttf`,
  noto: `${FONT_DIRECTORY}/truetype/noto/NotoSans-Regular.ttf`,
  arabic: `${FONT_DIRECTORY}/truetype/noto/NotoNaskhArabic-Regular.ttf`,
  hebrew: `${FONT_DIRECTORY}/truetype/noto/NotoSansHebrew-Regular.ttf`,
  thai: `${FONT_DIRECTORY}/truetype/noto/NotoSansThai-Regular.ttf`,
  devanagari: `${FONT_DIRECTORY}/truetype/noto/NotoSansDevanagari-Regular.ttf`,
  cjk: `${FONT_DIRECTORY}/opentype/noto/NotoSansCJK-Regular.ttc`,
  cjkTrueType: `${FONT_DIRECTORY}/truetype/droid/DroidSansFallbackFull.ttf`,
  cff: `${FONT_DIRECTORY}/opentype/urw-base35/P052-Roman.otf`,
};

export const readers = [
  requireProgram("qpdf"),
  requireProgram("pdftotext", "poppler-utils"),
  requireProgram("mutool", "mupdf-tools"),
  requireSystemFile(FONT_FILES.cff, "fonts-urw-base35"),
];
export const fonts = [
  ...readers,
  requireSystemFile(FONT_FILES.dejavu, "fonts-dejavu-core"),
  requireSystemFile(FONT_FILES.noto, "fonts-noto-core"),
  requireSystemFile(FONT_FILES.cjk, "fonts-noto-cjk"),
];
export const RENDERERS = ["poppler", "mupdf"];

const loaded = new Map();
export function loadTestFont(name: keyof typeof FONT_FILES) {
  if (!loaded.has(name)) {
    loaded.set(name, loadFont(Deno.readFileSync(FONT_FILES[name])));
  }
  return loaded.get(name);
}

/** Runs a reader, for which `@` stands for the file. A warning fails the test. */
export async function runReader(pdf: Uint8Array, reader: string, ...args: string[]) {
  using dir = createTempDirectory({ "file.pdf": pdf });
  const result = await runCommand(
    reader,
    args.map((arg) => arg === "@" ? dir.join("file.pdf") : arg),
  );
  // Debian builds MuPDF without color management, and it says so on every run.
  // Poppler remarks on a page without words.
  assert.equal(
    result.stderr.replace(/.*(ICC support|no word list|repeated \d+ times).*\n/g, ""),
    "",
  );
  assert.equal(result.code, 0, result.stdout);
  return result;
}

export async function checkWithQpdf(pdf: Uint8Array) {
  await runReader(pdf, "qpdf", "--check", "@");
  return pdf;
}

/** A checked file of one page, 200 by 100 points unless `options` differ. */
export async function drawPdf(draw, options = {}) {
  const doc = new PdfDocument({ size: [200, 100], ...options });
  draw(doc.addPage(), doc);
  return await checkWithQpdf(await doc.save());
}

/** Poppler's text of each page, without the direction marks that it adds. */
export async function extractPageTexts(pdf: Uint8Array, mode = ["-raw"]) {
  const { stdout } = await runReader(pdf, "pdftotext", ...mode, "@", "-");
  return stdout.replace(/[\u202a-\u202c]/g, "").split("\f").slice(0, -1).map((page) => page.trim());
}

export async function extractText(pdf: Uint8Array, mode?: string[]) {
  return (await extractPageTexts(pdf, mode)).join("\n");
}

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const unescape = (xml: string) =>
  xml.replace(
    /&(#?)(\w+);/g,
    (_, hash, id) => hash ? String.fromCodePoint(+`0${id}`) : ENTITIES[id],
  );

/** Each word with its box, as poppler finds them. */
export async function extractWords(pdf: Uint8Array) {
  const { stdout } = await runReader(pdf, "pdftotext", "-raw", "-bbox", "@", "-");
  return stdout.split("<page ").slice(1).flatMap((xml, i) =>
    [...xml.matchAll(/xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</g)].map((m) => (
      { page: i + 1, left: +m[1], top: +m[2], right: +m[3], bottom: +m[4], text: unescape(m[5]) }
    ))
  );
}

/** Each character with its origin, font and color, as MuPDF finds them. */
export async function extractCharacters(pdf: Uint8Array) {
  const { stdout } = await runReader(pdf, "mutool", "draw", "-q", "-F", "stext", "@");
  return [...stdout.matchAll(/<font name="(.*?)" size="(.*?)">(.*?)<\/font>/gs)]
    .flatMap((span) =>
      [...span[3].matchAll(/ x="(.*?)" y="(.*?)" color="(.*?)" c="(.*?)"/g)]
        .map((m) => (
          { font: span[1], size: +span[2], x: +m[1], y: +m[2], color: m[3], text: unescape(m[4]) }
        ))
    );
}

/** The first page in RGB, with `zoom` pixels to a point. */
export async function rasterize(pdf: Uint8Array, renderer = "poppler", zoom = 1) {
  const dpi = String(72 * zoom);
  const { bytes } = renderer === "poppler"
    ? await runReader(pdf, "pdftoppm", "-r", dpi, "-l", "1", "@")
    : await runReader(pdf, "mutool", "draw", "-q", "-r", dpi, "-F", "ppm", "-o", "-", "@", "1");
  const [header, width, height] = /^P6\s(\d+)\s(\d+)\s255\s/.exec(
    decodeLatin1(bytes.subarray(0, 30)),
  );
  const data = bytes.subarray(header.length);
  const getPixel = (x, y) => {
    const offset = (Math.floor(y * zoom) * +width + Math.floor(x * zoom)) * 3;
    return [...data.subarray(offset, offset + 3)];
  };
  /** The dark area within a box, in square points. */
  const getCoverage = (left = 0, top = 0, right = width / zoom, bottom = height / zoom) => {
    let sum = 0;
    for (let y = top * zoom; y < bottom * zoom; y++) {
      for (let x = left * zoom; x < right * zoom; x++) {
        sum += 255 - data[(y * width + x) * 3 + 1];
      }
    }
    return sum / 255 / zoom ** 2;
  };
  return { width: +width, height: +height, data, at: getPixel, getCoverage };
}

/** qpdf's view of the file: `pages`, `outlines`, and all `objects`. */
export async function readStructure(pdf: Uint8Array) {
  const json = JSON.parse((await runReader(pdf, "qpdf", "--json", "@")).stdout);
  const objects = Object.values(json.qpdf[1]).map((object) => object.value ?? object.stream.dict);
  return { ...json, objects };
}

export function decodeLatin1(bytes: Uint8Array) {
  return Buffer.from(bytes).toString("latin1");
}

export function assertNear(actual, expected, tolerance = 0.05, message = "") {
  const expectedValues = [expected].flat();
  const near = [actual].flat().every((value, i) =>
    Math.abs(value - expectedValues[i]) <= tolerance
  );
  assert.ok(
    near && [actual].flat().length === expectedValues.length,
    `${actual} is not ${expected} ${message}`,
  );
}
