// Creates the launcher icons, in every density, from one image.
import { getErrorMessage } from "../../_internal/format_value.ts";
import { readExifOrientation } from "../../_internal/exif.ts";
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import { encodePng } from "../../_internal/png/encode.ts";
import { type Bitmap, decodePng, MAX_MEGAPIXELS, PNG_MAGIC } from "./_png.ts";
import { DENSITIES, getIconPath } from "./_resources.ts";
import { createOptionError } from "./_settings.ts";

/** In dp. A launcher shows the middle 72 of a layer, and no mask cuts the circle of 66. */
const LEGACY_SIZE = 48, LAYER_SIZE = 108, SHOWN_SIZE = 72, SAFE_SIZE = 66;

function applyOrientation(image: Bitmap, orientation: number): Bitmap {
  if (orientation === 1) return image;
  const isTransposed = orientation > 4;
  const flipX = [2, 3, 7, 8].includes(orientation);
  const flipY = [3, 4, 6, 7].includes(orientation);
  const { width, height } = image;
  const source = new Uint32Array(image.data.buffer, image.data.byteOffset, width * height);
  const target = new Uint32Array(source.length);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const u = flipX ? width - 1 - x : x;
      const v = flipY ? height - 1 - y : y;
      target[isTransposed ? u * height + v : v * width + u] = source[y * width + x]!;
    }
  }
  const data = new Uint8Array(target.buffer);
  return isTransposed ? { width: height, height: width, data } : { width, height, data };
}

async function decodeImage(bytes: Uint8Array): Promise<Bitmap> {
  if (!(bytes instanceof Uint8Array)) throw new Error("expected a Uint8Array");
  const start = toLatin1(bytes.subarray(0, 8));
  if (start === PNG_MAGIC) {
    const image = decodePng(bytes);
    return applyOrientation(image, readExifOrientation(image.exif));
  }
  if (!start.startsWith("\xff\xd8")) throw new Error("it is neither; save it as a PNG");
  const { default: jpeg } = await import("jpeg-js");
  const image: Bitmap & { exifBuffer?: Uint8Array } = jpeg.decode(bytes, {
    useTArray: true,
    maxResolutionInMP: MAX_MEGAPIXELS,
    maxMemoryUsageInMB: 2048,
  });
  if (image.data.length === 0) throw new Error("the JPEG has no dimensions; save it as a PNG");
  // jpeg-js keeps one byte of the padding before the TIFF header.
  return applyOrientation(
    image,
    readExifOrientation(image.exifBuffer?.subarray(1) ?? new Uint8Array()),
  );
}

/** A white plinth on slate. */
function createDefaultIcon(): Bitmap {
  const size = 288;
  const unit = size / 24;
  const data = new Uint8Array(size * size * 4);
  const fill = (color: number[], left: number, top: number, bottom: number): void => {
    const row = Uint8Array.from({ length: (size - 2 * left * unit) * 4 }, (_, i) => color[i % 4]!);
    for (let y = top * unit; y < bottom * unit; y++) data.set(row, (y * size + left * unit) * 4);
  };
  fill([51, 65, 85, 255], 0, 0, 24);
  for (const [left, top, bottom] of [[7, 6, 8], [9, 9, 14], [7, 15, 16], [6, 16, 18]] as const) {
    fill([255, 255, 255, 255], left, top, bottom);
  }
  return { width: size, height: size, data };
}

/** For each output pixel, the first input pixel and the weights of a tent filter. */
function computeFilterTaps(from: number, to: number): [number, number[]][] {
  const radius = Math.max(1, from / to);
  return Array.from({ length: to }, (_, i) => {
    const center = (i + 0.5) * from / to - 0.5;
    const first = Math.max(0, Math.ceil(center - radius));
    const length = Math.min(from - 1, Math.floor(center + radius)) - first + 1;
    const weights = Array.from({ length }, (_, k) => radius - Math.abs(first + k - center));
    const sum = weights.reduce((a, b) => a + b);
    return [first, weights.map((weight) => weight / sum)];
  });
}

