// The pixel formats, and their data on the way to and from a device.
import { formatValue } from "../../_internal/format_value.ts";
import type { ImageFormat } from "../image.ts";
import type { ImageShape } from "./_interface.ts";

/** The channels of a pixel, and the bytes of each on the device. */
const FORMATS: Record<ImageFormat, [channels: number, bytes: number]> = {
  rgba8: [4, 1],
  r8: [1, 1],
  rgba8uint: [4, 1],
  r32float: [1, 4],
  rgba16float: [4, 2],
  rgba32float: [4, 4],
};

export const PIXEL_FORMATS = Object.keys(FORMATS) as ImageFormat[];

/** The formats whose channels a kernel sees as floats. */
export const FLOAT_SAMPLED_FORMATS: ImageFormat[] = PIXEL_FORMATS.filter((name) =>
  name !== "rgba8uint"
);

/** From here on, a number rounds to a 16-bit infinity. */
const HALF_OVERFLOW = 65520;

export function getImageBytes({ width, height, format }: ImageShape): number {
  const [channels, bytes] = FORMATS[format];
  return width * height * channels * bytes;
}

/** Checks a user's pixels, and gives them as the device stores them. */
export function encodePixels(
  { width, height, format }: ImageShape,
  data: unknown,
): ArrayBufferView {
  const [channels, bytes] = FORMATS[format];
  const classes = bytes === 1 ? [Uint8Array, Uint8ClampedArray] : [Float32Array];
  if (!classes.some((type) => data instanceof type)) {
    throw new TypeError(
      `Cannot write the image: its data is ${classes[0]!.name}, not ${formatValue(data)}`,
    );
  }
  const pixels = data as Uint8Array | Float32Array;
  if (pixels.length !== width * height * channels) {
    throw new RangeError(
      `Cannot write the image: ${width} by ${height} pixels of ${format} are ` +
        `${width * height * channels} ${bytes === 1 ? "bytes" : "floats"}, and the data has ` +
        `${pixels.length}`,
    );
  }
  if (format !== "rgba16float") return pixels;
  for (const value of pixels) {
    if (Math.abs(value) < HALF_OVERFLOW || !Number.isFinite(value)) continue;
    throw new RangeError(
      `Cannot write the image: ${value} is too large for rgba16float; use rgba32float`,
    );
  }
  return new Float16Array(pixels);
}

export function decodePixels(
  format: ImageFormat,
  buffer: ArrayBuffer,
): Uint8Array<ArrayBuffer> | Float32Array<ArrayBuffer> {
  if (format === "rgba16float") return new Float32Array(new Float16Array(buffer));
  return FORMATS[format][1] === 1 ? new Uint8Array(buffer) : new Float32Array(buffer);
}
