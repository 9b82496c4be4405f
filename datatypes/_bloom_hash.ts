// Stored filters depend on every bit of this hash: a change needs a new format version.
// It is two 32-bit lanes of MurmurHash3's round and finaliser, and is not cryptographic.
import { formatValue } from "../_internal/format_value.ts";

const SEEDS = { text: 1, bytes: 2, number: 3 };

function mixWord(state: number, word: number): number {
  word = Math.imul(word, 0xcc9e2d51);
  state ^= Math.imul(word << 15 | word >>> 17, 0x1b873593);
  return (Math.imul(state << 13 | state >>> 19, 5) + 0xe6546b64) | 0;
}

/** Spreads every bit of a 32-bit word over all the others. */
export function avalanche(word: number): number {
  word = Math.imul(word ^ word >>> 16, 0x85ebca6b);
  word = Math.imul(word ^ word >>> 13, 0xc2b2ae35);
  return (word ^ word >>> 16) >>> 0;
}

function hashUnits(units: string | Uint8Array, seed: number): [number, number] {
  let first = seed;
  let second = ~seed;
  for (let i = 0; i < units.length; i++) {
    const unit = typeof units === "string" ? units.charCodeAt(i) : units[i]!;
    first = mixWord(first, unit);
    second = mixWord(second, unit ^ first);
  }
  return [avalanche(first ^ units.length), avalanche(second)];
}

/** Two 32-bit hashes of a key. */
export function hashKey(key: unknown): [number, number] {
  if (typeof key === "string") return hashUnits(key, SEEDS.text);
  if (key instanceof Uint8Array) return hashUnits(key, SEEDS.bytes);
  if (typeof key === "number" || typeof key === "bigint") {
    return hashUnits(`${key}`, SEEDS.number);
  }
  throw new TypeError(
    `Cannot use ${formatValue(key)} in a BloomFilter: pass a string, number, bigint or Uint8Array`,
  );
}
