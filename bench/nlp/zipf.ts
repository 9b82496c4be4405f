import { createSeededRandom } from "../_harness.ts";

const VOCABULARY = 50_000;
const SYLLABLES = [..."bdfghlmnprstvw"].flatMap((first) => [..."aeiou"].map((v) => first + v));

// Only a word's last letter is k, so no engine's stemming, stop words or prefixes change a match.
const words = Array.from({ length: VOCABULARY }, (_, rank) => {
  let word = "";
  for (let rest = rank + 1; rest > 0; rest = Math.floor((rest - 1) / SYLLABLES.length)) {
    word += SYLLABLES[(rest - 1) % SYLLABLES.length];
  }
  return `${word}k`;
});
let total = 0;
const cumulative = Float64Array.from(words, (_, rank) => total += 1 / (rank + 1));

export const generateCommonWords = (count: number): string[] => words.slice(0, count);

/** `count` texts of `length` words. The word of rank r is drawn in proportion to 1 / r. */
export function generateZipfTexts(count: number, length: number, seed: number): string[] {
  const random = createSeededRandom(seed);
  function draw(): string {
    const target = random() * total;
    let low = 0;
    let high = VOCABULARY - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cumulative[middle]! < target) low = middle + 1;
      else high = middle;
    }
    return words[low]!;
  }
  return Array.from({ length: count }, () => Array.from({ length }, draw).join(" "));
}
