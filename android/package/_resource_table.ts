// Encodes `resources.arsc`, the resource table of an APK.
import { concatBytes } from "../../_internal/bytes.ts";
import { type Bytes, u16, u32 } from "./_bytes.ts";
import {
  CHUNK,
  encodeChunk,
  encodeOffsets,
  encodeTypedValue,
  encodeUtf16,
  StringPool,
} from "./_resource_chunks.ts";
import {
  APP_PACKAGE,
  type Configuration,
  type ResourceType,
  type Style,
  type Value,
} from "./_resource_model.ts";

function encodeConfiguration({ density = 0, sdk = 0, night }: Configuration): Bytes {
  const bytes = new Uint8Array(64);
  bytes.set(u32(bytes.length));
  bytes.set(u16(density), 14);
  bytes.set(u16(sdk), 24);
  bytes[29] = night ? 0x20 : 0;
  return bytes;
}

/** The kinds of configuration change that may give an entry another value. */
function getChangeMask(values: [Configuration, unknown][]): number {
  return values.reduce(
    (mask, [{ density, sdk, night }]) =>
      mask | (density ? 0x100 : 0) | (sdk ? 0x400 : 0) | (night ? 0x1000 : 0),
    0,
  );
}

function encodeEntry(key: number, value: Value | Style, pool: StringPool): Bytes {
  if (value.type !== "style") {
    return concatBytes([u16(8, 0), u32(key), encodeTypedValue(value, pool)]);
  }
  const items = value.items.map(([id, item]) =>
    concatBytes([u32(id), encodeTypedValue(item, pool)])
  );
  return concatBytes([u16(16, 1), u32(key, value.parent, items.length), ...items]);
}

export function encodeResourceTable(id: string, types: ResourceType[]): Bytes {
  const values = new StringPool();
  const keys = new StringPool();
  const body = types.flatMap(({ entries }, index) => {
    const typeId = index + 1;
    const byConfiguration = new Map<string, [Configuration, (Bytes | undefined)[]]>();
    entries.forEach(({ name, values: entryValues }, entryIndex) => {
      for (const [config, value] of entryValues) {
        const [, slots] = byConfiguration.getOrInsertComputed(
          JSON.stringify(config),
          () => [config, entries.map(() => undefined)],
        );
        slots[entryIndex] = encodeEntry(keys.indexOf(name), value, values);
      }
    });
    const masks = u32(...entries.map(({ values }) => getChangeMask(values)));
    return [
      encodeChunk(CHUNK.typeSpec, u32(typeId, entries.length), [masks]),
      ...[...byConfiguration.values()].map(([config, slots]) => {
        const header = concatBytes([
          u32(typeId, slots.length, 84 + 4 * slots.length),
          encodeConfiguration(config),
        ]);
        return encodeChunk(CHUNK.type, header, [
          encodeOffsets(slots),
          ...slots.filter((slot) => !!slot),
        ]);
      }),
    ];
  });
  const typeNames = new StringPool(types.map(({ name }) => name)).toChunk();
  const header = concatBytes([
    u32(APP_PACKAGE),
    encodeUtf16(id.padEnd(128, "\0")),
    u32(288, 0, 288 + typeNames.length, 0, 0),
  ]);
  const app = encodeChunk(CHUNK.package, header, [typeNames, keys.toChunk(), ...body]);
  return encodeChunk(CHUNK.table, u32(1), [values.toChunk(), app]);
}
