import { createSnapshot } from "../_internal/snapshot.ts";
import { type OptionNames, validateNumber, validateOptions } from "../_internal/validation.ts";
import { toBytes } from "./_arguments.ts";
import type { FontChoice, FontFamily } from "./fonts/font.ts";
import { ORIENTATION_MATRICES } from "./images/_orientation.ts";
import {
  createPdfImage,
  getOrientedSize,
  type ImageXObject,
  InvalidImageError,
  readAscii,
} from "./images/_image_xobject.ts";
import type { PdfImage, Skipped } from "./images/image.ts";

const ACTION = "load image";

/** Options of {@linkcode loadImage}. */
export interface LoadImageOptions {
  /** The maximum of width times height. Default: 120 million. */
  maxPixels?: number;
  /** The font of an SVG's text. Default: Helvetica, Times or Courier, by its `font-family`. */
  font?: FontChoice | FontFamily;
  /** Called once for each skipped feature of an SVG, such as filters. */
  onSkipped?: (skipped: Skipped) => void;
}

const LOAD_IMAGE_OPTIONS: OptionNames<LoadImageOptions> = {
  maxPixels: true,
  font: true,
  onSkipped: true,
};

const UNSUPPORTED_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^RIFF.{4}WEBP/s, "a WebP"],
  [/^.{4}ftyp/s, "an AVIF or HEIC"],
  [/^(II\*|MM.\*)/, "a TIFF"],
  [/^BM/, "a BMP"],
  [/^.\x8b/s, "a compressed"],
  [/^\s*<(!doctype )?html/i, "an HTML"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer"],
];
/** After a byte order mark of any encoding. */
const XML = /^[\xef\xbb\xbf\xfe\xff\0\s]*</;
const MAX_SVG_BYTES = 64 << 20;
/** The maximum depth of SVGs embedded in each other. */
const MAX_SVG_NESTING = 4;

const fontIds = new WeakMap<object, number>();
let fontCount = 0;

/** The same SVG with another font is another image. */
function getFontKey(font: unknown): string {
  return JSON.stringify(font ?? "", (_, value) => {
    if (typeof value?.has !== "function") return value;
    if (!fontIds.has(value)) fontIds.set(value, ++fontCount);
    return fontIds.get(value);
  });
}

async function decodeImage(
  bytes: Uint8Array,
  options: LoadImageOptions,
  depth: number,
): Promise<ImageXObject> {
  const maxPixels = validateNumber(ACTION, "maxPixels", options.maxPixels ?? 120e6, 1, Infinity);
  const header = readAscii(bytes, 0, 512);
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as BufferSource))
    .toBase64();
  const read = header.startsWith("\xff\xd8")
    ? (await import("./images/_jpeg.ts")).readJpeg
    : header.startsWith("\x89PNG\r\n\x1a\n")
    ? (await import("./images/_png.ts")).readPng
    : header.startsWith("GIF8") && (await import("./images/_gif.ts")).readGif;
  if (read) {
    const decoded = read(bytes, maxPixels);
    return {
      ...decoded,
      digest,
      orientationMatrix: ORIENTATION_MATRICES[decoded.orientation - 1]!,
    };
  }
  const format = UNSUPPORTED_FORMATS.find(([pattern]) => pattern.test(header))?.[1];
  if (format) throw new InvalidImageError(`it is ${format} file; use a JPEG, PNG, GIF or SVG`);
  if (!XML.test(header)) {
    throw new InvalidImageError(
      bytes.length === 0 ? "the file is empty" : "it is neither a JPEG nor a PNG, GIF or SVG",
    );
  }
  if (bytes.length > MAX_SVG_BYTES || depth > MAX_SVG_NESTING) {
    throw new RangeError(
      "Cannot load the image: an SVG must have at most 64 MiB, and embed others at most " +
        `${MAX_SVG_NESTING} deep`,
    );
  }
  const { readSvg } = await import("./svg/_svg.ts");
  const { font, onSkipped } = options;
  const loadEmbedded = (inner: Uint8Array): Promise<ImageXObject> =>
    decodeImage(inner, options, depth + 1);
  return {
    ...await readSvg(bytes, { font, onSkipped, embedded: loadEmbedded }),
    digest: digest + getFontKey(font),
  };
}

/**
 * Loads a JPEG, a PNG, the first frame of a GIF, or an SVG, which stays vectors and text.
 *
 * @param bytes The contents of the file, which are copied.
 * @throws {TypeError} If the file is damaged or unsupported (`code` is `ERR_INVALID_IMAGE`).
 * @throws {RangeError} If it exceeds `maxPixels` or a limit for SVG.
 */
export async function loadImage(
  bytes: Uint8Array | ArrayBuffer,
  options: LoadImageOptions = {},
): Promise<PdfImage> {
  validateOptions(ACTION, options, LOAD_IMAGE_OPTIONS);
  const xObject = await decodeImage(
    new Uint8Array(toBytes(ACTION, bytes)),
    createSnapshot(options),
    0,
  );
  return createPdfImage(xObject, getOrientedSize(xObject));
}
