import { throwInvalidArgument } from "../../_internal/validation.ts";
import type { Matrix } from "../_matrix.ts";
import { name, type PdfDictionary, type PdfRef } from "../syntax/objects/values.ts";
import type { PdfWriter } from "../syntax/writer/writer.ts";
import type { PdfImage } from "./image.ts";

/** Samples, compressed as the file will hold them. */
export interface Raster {
  readonly dictionary: PdfDictionary;
  readonly data: Uint8Array;
}

export interface DecodedImage extends Raster {
  /** As stored, before the orientation is applied. */
  readonly width: number;
  readonly height: number;
  /** EXIF's, from 1 to 8. */
  readonly orientation: number;
  readonly alpha?: Raster;
  /** A color profile, and the number of its components. */
  readonly profile?: { data: Uint8Array; components: number };
}

/** A drawing, with its size in pixels. */
export interface VectorImage {
  readonly width: number;
  readonly height: number;
  readonly orientationMatrix: Matrix;
  /** Writes it as a form XObject. */
  write(writer: PdfWriter): PdfRef;
}

export type ImageXObject = (DecodedImage | VectorImage) & {
  /** Equal for equal files. */
  readonly digest: string;
  /** Maps the XObject to the unit square, with its orientation applied. */
  readonly orientationMatrix: Matrix;
};

/** As in CSS, where a pixel is 1/96 of an inch. */
export const POINTS_PER_PIXEL = 0.75;

const imageXObjects = new WeakMap<PdfImage, ImageXObject>();

export function getOrientedSize(image: ImageXObject): PdfImage {
  const { width, height } = image;
  return "orientation" in image && image.orientation > 4
    ? { width: height, height: width }
    : { width, height };
}

/** Returns a public image for `xObject`, with this default size. */
export function createPdfImage(xObject: ImageXObject, { width, height }: PdfImage): PdfImage {
  const image = Object.freeze({ width, height });
  imageXObjects.set(image, xObject);
  return image;
}

export function getImageXObject(image: PdfImage): ImageXObject {
  const xObject = imageXObjects.get(image);
  if (xObject) return xObject;
  throwInvalidArgument("draw image", "image", "the awaited result of loadImage", image, TypeError);
}

export function writeImage(writer: PdfWriter, image: DecodedImage | VectorImage): PdfRef {
  if ("write" in image) return image.write(writer);
  const { alpha, profile } = image;
  const common = { Subtype: name("Image"), Width: image.width, Height: image.height };
  const SMask = alpha &&
    writer.stream({ ...common, ...alpha.dictionary }, alpha.data);
  const ColorSpace = profile
    ? [name("ICCBased"), writer.stream({ N: profile.components }, profile.data)]
    : image.dictionary.ColorSpace;
  return writer.stream({ ...common, ...image.dictionary, ColorSpace, SMask }, image.data);
}

export class InvalidImageError extends TypeError {
  readonly code = "ERR_INVALID_IMAGE";

  /** `detail` is the cause, as a clause. */
  constructor(readonly detail: string, options?: ErrorOptions) {
    super(`Cannot load the image: ${detail}`, options);
  }
}

export function validatePixelCount(width: number, height: number, maxPixels: number): void {
  if (width === 0 || height === 0) {
    throw new InvalidImageError(`its size is ${width} by ${height} pixels`);
  }
  if (width * height <= maxPixels) return;
  throw new RangeError(
    `Cannot load the image: ${width} by ${height} pixels exceeds the limit of ` +
      `${maxPixels}; scale it down, or raise \`maxPixels\``,
  );
}

/**
 * Returns the profile if it is complete and has `components` components. Readers reject any other.
 */
export function parseIccProfile(data: Uint8Array, components: number): DecodedImage["profile"] {
  if (data.length < 132 || createDataView(data).getUint32(0) > data.length) {
    return undefined;
  }
  const space = components === 1 ? "GRAY" : components === 3 ? "RGB " : "CMYK";
  const fits = readAscii(data, 16, 4) === space && readAscii(data, 36, 4) === "acsp";
  return fits ? { data, components } : undefined;
}

export function createDataView(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function readAscii(bytes: Uint8Array, start: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(start, start + length));
}
