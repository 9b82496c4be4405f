import { concatBytes } from "../../_internal/bytes.ts";
import { name } from "../syntax/objects/values.ts";
import { readExifOrientation } from "../../_internal/exif.ts";
import {
  createDataView,
  type DecodedImage,
  InvalidImageError,
  parseIccProfile,
  readAscii,
  validatePixelCount,
} from "./_image_xobject.ts";

const SPACES = new Map([[1, "DeviceGray"], [3, "DeviceRGB"], [4, "DeviceCMYK"]]);
const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;

function isFrame(marker: number): boolean {
  return marker >> 4 === 0xc && marker !== 0xc4 && marker !== 0xc8 &&
    marker !== 0xcc;
}

/** Yields the marker and body of each segment, skipping the entropy-coded data. */
function* readSegments(bytes: Uint8Array): Generator<[number, Uint8Array]> {
  for (
    let offset = 2;
    (offset = bytes.indexOf(0xff, offset)) >= 0 && offset + 1 < bytes.length;
  ) {
    const marker = bytes[++offset]!;
    if (marker === END_OF_IMAGE) return;
    // Stuffing, padding and restart markers have no body.
    if (marker <= 1 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd8)) {
      continue;
    }
    const end = offset + 1 + (bytes[offset + 1]! << 8 | bytes[offset + 2]!);
    if (offset + 2 >= bytes.length || end > bytes.length) break;
    yield [marker, bytes.subarray(offset + 3, end)];
    offset = end;
  }
  throw new InvalidImageError(`the JPEG is truncated at ${bytes.length} bytes`);
}

/** Reads the headers. Readers decode the data themselves, so it is kept as it is. */
export function readJpeg(bytes: Uint8Array, maxPixels: number): DecodedImage {
  let frame: { width: number; height: number; components: number } | undefined;
  let orientation: number | undefined;
  let adobe = false;
  let scanned = false;
  const profile: Uint8Array[] = [];
  for (const [marker, body] of readSegments(bytes)) {
    if (isFrame(marker) && body.length >= 6) {
      if (marker > 0xc2 || body[0] !== 8) {
        throw new InvalidImageError(
          "PDF does not support a lossless, arithmetic or 12-bit JPEG; save it as baseline",
        );
      }
      const view = createDataView(body);
      frame = { height: view.getUint16(1), width: view.getUint16(3), components: body[5]! };
      validatePixelCount(frame.width, frame.height, maxPixels);
    } else if (marker === 0xe1 && readAscii(body, 0, 5) === "Exif\0") {
      orientation ??= readExifOrientation(body.subarray(6));
    } else if (marker === 0xe2 && readAscii(body, 0, 12) === "ICC_PROFILE\0") {
      profile.push(body.subarray(14));
    }
    adobe ||= marker === 0xee && readAscii(body, 0, 5) === "Adobe";
    scanned ||= marker === START_OF_SCAN;
  }
  if (!frame || !scanned) throw new InvalidImageError("the JPEG has no image data");
  const { width, height, components } = frame;
  const space = SPACES.get(components);
  if (!space) {
    throw new InvalidImageError(`the JPEG has ${components} components; save it as RGB`);
  }
  return {
    width,
    height,
    orientation: orientation ?? 1,
    profile: parseIccProfile(concatBytes(profile), components),
    data: bytes,
    dictionary: {
      ColorSpace: name(space),
      BitsPerComponent: 8,
      Filter: name("DCTDecode"),
      // Adobe's programs store CMYK inverted.
      Decode: adobe && components === 4 ? [1, 0, 1, 0, 1, 0, 1, 0] : undefined,
    },
  };
}
