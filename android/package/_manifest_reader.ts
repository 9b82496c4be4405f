// Reads an app's id and launcher activity out of any APK.
import { inflate } from "../../_internal/runtime/zlib.ts";
import { createDataView } from "./_bytes.ts";
import { CHUNK } from "./_resource_chunks.ts";
import { isAppId } from "./_settings.ts";

const MAX_MANIFEST = 16 << 20;

export interface Launcher {
  id: string;
  activity: string | undefined;
}

function readZipEntry(zip: Uint8Array, path: string): Uint8Array | undefined {
  const view = createDataView(zip);
  const u16 = (offset: number): number => view.getUint16(offset, true);
  const u32 = (offset: number): number => view.getUint32(offset, true);
  let end = zip.length - 22;
  while (end > zip.length - 65_557 && u32(end) !== 0x06054b50) end--;
  const decoder = new TextDecoder();
  for (let offset = u32(end + 16); u32(offset) === 0x02014b50;) {
    if (decoder.decode(zip.subarray(offset + 46, offset + 46 + u16(offset + 28))) === path) {
      const header = u32(offset + 42);
      const start = header + 30 + u16(header + 26) + u16(header + 28);
      const data = zip.subarray(start, start + u32(offset + 20));
      return u16(offset + 10) === 0 ? data : inflate(data, { raw: true, maxBytes: MAX_MANIFEST });
    }
    offset += 46 + u16(offset + 28) + u16(offset + 30) + u16(offset + 32);
  }
}

/** The pool is a binary XML file's first chunk. */
function readPoolString(xml: Uint8Array, index: number): string {
  const view = createDataView(xml);
  let offset = 8 + view.getUint32(28, true) + view.getUint32(36 + 4 * index, true);
  if ((view.getUint32(24, true) & 0x100) === 0) {
    const units = xml.subarray(offset + 2, offset + 2 + 2 * view.getUint16(offset, true));
    return new TextDecoder("utf-16le").decode(units);
  }
  for (let lengths = 0; lengths < 2; lengths++) offset += xml[offset]! & 0x80 ? 2 : 1;
  return new TextDecoder().decode(xml.subarray(offset, xml.indexOf(0, offset)));
}

/** Each element's name, and its attributes that are strings. */
function* readElements(xml: Uint8Array): Generator<[string, Map<string, string>]> {
  const view = createDataView(xml);
  const readString = (offset: number): string => readPoolString(xml, view.getUint32(offset, true));
  for (
    let offset = 8;
    offset < xml.length;
    offset += Math.max(8, view.getUint32(offset + 4, true))
  ) {
    if (view.getUint16(offset, true) !== CHUNK.elementStart) continue;
    const attributes = new Map<string, string>();
    for (let i = 0; i < view.getUint16(offset + 28, true); i++) {
      const attributeOffset = offset + 36 + 20 * i;
      if (xml[attributeOffset + 15] === 3) {
        attributes.set(readString(attributeOffset + 4), readString(attributeOffset + 16));
      }
    }
    yield [readString(offset + 20), attributes];
  }
}

function parseLauncher(apk: Uint8Array): Launcher | undefined {
  let id: string | undefined;
  let current: string | undefined;
  let activity: string | undefined;
  for (
    const [name, attributes] of readElements(
      readZipEntry(apk, "AndroidManifest.xml") ?? apk.slice(0, 0),
    )
  ) {
    if (name === "manifest") id = attributes.get("package");
    if (name.startsWith("activity")) current = attributes.get("name");
    if (attributes.get("name") === "android.intent.category.LAUNCHER") activity ??= current;
  }
  return isAppId(id) ? { id, activity } : undefined;
}

export function readLauncher(apk: Uint8Array): Launcher {
  let reason = "it is not an APK, or is corrupt";
  let cause: unknown;
  try {
    const launcher = parseLauncher(apk);
    if (launcher) return launcher;
    if (readZipEntry(apk, "BundleConfig.pb")) {
      reason = "it is an AAB, which only Google Play accepts; build an APK";
    }
  } catch (error) {
    cause = error;
  }
  throw new TypeError(`Cannot install the app: ${reason}`, { cause });
}
