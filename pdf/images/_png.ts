import { concatBytes } from "../../_internal/bytes.ts";
import { crc32 } from "../../_internal/runtime/crc32.ts";
import { inflate, type InflateOptions } from "../../_internal/runtime/zlib.ts";
import { deflate } from "../syntax/filters/_flate.ts";
import { name, type PdfValue } from "../syntax/objects/values.ts";
import { readExifOrientation } from "../../_internal/exif.ts";
import { decodeSamples, getFilteredSize, type PngHeader, validateFilters } from "./_png_pixels.ts";
import {
  createDataView,
  type DecodedImage,
  InvalidImageError,
  parseIccProfile,
  type Raster,
  readAscii,
  validatePixelCount,
} from "./_image_xobject.ts";

/** The channels and the allowed depths of each color type. */
const COLOR_TYPES = new Map([
  [0, { channels: 1, depths: [1, 2, 4, 8, 16] }],
  [2, { channels: 3, depths: [8, 16] }],
  [3, { channels: 1, depths: [1, 2, 4, 8] }],
  [4, { channels: 2, depths: [8, 16] }],
  [6, { channels: 4, depths: [8, 16] }],
]);
const INDEXED = 3;
const CHUNKS_READ = ["IHDR", "PLTE", "tRNS", "IDAT", "iCCP", "eXIf"];
const MAX_PROFILE_BYTES = 1 << 24;

/** The bodies of the chunks that matter, joined by type. */
function readChunks(bytes: Uint8Array): Map<string, Uint8Array> {
  const view = createDataView(bytes);
  const parts = new Map<string, Uint8Array[]>();
  for (let offset = 8; offset + 12 <= bytes.length;) {
    const end = offset + 8 + view.getUint32(offset);
    if (end + 4 > bytes.length) break;
    const type = readAscii(bytes, offset + 4, 4);
    if (type === "IEND") {
      return new Map([...parts].map(([type, list]) => [type, concatBytes(list)]));
    }
    if (CHUNKS_READ.includes(type)) {
      if (crc32(bytes.subarray(offset + 4, end)) !== view.getUint32(end)) {
        throw new InvalidImageError(`the PNG is damaged: its ${type} chunk fails its checksum`);
      }
      parts.getOrInsert(type, []).push(bytes.subarray(offset + 8, end));
    }
    offset = end + 4;
  }
  throw new InvalidImageError(`the PNG is truncated at ${bytes.length} bytes`);
}

function tryInflate(data: Uint8Array | undefined, options: InflateOptions): Uint8Array | undefined {
  try {
    return data && inflate(data, options);
  } catch {
    return undefined;
  }
}

