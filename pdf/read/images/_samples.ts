// Decodes the samples of an image to 8-bit pixels, with its mask as alpha.
import { decodeStream } from "../../syntax/filters/_decode.ts";
import {
  createDamageError,
  createLimitError,
  type Dict,
  type Stream,
} from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { readColorSpace } from "./_color_spaces.ts";
import { findImageCodec } from "./_containers.ts";

export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

/** Returns the pixels, and their alpha if the image has a color key. */
function decodeColors(store: Store, image: Stream, resources: Dict | undefined): [Pixels, Pixels?] {
  const { dict } = image;
  const width = store.number(dict.get("Width")) ?? 0;
  const height = store.number(dict.get("Height")) ?? 0;
  const isStencil = store.resolve(dict.get("ImageMask")) === true;
  const bits = isStencil ? 1 : store.number(dict.get("BitsPerComponent")) ?? 8;
  if (
    ![width, height].every((side) => Number.isInteger(side) && side > 0) ||
    ![1, 2, 4, 8, 16].includes(bits)
  ) {
    throw createDamageError("an image has an invalid size or bit depth");
  }
  const space = readColorSpace(store, isStencil ? "G" : dict.get("ColorSpace"), resources);
  const { maxInflatedBytes } = store.limits;
  if (width * height * space.channelCount > maxInflatedBytes) {
    throw createLimitError(`an image holds over ${maxInflatedBytes} bytes`, "maxInflatedBytes");
  }
  const components = new Float64Array(space.ranges.length / 2);
  const stride = Math.ceil(width * components.length * bits / 8);
  const samples = decodeStream(store, image);
  if (samples.length < stride * height) throw createDamageError("an image's data is truncated");
  const maxSample = 2 ** bits - 1;
  const ranges = store.numbers(dict.get("Decode"), space.ranges.length) ??
    (space.isIndexed ? [0, maxSample] : space.ranges);
  const colorKey = store.numbers(dict.get("Mask"), space.ranges.length);
  const data = new Uint8ClampedArray(width * height * space.channelCount);
  const alpha = colorKey && new Uint8ClampedArray(width * height);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0, bit = 0; x < width; x++, pixel++) {
      for (let i = 0; i < components.length; i++, bit += bits) {
        const offset = y * stride + (bit >>> 3);
        const sample = bits === 16
          ? samples[offset]! << 8 | samples[offset + 1]!
          : samples[offset]! >> (8 - bits - (bit & 7)) & maxSample;
        components[i] = ranges[2 * i]! + sample * (ranges[2 * i + 1]! - ranges[2 * i]!) / maxSample;
        if (alpha && (sample < colorKey[2 * i]! || sample > colorKey[2 * i + 1]!)) {
          alpha[pixel] = 255;
        }
      }
      space.convert(components, data, pixel * space.channelCount);
    }
  }
  return [{ width, height, data }, alpha && { width, height, data: alpha }];
}

function decodeMask(store: Store, { dict }: Stream): Pixels | undefined {
  const softMask = store.stream(dict.get("SMask"));
  const mask = softMask ?? store.stream(dict.get("Mask"));
  if (!mask || findImageCodec(store, mask)) return undefined;
  const [pixels] = decodeColors(store, mask, undefined);
  // A stencil paints where its samples are 0.
  return softMask ? pixels : { ...pixels, data: pixels.data.map((value) => 255 - value) };
}

export function decodePixels(store: Store, image: Stream, resources: Dict | undefined): Pixels {
  const [colors, keyedAlpha] = decodeColors(store, image, resources);
  const alpha = decodeMask(store, image) ?? keyedAlpha;
  if (!alpha) return colors;
  const { width, height } = colors;
  const channelCount = colors.data.length / (width * height);
  const data = new Uint8ClampedArray(width * height * (channelCount + 1));
  for (let y = 0, from = 0, to = 0; y < height; y++) {
    const alphaRow = Math.floor(y * alpha.height / height) * alpha.width;
    for (let x = 0; x < width; x++) {
      for (let i = 0; i < channelCount; i++) data[to++] = colors.data[from++]!;
      data[to++] = alpha.data[alphaRow + Math.floor(x * alpha.width / width)]!;
    }
  }
  return { width, height, data };
}
