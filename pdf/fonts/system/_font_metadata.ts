// Reads a font's metadata from a few of its tables, without loading the file.
import { getFileSystem } from "../../../_internal/runtime/files.ts";
import { createDataView, readAscii } from "../../images/_image_xobject.ts";
import { lookUpGlyph } from "../file/_cmap.ts";
import { readName } from "../file/_font_metrics.ts";
import { type Read, readTableDirectory, type TableLocation } from "../file/_sfnt.ts";
import { decompressFont } from "../file/_woff.ts";

/** Far larger than any table that is read here, in a valid font. */
const MAX_READ = 8 << 20;
const MAX_FACES = 256;
/** The small tables are usually at the start, so one read covers them. */
const FIRST_READ = 4096;
const RESTRICTED_LICENSE = 2;
/** The typographic family, which all weights share, is the better one. */
const FAMILY_NAMES = [1, 16];

export interface InstalledFace {
  readonly path: string;
  /** Its position in a collection. */
  readonly index: number;
  readonly family: string;
  readonly weight: number;
  /** From 1 to 9, where 5 is normal. */
  readonly width: number;
  readonly italic: boolean;
  readonly monospace: boolean;
  readonly color: boolean;
  readonly cmap: TableLocation;
}

async function withFontReader<T>(path: string, use: (read: Read) => T): Promise<T> {
  if (/\.woff2?$/i.test(path)) {
    const bytes = await decompressFont(await getFileSystem().readFile(path));
    return use((offset, length) => bytes.subarray(offset, offset + length));
  }
  // Opening a pipe would block the thread.
  if (!getFileSystem().statSync(path).isFile) throw new Error(`${path} is not a file`);
  using file = getFileSystem().openSync(path);
  let start: Uint8Array | undefined;
  return use((offset, length) => {
    if (start && offset + length <= start.length) return start.subarray(offset, offset + length);
    const bytes = new Uint8Array(Math.min(length, MAX_READ));
    let done = 0;
    for (
      let count;
      done < bytes.length && (count = file.readAt(offset + done, bytes.subarray(done)));
    ) {
      done += count;
    }
    if (offset === 0) start = bytes.subarray(0, done);
    return bytes.subarray(0, done);
  });
}

/** The faces of a file that can be drawn and may be embedded. A damaged file has none. */
export function readFileMetadata(path: string): Promise<InstalledFace[]> {
  return withFontReader(path, (read) => {
    const start = read(0, FIRST_READ);
    const view = createDataView(start);
    const length = readAscii(start, 0, 4) === "ttcf" ? Math.min(view.getUint32(8), MAX_FACES) : 0;
    const offsets = length > 0 ? Array.from({ length }, (_, i) => view.getUint32(12 + i * 4)) : [0];
    const faces: InstalledFace[] = [];
    for (const [index, offset] of offsets.entries()) {
      const face = readFaceMetadata(read, offset);
      if (face) faces.push({ ...face, path, index });
    }
    return faces;
  }).catch(() => []);
}

function readFaceMetadata(
  read: Read,
  offset: number,
): Omit<InstalledFace, "path" | "index"> | undefined {
  const locations = readTableDirectory(read, offset);
  const has = (...tags: string[]): boolean => tags.some((tag) => locations.has(tag));
  const color = has("COLR", "CBDT", "sbix");
  if (!has("cmap") || !has("name") || !(color || has("glyf", "CFF ", "CFF2"))) return undefined;
  const metrics = has("OS/2") ? createDataView(read(locations.get("OS/2")![0], 64)) : undefined;
  if (((metrics?.getUint16(8) ?? 0) & 0xf) === RESTRICTED_LICENSE) return undefined;
  const macStyle = createDataView(read(locations.get("head")![0], 46)).getUint16(44);
  const family = readName(read(...locations.get("name")!), FAMILY_NAMES);
  // PANOSE's ninth proportion. Reading `post` for its flag would take one more seek for each file.
  const monospace = metrics?.getUint8(32) === 2 && metrics.getUint8(35) === 9 ||
    /Mono\b|\bCode\b|Courier|Consol|Menlo|Monaco/.test(family);
  return {
    family,
    weight: has("fvar") ? 400 : metrics?.getUint16(4) || (macStyle & 1 ? 700 : 400),
    width: has("fvar") ? 5 : metrics?.getUint16(6) || 5,
    italic: Boolean(macStyle & 2 || (metrics?.getUint16(62) ?? 0) & 0x201),
    monospace,
    color,
    cmap: locations.get("cmap")!,
  };
}

/** Whether the face has each code point. If its table is damaged, it has none. */
export async function readCoverage(face: InstalledFace): Promise<(point: number) => boolean> {
  const view = createDataView(
    await withFontReader(face.path, (read) => read(...face.cmap)).catch(() => new Uint8Array()),
  );
  return (point) => {
    try {
      return Boolean(lookUpGlyph(view, point));
    } catch {
      return false;
    }
  };
}
