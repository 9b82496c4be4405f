// Turns the data of an image codec into a file, without decoding it.
import { concatBytes } from "../../../_internal/bytes.ts";
import type { PdfImageType } from "../../opened.ts";
import { decodeStream } from "../../syntax/filters/_decode.ts";
import { type Dict, Stream } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";

const TYPES_BY_FILTER: ReadonlyMap<string | undefined, PdfImageType> = new Map([
  ["DCTDecode", "image/jpeg"],
  ["DCT", "image/jpeg"],
  ["JPXDecode", "image/jp2"],
  ["CCITTFaxDecode", "image/tiff"],
  ["CCF", "image/tiff"],
  ["JBIG2Decode", "image/x-jbig2"],
]);

/** The identifier, sequential organization, and a page count of 1 (ITU-T T.88, D.4). */
const JBIG2_HEADER = "974a42320d0a1a0a" + "01" + "00000001";
/** The segments that end the page and the file. */
const JBIG2_TRAILER = "7ffffffe31000100000000" + "7fffffff33000000000000";

/** Returns the media type of the image's last filter, if that is an image codec. */
export function findImageCodec(store: Store, { dict }: Stream): PdfImageType | undefined {
  return TYPES_BY_FILTER.get(store.name(store.toArray(dict.get("Filter")).at(-1)));
}

function createFaxHeader(
  store: Store,
  image: Dict,
  parameters: Dict | undefined,
  byteCount: number,
): Uint8Array {
  const isSet = (key: string): boolean => store.resolve(parameters?.get(key)) === true;
  const k = store.number(parameters?.get("K")) ?? 0;
  const height = store.number(image.get("Height")) ?? 0;
  const isInverted =
    isSet("BlackIs1") !== (store.number(store.array(image.get("Decode"))[0]) === 1);
  const compression = k < 0
    ? 4
    : k === 0 && isSet("EncodedByteAlign") && !isSet("EndOfLine")
    ? 2
    : 3;
  const headerLength = 8 + 2 + 9 * 12 + 4;
  const tags: [tag: number, value: number][] = [
    [256, store.number(parameters?.get("Columns")) ?? 1728], // ImageWidth
    [257, height], // ImageLength
    [258, 1], // BitsPerSample
    [259, compression],
    [262, Number(isInverted)], // PhotometricInterpretation
    [273, headerLength], // StripOffsets
    [278, height], // RowsPerStrip
    [279, byteCount], // StripByteCounts
    [k < 0 ? 293 : 292, Number(k > 0)], // T6Options or T4Options
  ];
  const view = new DataView(new ArrayBuffer(headerLength));
  view.setUint32(0, 0x4d4d002a);
  view.setUint32(4, 8);
  view.setUint16(8, tags.length);
  for (const [index, [tag, value]] of tags.entries()) {
    const offset = 10 + 12 * index;
    view.setUint16(offset, tag);
    view.setUint16(offset + 2, 4); // LONG
    view.setUint32(offset + 4, 1);
    view.setUint32(offset + 8, value);
  }
  return new Uint8Array(view.buffer);
}

export function createImageFile(
  store: Store,
  image: Stream,
  type: PdfImageType,
): Uint8Array<ArrayBuffer> {
  const filters = store.toArray(image.dict.get("Filter")).slice(0, -1);
  const data = decodeStream(
    store,
    new Stream(new Map(image.dict).set("Filter", filters), image.data),
  );
  const parameters = store.dict(store.toArray(image.dict.get("DecodeParms"))[filters.length]);
  if (type === "image/tiff") {
    return concatBytes([createFaxHeader(store, image.dict, parameters, data.length), data]);
  }
  if (type !== "image/x-jbig2") return new Uint8Array(data);
  const globals = store.stream(parameters?.get("JBIG2Globals"));
  return concatBytes([
    Uint8Array.fromHex(JBIG2_HEADER),
    globals ? decodeStream(store, globals) : new Uint8Array(),
    data,
    Uint8Array.fromHex(JBIG2_TRAILER),
  ]);
}
