// A bundle's XML, resources and settings. The field numbers are those of aapt2's Resources.proto
// and Configuration.proto, and of bundletool's config.proto and files.proto.
import { concatBytes } from "../../_internal/bytes.ts";
import { type Bytes, encodeUtf8 } from "./_bytes.ts";
import {
  ANDROID_NAMESPACE,
  APP_PACKAGE,
  type Configuration,
  type ResourceType,
  type Style,
  type Value,
  type XmlElement,
} from "./_resource_model.ts";

type Field = number | string | Message | undefined;
type Message = { [number: number]: Field | Field[] };

/** Each directory under `lib/`, with its number in a bundle. */
export const ABIS: ReadonlyMap<string, number> = new Map([
  ["armeabi-v7a", 2],
  ["arm64-v8a", 3],
  ["x86", 4],
  ["x86_64", 5],
  ["riscv64", 8],
]);

function encodeVarint(value: number): number[] {
  return value < 0x80 ? [value] : [value & 0x7f | 0x80, ...encodeVarint(value >>> 7)];
}

function encodeField(number: number, value: Field): Bytes {
  if (value === undefined) return new Uint8Array();
  if (typeof value === "number") {
    return Uint8Array.from([...encodeVarint(number << 3), ...encodeVarint(value)]);
  }
  const body = typeof value === "string" ? encodeUtf8(value) : encodeMessage(value);
  return concatBytes([
    Uint8Array.from([...encodeVarint(number << 3 | 2), ...encodeVarint(body.length)]),
    body,
  ]);
}

function encodeMessage(message: Message): Bytes {
  return concatBytes(
    Object.entries(message).flatMap(([number, values]) =>
      [values].flat().map((value) => encodeField(Number(number), value))
    ),
  );
}

function toItemMessage(value: Value): Message {
  switch (value.type) {
    case "reference":
      return { 1: { 2: value.data } };
    case "string":
      return { 2: { 1: value.text } };
    case "file":
      return { 5: { 1: value.text, 2: value.text.endsWith(".xml") ? 3 : 1 } };
    case "integer":
      return { 7: { 6: value.data } };
    case "flags":
      return { 7: { 7: value.data } };
    case "boolean":
      return { 7: { 8: value.data & 1 } };
    case "color":
      return { 7: { 10: value.data } };
  }
}

function toXmlNodeMessage(
  { name, attributes, children }: XmlElement,
  namespace?: Message,
): Message {
  return {
    1: {
      1: namespace,
      3: name,
      4: attributes.map(({ id, name, value }) => ({
        1: id && ANDROID_NAMESPACE,
        2: name,
        3: "text" in value ? value.text : undefined,
        5: id,
        6: id && toItemMessage(value),
      })),
      5: children.map((child) => toXmlNodeMessage(child)),
    },
  };
}

export function encodeProtoXml(root: XmlElement): Bytes {
  return encodeMessage(toXmlNodeMessage(root, { 1: "android", 2: ANDROID_NAMESPACE }));
}

function toConfigValueMessage(
  [{ night, density, sdk }, value]: [Configuration, Value | Style],
): Message {
  const config = { 17: night ? 1 : undefined, 18: density, 24: sdk };
  if (value.type !== "style") return { 1: config, 2: { 4: toItemMessage(value) } };
  const items = value.items.map(([id, itemValue]) => ({
    3: { 2: id },
    4: toItemMessage(itemValue),
  }));
  return { 1: config, 2: { 5: { 2: { 1: { 2: value.parent }, 3: items } } } };
}

export function encodeProtoTable(id: string, types: ResourceType[]): Bytes {
  const list = types.map(({ name, entries }, index) => ({
    1: { 1: index + 1 },
    2: name,
    3: entries.map(({ name, values }, entryIndex) => ({
      1: { 1: entryIndex },
      2: name,
      6: values.map(toConfigValueMessage),
    })),
  }));
  return encodeMessage({ 2: { 1: { 1: APP_PACKAGE }, 2: id, 3: list } });
}

/**
 * Requests that Play's APKs store native libraries, aligned to 16 kB, and these types uncompressed.
 */
export function encodeBundleConfig(storedExtensions: readonly string[]): Bytes {
  return encodeMessage({
    1: { 2: "1.18.1" },
    2: { 2: { 1: 1, 2: 2 } },
    3: { 1: storedExtensions.map((extension) => `**.${extension}`) },
  });
}

/** Tells Play the ABI of each directory of native libraries. */
export function encodeNativeConfig(abis: string[]): Bytes {
  return encodeMessage({
    1: abis.map((abi) => ({ 1: `lib/${abi}`, 2: { 1: { 1: ABIS.get(abi) } } })),
  });
}