/** Resizes each row to `size`, and transposes the image. Colors are weighted by alpha. */
function resizeAndTranspose({ width, height, data }: Bitmap, size: number): Bitmap {
  const result = new Uint8Array(size * height * 4);
  const filter = computeFilterTaps(width, size);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < size; x++) {
      const weights = filter[x]![1];
      let r = 0, g = 0, b = 0, a = 0;
      for (
        let k = 0, offset = (y * width + filter[x]![0]) * 4;
        k < weights.length;
        k++, offset += 4
      ) {
        const weight = weights[k]! * data[offset + 3]!;
        r += data[offset]! * weight;
        g += data[offset + 1]! * weight;
        b += data[offset + 2]! * weight;
        a += weight;
      }
      if (a === 0) continue;
      const to = (x * height + y) * 4;
      result[to] = r / a + 0.5;
      result[to + 1] = g / a + 0.5;
      result[to + 2] = b / a + 0.5;
      result[to + 3] = a + 0.5;
    }
  }
  return { width: height, height: size, data: result };
}

/** Resizes an image so that its longer side is `side`. */
function resizeToFit(image: Bitmap, side: number): Bitmap {
  const scale = side / Math.max(image.width, image.height);
  const scaleLength = (length: number): number => Math.max(1, Math.round(length * scale));
  const narrowed = resizeAndTranspose(image, scaleLength(image.width));
  return resizeAndTranspose(narrowed, scaleLength(image.height));
}

/**
 * Centers an image in a square. With `bleed`, its edge pixels are extended to the square's edges.
 */
function centerInSquare({ width, height, data }: Bitmap, size: number, bleed: boolean): Bitmap {
  const source = new Uint32Array(data.buffer);
  const square = new Uint32Array(size * size);
  const left = size - width >> 1;
  const top = size - height >> 1;
  for (let y = 0; y < size; y++) {
    const v = Math.min(Math.max(y - top, 0), height - 1);
    if (!bleed && v !== y - top) continue;
    const row = source.subarray(v * width, (v + 1) * width);
    const start = y * size;
    if (bleed) {
      square.fill(row[0]!, start, start + left).fill(row.at(-1)!, start + left, start + size);
    }
    square.set(row, start + left);
  }
  return { width: size, height: size, data: new Uint8Array(square.buffer) };
}

/** Returns the diameter of the circle around all visible pixels, relative to the longer side. */
function measureBoundingCircle({ width, height, data }: Bitmap): number {
  let farthest = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (data[(y * width + x) * 4 + 3]! < 16) continue;
      farthest = Math.max(farthest, (2 * x + 1 - width) ** 2 + (2 * y + 1 - height) ** 2);
    }
  }
  return Math.sqrt(farthest) / Math.max(width, height);
}

export async function createIconFiles(
  icon: Uint8Array | undefined,
): Promise<[string, Uint8Array][]> {
  const original = icon === undefined
    ? createDefaultIcon()
    : await decodeImage(icon).catch((cause) => {
      throw createOptionError("icon", `must be a PNG or a JPEG: ${getErrorMessage(cause)}`, cause);
    });
  const largest = SHOWN_SIZE * DENSITIES.xxxhdpi / DENSITIES.mdpi;
  const image = Math.max(original.width, original.height) > largest
    ? resizeToFit(original, largest)
    : original;
  // An opaque square fills the launcher's shape. Anything else is shown whole, on the background.
  const isFullBleed = image.width === image.height &&
    image.data.every((value, i) => i % 4 < 3 || value === 255);
  const side = isFullBleed ? SHOWN_SIZE : SAFE_SIZE / Math.max(1, measureBoundingCircle(image));
  return Object.entries(DENSITIES).flatMap(([label, density]) => {
    const toPixels = (dp: number): number => Math.round(dp * density / DENSITIES.mdpi);
    const draw = (inner: number, outer: number): Uint8Array =>
      encodePng(centerInSquare(resizeToFit(image, toPixels(inner)), toPixels(outer), isFullBleed));
    return [
      [getIconPath(label, "icon"), draw(LEGACY_SIZE, LEGACY_SIZE)],
      [getIconPath(label, "icon_foreground"), draw(side, LAYER_SIZE)],
    ];
  });
}
