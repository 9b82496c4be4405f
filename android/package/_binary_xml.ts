// Encodes Android's binary XML, as in an APK's manifest.
import { concatBytes } from "../../_internal/bytes.ts";
import { type Bytes, u16, u32 } from "./_bytes.ts";
import { CHUNK, encodeChunk, encodeTypedValue, NO_ENTRY, StringPool } from "./_resource_chunks.ts";
import { ANDROID_NAMESPACE, type Attribute, type XmlElement } from "./_resource_model.ts";

function collectAttributes({ attributes, children }: XmlElement): Attribute[] {
  return [...attributes, ...children.flatMap(collectAttributes)];
}

export function encodeBinaryXml(root: XmlElement): Bytes {
  const named = new Map(collectAttributes(root).flatMap(({ id, name }) => id ? [[id, name]] : []));
  const ids = [...named.keys()].sort((a, b) => a - b);
  const pool = new StringPool(ids.map((id) => named.get(id)!));
  const namespace = u32(pool.indexOf("android"), pool.indexOf(ANDROID_NAMESPACE));
  const encodeNode = (type: number, ...body: Uint8Array[]): Bytes =>
    encodeChunk(type, u32(1, NO_ENTRY), body);
  const encodeAttribute = ({ id, name, value }: Attribute): Bytes =>
    concatBytes([
      id
        ? u32(pool.indexOf(ANDROID_NAMESPACE), ids.indexOf(id))
        : u32(NO_ENTRY, pool.indexOf(name)),
      u32("text" in value ? pool.indexOf(value.text) : NO_ENTRY),
      encodeTypedValue(value, pool),
    ]);
  function encodeElement({ name, attributes, children }: XmlElement): Bytes[] {
    const tag = u32(NO_ENTRY, pool.indexOf(name));
    const layout = u16(20, 20, attributes.length, 0, 0, 0);
    return [
      encodeNode(CHUNK.elementStart, tag, layout, ...attributes.map(encodeAttribute)),
      ...children.flatMap(encodeElement),
      encodeNode(CHUNK.elementEnd, tag),
    ];
  }
  const nodes = encodeElement(root);
  return encodeChunk(CHUNK.xml, u32(), [
    pool.toChunk(),
    encodeChunk(CHUNK.attributeIds, u32(), [u32(...ids)]),
    encodeNode(CHUNK.namespaceStart, namespace),
    ...nodes,
    encodeNode(CHUNK.namespaceEnd, namespace),
  ]);
}
