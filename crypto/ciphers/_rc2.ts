// RC2 (RFC 2268), to decrypt only: keystores from before 2021 hold their certificates in it. No
// runtime but Bun has it, and the one library that does would add 1.9 MB to every binary.

/** The RFC's permutation of the bytes, which it derives from pi. */
const PI_TABLE = Uint8Array.fromHex(
  "d978f9c419ddb5ed28e9fd794aa0d89dc67e37832b76538e624c6488448bfba2" +
    "179a59f587b34f1361456d8d09817d32bd8f40eb86b77b0bf09521225c6b4e82" +
    "54d66593ce60b21c7356c014a78cf1dc1275ca1f3bbee4d1423dd430a33cb626" +
    "6fbf0eda4669075727f21d9bbc944303f811c7f690ef3ee706c3d52fc8661ed7" +
    "08e8eade8052eef784aa72ac354d6a2a961ad2715a1549744b9fd05e0418a4ec" +
    "c2e0416e0f51cbcc2491af50a1f47039997c3a8523b8b47afc02365b25559731" +
    "2d5dfa98e38a92ae05df2910676cbac9d300e6cfe19ea82c6316013f58e289a9" +
    "0d38341bab33ffb0bb480c5fb9b1cd2ec5f3db47e5a59c770aa62068fe7fc1ad",
);
const ROTATIONS = [1, 2, 3, 5];

/** In PKCS#12 every bit of the key is effective, so the RFC's mask has nothing to remove. */
function expand(key: Uint8Array): Uint16Array {
  const size = key.length;
  const bytes = new Uint8Array(128);
  bytes.set(key);
  for (let i = size; i < 128; i++) bytes[i] = PI_TABLE[bytes[i - 1]! + bytes[i - size]! & 255]!;
  bytes[128 - size] = PI_TABLE[bytes[128 - size]!]!;
  for (let i = 127 - size; i >= 0; i--) bytes[i] = PI_TABLE[bytes[i + 1]! ^ bytes[i + size]!]!;
  return readWords(bytes);
}

function readWords(bytes: Uint8Array): Uint16Array {
  return new Uint16Array(bytes.length / 2).map((_, i) => bytes[2 * i]! | bytes[2 * i + 1]! << 8);
}

/** Decrypts single blocks in place. */
export function createRc2(key: Uint8Array): (block: Uint8Array) => void {
  const keys = expand(key);
  return (block) => {
    const words = readWords(block);
    const before = (i: number, steps: number): number => words[i - steps & 3]!;
    for (let round = 15; round >= 0; round--) {
      for (let i = 3; i >= 0; i--) {
        const turned = words[i]! >> ROTATIONS[i]! | words[i]! << 16 - ROTATIONS[i]!;
        const chosen = before(i, 1) & before(i, 2) | ~before(i, 1) & before(i, 3);
        words[i] = turned - keys[4 * round + i]! - chosen;
      }
      if (round !== 11 && round !== 5) continue;
      for (let i = 3; i >= 0; i--) words[i]! -= keys[before(i, 1) & 63]!;
    }
    words.forEach((word, i) => block.set([word, word >> 8], 2 * i));
  };
}