export function readPng(bytes: Uint8Array, maxPixels: number): DecodedImage {
  const chunks = readChunks(bytes);
  const head = chunks.get("IHDR");
  const kind = head?.length === 13 ? COLOR_TYPES.get(head[9]!) : undefined;
  if (!head || !kind?.depths.includes(head[8]!)) {
    throw new InvalidImageError("the PNG's header is not valid");
  }
  const width = createDataView(head).getUint32(0);
  const height = createDataView(head).getUint32(4);
  validatePixelCount(width, height, maxPixels);
  const { channels } = kind;
  const header = { width, height, depth: head[8]!, channels, interlaced: head[12] === 1 };

  const size = getFilteredSize(header);
  // Some encoders leave extra bytes after the last row, which decoders ignore.
  const filtered = tryInflate(chunks.get("IDAT"), { maxBytes: size + 65536, expectedBytes: size });
  if (!filtered || filtered.length < size) {
    throw new InvalidImageError(
      `the PNG is damaged: its data does not hold ${width} by ${height} pixels`,
    );
  }
  validateFilters(filtered, header);

  const indexed = head[9] === INDEXED;
  const colors = channels >= 3 ? 3 : 1;
  const space = indexed
    ? createIndexedColorSpace(chunks.get("PLTE"))
    : name(colors === 3 ? "DeviceRGB" : "DeviceGray");
  const iccp = indexed ? undefined : chunks.get("iCCP");
  const profile = tryInflate(iccp?.subarray(iccp.indexOf(0) + 2), { maxBytes: MAX_PROFILE_BYTES });
  const image = {
    width,
    height,
    orientation: readExifOrientation(chunks.get("eXIf") ?? new Uint8Array()),
    profile: profile && parseIccProfile(profile, colors),
  };
  const key = chunks.get("tRNS");
  if (
    channels === colors && !key && !header.interlaced &&
    filtered.length === size
  ) {
    // PDF's Flate predictor supports PNG's row filters, so the data is embedded unchanged.
    return { ...image, ...createRaster(chunks.get("IDAT")!, space, width, colors, header.depth) };
  }

  const samples = decodeSamples(filtered, header);
  const depth = Math.max(8, header.depth);
  const extractPlane = (
    source: Uint8Array,
    space: PdfValue,
    first: number,
    count: number,
  ): Raster => {
    const bytes = depth / 8;
    const rows = filterRows(source, header, first * bytes, count * bytes);
    return createRaster(deflate(rows, 6), space, width, count, depth);
  };
  const gray = name("DeviceGray");
  let alpha = channels > colors ? extractPlane(samples, gray, colors, 1) : undefined;
  if (key && !alpha) {
    const mask = indexed
      ? samples.map((i) => key[i] ?? 255)
      : createColorKeyMask(samples, header, key);
    alpha = createRaster(deflate(filterRows(mask, header, 0, 1), 6), gray, width, 1, 8);
  }
  const sampleScale = indexed || header.depth >= 8 ? 1 : 255 / (2 ** header.depth - 1);
  const color = sampleScale === 1 ? samples : samples.map((sample) => sample * sampleScale);
  return { ...image, ...extractPlane(color, space, 0, colors), alpha };
}

function createIndexedColorSpace(palette: Uint8Array | undefined): PdfValue {
  if (!palette?.length || palette.length % 3 !== 0 || palette.length > 768) {
    throw new InvalidImageError("the PNG is damaged: it has no valid palette");
  }
  return [name("Indexed"), name("DeviceRGB"), palette.length / 3 - 1, palette];
}

function createRaster(
  data: Uint8Array,
  ColorSpace: PdfValue,
  Columns: number,
  Colors: number,
  BitsPerComponent: number,
): Raster {
  const DecodeParms = { Predictor: 15, Columns, Colors, BitsPerComponent };
  const Filter = name("FlateDecode");
  return { data, dictionary: { ColorSpace, BitsPerComponent, Filter, DecodeParms } };
}

/** Extracts `count` bytes at `first` of each pixel, with the Up filter applied. */
function filterRows(
  samples: Uint8Array,
  { width, height }: PngHeader,
  first: number,
  count: number,
): Uint8Array {
  const step = samples.length / (width * height);
  const stride = width * step;
  const rows = new Uint8Array(height * (width * count + 1));
  for (let y = 0, to = 0, from = first; y < height; y++) {
    rows[to++] = 2;
    for (let x = 0; x < width; x++, from += step) {
      for (let i = from; i < from + count; i++) {
        rows[to++] = y === 0 ? samples[i]! : samples[i]! - samples[i - stride]!;
      }
    }
  }
  return rows;
}

/** A mask in place of PDF's own color key, which readers compare at 8 bits only. */
function createColorKeyMask(samples: Uint8Array, header: PngHeader, key: Uint8Array): Uint8Array {
  const requested = header.depth === 16 ? key : key.filter((_, i) => i % 2 === 1);
  const mask = new Uint8Array(header.width * header.height);
  const step = samples.length / mask.length;
  for (let pixel = 0; pixel < mask.length; pixel++) {
    for (let i = 0; i < step; i++) {
      if (samples[pixel * step + i] !== requested[i]) mask[pixel] = 255;
    }
  }
  return mask;
}
