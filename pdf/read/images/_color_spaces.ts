// Converts the colors of an image to gray or RGB. ICC profiles and tint functions are not applied.
import { decodeStream } from "../../syntax/filters/_decode.ts";
import { createDamageError, type Dict, type Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";

const MAX_NESTING = 4;

export interface ColorSpace {
  /** The minimum and maximum of each component, as in a `Decode` array. */
  readonly ranges: readonly number[];
  readonly channelCount: 1 | 3;
  readonly isIndexed?: boolean;
  /** Writes `channelCount` values from 0 to 255 at `offset`. */
  convert(components: Float64Array, output: Uint8ClampedArray, offset: number): void;
}

function createRanges(componentCount: number): number[] {
  return Array.from({ length: 2 * componentCount }, (_, index) => index % 2);
}

export function createDeviceSpace(componentCount: number): ColorSpace {
  const channelCount = componentCount === 1 ? 1 : 3;
  return {
    ranges: createRanges(componentCount),
    channelCount,
    convert(components, output, offset): void {
      for (let i = 0; i < channelCount; i++) {
        const value = components[i]!;
        output[offset + i] = 255 *
          (componentCount === 4 ? (1 - value) * (1 - components[3]!) : value);
      }
    },
  };
}

/** Each colorant is shown as black ink. */
function createTintSpace(componentCount: number): ColorSpace {
  return {
    ranges: createRanges(componentCount),
    channelCount: 1,
    convert(components, output, offset): void {
      output[offset] = components.reduce((light, tint) => light * (1 - tint), 255);
    },
  };
}

const XYZ_TO_SRGB = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
];

function createLabSpace(chromaRanges: number[]): ColorSpace {
  const linearize = (t: number): number => t > 6 / 29 ? t ** 3 : 108 / 841 * (t - 4 / 29);
  return {
    ranges: [0, 100, ...chromaRanges],
    channelCount: 3,
    convert(components, output, offset): void {
      const base = (components[0]! + 16) / 116;
      const x = 0.9505 * linearize(base + components[1]! / 500);
      const z = 1.089 * linearize(base - components[2]! / 200);
      for (const [i, row] of XYZ_TO_SRGB.entries()) {
        const light = row[0]! * x + row[1]! * linearize(base) + row[2]! * z;
        output[offset + i] = 255 *
          (light > 0.0031308 ? 1.055 * light ** (1 / 2.4) - 0.055 : 12.92 * light);
      }
    },
  };
}

function createIndexedSpace(base: ColorSpace, lookup: Uint8Array): ColorSpace {
  const { channelCount, ranges } = base;
  const components = new Float64Array(ranges.length / 2);
  const palette = new Uint8ClampedArray(256 * channelCount);
  for (let index = 0; index < 256; index++) {
    for (let i = 0; i < components.length; i++) {
      const fraction = (lookup[index * components.length + i] ?? 0) / 255;
      components[i] = ranges[2 * i]! + fraction * (ranges[2 * i + 1]! - ranges[2 * i]!);
    }
    base.convert(components, palette, index * channelCount);
  }
  return {
    ranges: [0, 255],
    channelCount,
    isIndexed: true,
    convert(components, output, offset): void {
      const start = Math.round(components[0]!) * channelCount;
      for (let i = 0; i < channelCount; i++) output[offset + i] = palette[start + i] ?? 0;
    },
  };
}

export function readColorSpace(
  store: Store,
  value: Value | undefined,
  resources: Dict | undefined,
  depth = 0,
): ColorSpace {
  const [family, first, , lookup] = store.toArray(value);
  const name = depth < MAX_NESTING ? store.name(family) ?? "" : undefined;
  switch (name) {
    case "":
    case "G":
    case "DeviceGray":
    case "CalGray":
      return createDeviceSpace(1);
    case "RGB":
    case "DeviceRGB":
    case "CalRGB":
      return createDeviceSpace(3);
    case "CMYK":
    case "DeviceCMYK":
      return createDeviceSpace(4);
    case "ICCBased": {
      const count = store.number(store.stream(first)?.dict.get("N"));
      return createDeviceSpace(count === 1 || count === 4 ? count : 3);
    }
    case "Lab":
      return createLabSpace(
        store.numbers(store.getPath(first, "Range"), 4) ?? [-100, 100, -100, 100],
      );
    case "Separation":
    case "DeviceN":
      return createTintSpace(Math.max(1, Math.min(32, store.toArray(first).length)));
    case "I":
    case "Indexed": {
      const stream = store.stream(lookup);
      const table = stream ? decodeStream(store, stream) : store.bytes(lookup);
      return createIndexedSpace(
        readColorSpace(store, first, resources, depth + 1),
        table ?? new Uint8Array(),
      );
    }
  }
  const named = name && store.getPath(resources, "ColorSpace", name);
  if (!named) throw createDamageError("an image has an unknown color space");
  return readColorSpace(store, named, resources, depth + 1);
}
