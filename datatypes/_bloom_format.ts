// Version 1, little-endian:
//    0  "PLBF"              8  capacity, f64      24  length of the bit array in bytes, u32
//    4  version, u16       16  error rate, f64    28  the bit array, lowest bit first
//    6  hashes a key, u16
// The last four bytes are the first hash of all those before them.
import { formatValue } from "../_internal/format_value.ts";
import { hashKey } from "./_bloom_hash.ts";

const MAGIC = [0x50, 0x4c, 0x42, 0x46];
const VERSION = 1;
const HEADER_SIZE = 28;
const CHECKSUM_SIZE = 4;
/** Beyond 2^31 bits, a 32-bit hash no longer reaches them evenly. */
export const MAX_BYTES = 2 ** 28;
/** What the smallest error rate that a number can hold calls for. */
const MAX_HASHES = 1074;

export interface BloomState {
  capacity: number;
  errorRate: number;
  hashes: number;
  bits: Uint8Array;
}

export function encode({ capacity, errorRate, hashes, bits }: BloomState): Uint8Array<ArrayBuffer> {
  const end = HEADER_SIZE + bits.length;
  const bytes = new Uint8Array(end + CHECKSUM_SIZE);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint16(4, VERSION, true);
  view.setUint16(6, hashes, true);
  view.setFloat64(8, capacity, true);
  view.setFloat64(16, errorRate, true);
  view.setUint32(24, bits.length, true);
  bytes.set(bits, HEADER_SIZE);
  view.setUint32(end, hashKey(bytes.subarray(0, end))[0], true);
  return bytes;
}

function throwInvalid(reason: string): never {
  throw new SyntaxError(`Cannot load a BloomFilter: ${reason}`);
}

export function decode(bytes: Uint8Array): BloomState {
  if (!(bytes instanceof Uint8Array)) {
    throw new TypeError(`Cannot load a BloomFilter from ${formatValue(bytes)}: pass a Uint8Array`);
  }
  if (bytes.subarray(0, MAGIC.length).some((byte, i) => byte !== MAGIC[i])) {
    throwInvalid('the bytes do not start with "PLBF"; pass what toBytes() returned');
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = bytes.length >= 6 ? view.getUint16(4, true) : VERSION;
  if (version > VERSION) {
    throwInvalid(
      `its format is version ${version}, and this release reads ${VERSION}; upgrade Plinth`,
    );
  }
  if (bytes.length < HEADER_SIZE) {
    throwInvalid(`it is cut short, at ${bytes.length} bytes`);
  }
  const length = view.getUint32(24, true);
  const end = HEADER_SIZE + length;
  const expected = end + CHECKSUM_SIZE;
  if (bytes.length < expected) {
    throwInvalid(`it is cut short, at ${bytes.length} of ${expected} bytes`);
  }
  if (bytes.length > expected) {
    throwInvalid(`it has ${bytes.length} bytes, and should have ${expected}`);
  }
  if (view.getUint32(end, true) !== hashKey(bytes.subarray(0, end))[0]) {
    throwInvalid("its checksum is wrong, so the bytes are damaged");
  }
  const hashes = view.getUint16(6, true);
  const capacity = view.getFloat64(8, true);
  const errorRate = view.getFloat64(16, true);
  const isPossible = version === VERSION && hashes >= 1 &&
    hashes <= MAX_HASHES && length >= 1 &&
    length <= MAX_BYTES && Number.isSafeInteger(capacity) && capacity >= 1 &&
    errorRate > 0 &&
    errorRate < 1;
  if (!isPossible) throwInvalid("its header holds values that no filter has");
  // Not `slice`, which shares memory when the bytes are a Buffer.
  return { capacity, errorRate, hashes, bits: new Uint8Array(bytes.subarray(HEADER_SIZE, end)) };
}
