// Reads a text of any size in chunks that end at a line break where there is one.
import { getFileSystem } from "../../_internal/runtime/files.ts";
import { decodeText } from "../../_internal/text.ts";
import { decodePlainText, type PlainText } from "../extract/_plain_text.ts";

export const CHUNK_BYTES = 2 ** 18;

/** Returns the UTF-16 or UTF-32 encoding that the byte-order mark at the start of `bytes` names. */
function getWideEncoding(bytes: Uint8Array): string | undefined {
  const isUtf32 = ["fffe0000", "0000feff"].includes(bytes.subarray(0, 4).toHex());
  const mark = bytes.subarray(0, isUtf32 ? 4 : 2);
  const { encoding, bom } = decodeText(mark, { encoding: "windows-1252" });
  return bom ? encoding : undefined;
}

/** The offset after the last line break, else after the last space, else of the last character. */
function findChunkEnd(bytes: Uint8Array, wideEncoding = ""): number {
  const unitSize = wideEncoding === "" ? 1 : wideEncoding.startsWith("utf-16") ? 2 : 4;
  const isLittleEndian = wideEncoding.endsWith("le");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const getUnit = (offset: number): number =>
    unitSize === 1
      ? bytes[offset]!
      : view[unitSize === 2 ? "getUint16" : "getUint32"](offset, isLittleEndian);
  for (const separator of [0x0a, 0x20]) {
    for (let end = bytes.length; end > bytes.length / 2; end -= unitSize) {
      if (getUnit(end - unitSize) === separator) return end;
    }
  }
  const isContinuation = (unit: number): boolean =>
    unitSize === 1 ? (unit & 0xc0) === 0x80 : unit >= 0xdc00 && unit <= 0xdfff;
  let end = bytes.length - unitSize;
  while (end > bytes.length - 4 && isContinuation(getUnit(end))) end -= unitSize;
  return end;
}

export async function* readTextChunks(
  path: string,
  fallbackEncoding: string,
): AsyncGenerator<PlainText> {
  await using file = await getFileSystem().open(path);
  const buffer = new Uint8Array(CHUNK_BYTES);
  let wideEncoding: string | undefined;
  for (let length = 0, isFirst = true;; isFirst = false) {
    let count: number | null = 0;
    while (length < CHUNK_BYTES && count !== null) {
      count = await file.read(buffer.subarray(length));
      length += count ?? 0;
    }
    const bytes = buffer.subarray(0, length);
    if (isFirst) wideEncoding = getWideEncoding(bytes);
    const end = count === null ? length : findChunkEnd(bytes, wideEncoding);
    const options = { encoding: wideEncoding, fallbackEncoding };
    yield decodePlainText(bytes.subarray(0, end), options, isFirst);
    if (count === null) return;
    buffer.copyWithin(0, end, length);
    length -= end;
  }
}
