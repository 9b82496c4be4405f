// Triple DES (FIPS 46-3), to decrypt only: `openssl req` and older keystores still use it. Browsers
// have none, and a library would have to load at import, since reading a key is synchronous.

/** The eight substitution boxes, each as four rows of 16 digits. */
const BOXES = [
  "e4d12fb83a6c59070f74e2d1a6cb953841e8d62bfc973a50fc8249175b3ea06d",
  "f18e6b34972dc05a3d47f28ec01a69b50e7ba4d158c6932fd8a13f42b67c05e9",
  "a09e63f51dc7b428d709346a285ecbf1d6498f30b12c5ae71ad069874fe3b52c",
  "7de3069a1285bc4fd8b56f03472c1ae9a690cb7df13e52843f06a1d8945bc72e",
  "2c417ab6853fd0e9eb2c47d150fa3986421bad78f9c5630eb8c71e2d6f09a453",
  "c1af92680d34e75baf427c9561de0b389ef528c3704a1db6432c95fabe17608d",
  "4b2ef08d3c975a61d0b7491ae35c2f8614bdc37eaf6805926bd814a7950fe23c",
  "d2846fb1a93e50c71fd8a374c56b0e927b419ce206adf35821e74a8dfc90356b",
];

// The standard's permutations count bits from 1.
// deno-fmt-ignore
const P = [
  16, 7, 20, 21, 29, 12, 28, 17, 1, 15, 23, 26, 5, 18, 31, 10,
  2, 8, 24, 14, 32, 27, 3, 9, 19, 13, 30, 6, 22, 11, 4, 25,
];
// deno-fmt-ignore
const PC1 = [
  57, 49, 41, 33, 25, 17, 9, 1, 58, 50, 42, 34, 26, 18, 10, 2, 59, 51, 43, 35, 27, 19, 11, 3, 60, 52, 44, 36,
  63, 55, 47, 39, 31, 23, 15, 7, 62, 54, 46, 38, 30, 22, 14, 6, 61, 53, 45, 37, 29, 21, 13, 5, 28, 20, 12, 4,
];
// deno-fmt-ignore
const PC2 = [
  14, 17, 11, 24, 1, 5, 3, 28, 15, 6, 21, 10, 23, 19, 12, 4, 26, 8, 16, 7, 27, 20, 13, 2,
  41, 52, 31, 37, 47, 55, 30, 40, 51, 45, 33, 48, 44, 49, 39, 56, 34, 53, 46, 42, 50, 36, 29, 32,
];
/** How far the key's halves have turned by each round. */
const TURNS = [1, 2, 4, 6, 8, 10, 12, 14, 15, 17, 19, 21, 23, 25, 27, 28];
/** The first bit of each row of the initial permutation, which then falls by 8. */
const ROW_STARTS = [58, 60, 62, 64, 57, 59, 61, 63];

function getBit(bytes: Uint8Array, position: number): number {
  return bytes[position - 1 >> 3]! >> (8 - position & 7) & 1;
}

function initialPosition(bit: number): number {
  return ROW_STARTS[bit >> 3]! - 8 * (bit & 7);
}

/** The number whose binary digits are `bitOf(0)`, `bitOf(1)` and so on. */
function gather(bits: number, bitOf: (i: number) => number): number {
  let value = 0;
  for (let i = 0; i < bits; i++) value = value << 1 | bitOf(i);
  return value;
}

/** For each round, the six bits that go to each box. */
function deriveRoundKeys(key: Uint8Array): number[][] {
  return TURNS.map((turn) =>
    BOXES.map((_, box) =>
      gather(6, (i) => {
        const position = PC2[6 * box + i]!;
        const half = position > 28 ? 28 : 0;
        return getBit(key, PC1[half + (position - 1 - half + turn) % 28]!);
      })
    )
  );
}

/** What each box adds to a round's result, after P, for each of its 64 inputs. */
function computeSboxOutputs(): Int32Array {
  return new Int32Array(8 * 64).map((_, offset) => {
    const box = offset >> 6;
    const six = offset & 63;
    const digit = parseInt(BOXES[box]![six & 32 | (six & 1) << 4 | six >> 1 & 15]!, 16);
    return gather(32, (i) => digit << 28 - 4 * box >>> 32 - P[i]! & 1);
  });
}

/** Decrypts single blocks in place. A key of 16 bytes uses its first half twice. */
export function createTripleDes(key: Uint8Array): (block: Uint8Array) => void {
  const outputs = computeSboxOutputs();
  const passes = [
    deriveRoundKeys(key.subarray(16 % key.length)).reverse(),
    deriveRoundKeys(key.subarray(8)),
    deriveRoundKeys(key).reverse(),
  ];
  return (block) => {
    let left = gather(32, (i) => getBit(block, initialPosition(i)));
    let right = gather(32, (i) => getBit(block, initialPosition(32 + i)));
    for (const keys of passes) {
      for (const key of keys) {
        for (let box = 0; box < 8; box++) {
          // A box takes its own four bits, and one from either side.
          const turn = 4 * box - 1 & 31;
          left ^= outputs[box << 6 | (right << turn | right >>> 32 - turn) >>> 26 ^ key[box]!]!;
        }
        [left, right] = [right, left];
      }
      [left, right] = [right, left];
    }
    block.fill(0);
    for (let i = 0; i < 64; i++) {
      const position = initialPosition(i);
      const bit = (i < 32 ? left : right) >>> 31 - i % 32 & 1;
      block[position - 1 >> 3]! |= bit << (8 - position & 7);
    }
  };
}
