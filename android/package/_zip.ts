// Writes a zip as Android wants it: aligned, with fixed dates, and without Zip64.
import { concatBytes } from "../../_internal/bytes.ts";
import { crc32 } from "../../_internal/runtime/crc32.ts";
import { deflate } from "../../_internal/runtime/zlib.ts";
import { type Bytes, encodeUtf8, u16, u32 } from "./_bytes.ts";

/** The count 65,535 marks Zip64. */
const MAX_ENTRIES = 65_534;
/** Android measures an asset, and Java a signed file, in signed 32 bits. */
const MAX_BYTES = 2 ** 31 - 2 ** 25;
const UTF8_NAMES = 0x800;
const JANUARY_1981 = 1 << 9 | 1 << 5 | 1;
const ALIGNMENT_FIELD = 0xd935;

/** Files that are compressed already. Stored, they can also be read from the middle. */
export const STORED_EXTENSIONS: readonly string[] =
  "aac avif br flac gif gz jpeg jpg m4a m4v mkv mp3 mp4 oga ogg ogv opus png wav webm webp woff woff2 zip"
    .split(" ");

/** A zip's three parts, which an APK's signature covers one by one. */
export interface Zip {
  entries: Bytes;
  directory: Bytes;
  count: number;
}

export function assertZipCapacity(count: number, bytes: number): void {
  const [amount, limit] = count > MAX_ENTRIES
    ? [`${count} files`, MAX_ENTRIES]
    : [`${bytes} bytes`, MAX_BYTES];
  if (count <= MAX_ENTRIES && bytes <= MAX_BYTES) return;
  throw new RangeError(
    `Cannot package the app: it has ${amount}, and Android's zip holds ${limit}; remove some files`,
  );
}

function isMappedIntoMemory(path: string): boolean {
  return /^lib\/.*\.so$/.test(path);
}

function isStored(path: string): boolean {
  return path === "resources.arsc" || isMappedIntoMemory(path) ||
    STORED_EXTENSIONS.includes(path.slice(path.lastIndexOf(".") + 1).toLowerCase());
}

/** The extra field that makes data which would start at `offset` start at a multiple of `unit`. */
function createAlignmentField(offset: number, unit: number): Bytes {
  const padding = (unit - (offset + 6) % unit) % unit;
  return concatBytes([u16(ALIGNMENT_FIELD, 2 + padding, unit), new Uint8Array(padding)]);
}

export function createZip(files: ReadonlyMap<string, Uint8Array>): Zip {
  const entries: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const [path, content] of files) {
    const name = encodeUtf8(path);
    const compressed = isStored(path) ? content : deflate(content, { raw: true });
    const stored = compressed.length >= content.length;
    const data = stored ? content : compressed;
    const unit = isMappedIntoMemory(path) ? 16_384 : 4;
    const extra = stored ? createAlignmentField(offset + 30 + name.length, unit) : new Uint8Array();
    const shared = concatBytes([
      u16(20, UTF8_NAMES, stored ? 0 : 8, 0, JANUARY_1981),
      u32(crc32(content), data.length, content.length),
      u16(name.length),
    ]);
    entries.push(u32(0x04034b50), shared, u16(extra.length), name, extra, data);
    directory.push(u32(0x02014b50), u16(20), shared, u16(0, 0, 0, 0), u32(0, offset), name);
    offset += 30 + name.length + extra.length + data.length;
  }
  assertZipCapacity(files.size, offset);
  return { entries: concatBytes(entries), directory: concatBytes(directory), count: files.size };
}

/** The end record, for a directory that starts `gap` bytes after the entries. */
export function encodeEndRecord({ entries, directory, count }: Zip, gap = 0): Bytes {
  const location = u32(directory.length, entries.length + gap);
  return concatBytes([u32(0x06054b50), u16(0, 0, count, count), location, u16(0)]);
}
