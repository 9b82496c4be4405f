import { GifReader } from "omggif";
import { getErrorMessage } from "../../_internal/format_value.ts";
import { deflate } from "../syntax/filters/_flate.ts";
import { name } from "../syntax/objects/values.ts";
import {
  createDataView,
  type DecodedImage,
  InvalidImageError,
  type Raster,
  validatePixelCount,
} from "./_image_xobject.ts";

function extractPlane(rgba: Uint8Array, first: number, count: number): Raster {
  const samples = new Uint8Array(rgba.length / 4 * count);
  for (let from = first, to = 0; from < rgba.length; from += 4) {
    for (let i = 0; i < count; i++) samples[to++] = rgba[from + i]!;
  }
  const ColorSpace = name(count === 3 ? "DeviceRGB" : "DeviceGray");
  return {
    data: deflate(samples, 6),
    dictionary: { ColorSpace, BitsPerComponent: 8, Filter: name("FlateDecode") },
  };
}

/** Reads the first frame. */
export function readGif(bytes: Uint8Array, maxPixels: number): DecodedImage {
  if (bytes.length < 13) {
    throw new InvalidImageError(`the GIF is truncated at ${bytes.length} bytes`);
  }
  const width = createDataView(bytes).getUint16(6, true);
  const height = createDataView(bytes).getUint16(8, true);
  validatePixelCount(width, height, maxPixels);
  const rgba = new Uint8Array(width * height * 4);
  try {
    const reader = new GifReader(bytes);
    if (reader.numFrames() === 0) throw new Error("it has no frame");
    const frame = reader.frameInfo(0);
    if (frame.x + frame.width > width || frame.y + frame.height > height) {
      throw new Error("its first frame is out of bounds");
    }
    if (frame.data_offset + frame.data_length > bytes.length) throw new Error("it is truncated");
    reader.decodeAndBlitFrameRGBA(0, rgba);
  } catch (cause) {
    throw new InvalidImageError(`the GIF is damaged: ${getErrorMessage(cause)}`, { cause });
  }
  let opaque = true;
  for (let i = 3; i < rgba.length; i += 4) {
    if (rgba[i] !== 0) continue;
    opaque = false;
    // Readers interpolate transparent pixels into their neighbors, so they are made white.
    rgba.fill(255, i - 3, i);
  }
  const alpha = opaque ? undefined : extractPlane(rgba, 3, 1);
  return { width, height, orientation: 1, ...extractPlane(rgba, 0, 3), alpha };
}
