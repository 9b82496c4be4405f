// Decompresses WOFF and WOFF2 to OpenType.
import { inflate } from "../../../_internal/runtime/zlib.ts";
import { createDataView, readAscii } from "../../images/_image_xobject.ts";
import { layOutSfnt } from "./_sfnt.ts";

/** The largest fonts in use, Apple's emoji among them, have under 200 MB. */
const MAX_UNPACKED = 256 * 2 ** 20;

/** A valid font that exceeds the size limit. */
export class FontTooLargeError extends RangeError {}

/** The plain font in a WOFF or WOFF2 file. Any other bytes stay as they are. */
export async function decompressFont(bytes: Uint8Array): Promise<Uint8Array> {
  const signature = readAscii(bytes, 0, 4);
  if (signature === "wOF2") return await unpackWoff2(bytes);
  return signature === "wOFF" ? unpackWoff(bytes) : bytes;
}

function validateSize(size: number): void {
  if (size <= MAX_UNPACKED) return;
  throw new FontTooLargeError(
    `Cannot load the font: it decompresses to ${size} bytes, and the limit is ` + `${MAX_UNPACKED}`,
  );
}

function unpackWoff(bytes: Uint8Array): Uint8Array {
  const view = createDataView(bytes);
  const entries = Array.from({ length: view.getUint16(12) }, (_, i) => {
    const position = 44 + i * 20;
    const [offset, storedLength, length] = [4, 8, 12].map((field) =>
      view.getUint32(position + field)
    );
    return {
      tag: readAscii(bytes, position, 4),
      offset: offset!,
      stored: storedLength!,
      length: length!,
    };
  });
  validateSize(entries.reduce((sum, { length }) => sum + length, 0));
  return layOutSfnt(
    new Map(entries.map(({ tag, offset, stored: storedLength, length }) => {
      const data = bytes.subarray(offset, offset + storedLength);
      const table = storedLength < length ? inflate(data, { maxBytes: length }) : data;
      if (table.length === length) return [tag, table];
      throw new Error(`its ${tag} table has ${table.length} of ${length} bytes`);
    })),
  );
}

async function unpackWoff2(bytes: Uint8Array): Promise<Uint8Array> {
  if (bytes.length < 48) throw new Error("the WOFF2 header is truncated");
  const view = createDataView(bytes);
  const length = view.getUint32(8);
  if (length > bytes.length) throw new Error(`the WOFF2 has ${bytes.length} of ${length} bytes`);
  validateSize(view.getUint32(16));
  const { default: decompress } = await import("woff2-encoder/decompress");
  return await decompress(bytes.subarray(0, length));
}
