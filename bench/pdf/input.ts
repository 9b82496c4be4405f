import { listWords } from "../../pdf/_testing/words.ts";
import { createSeededRandom } from "../_harness.ts";

export const FONT_PATH = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
const VOCABULARY = 5000;
/** Letters about as often as English has them. */
const LETTERS =
  "eeeeeeeeeeeetttttttttaaaaaaaaoooooooiiiiiiinnnnnnnsssssshhhhhhrrrrrrddddllllcccuuummwwffggyyppbvkjxqz";

/** A source of sentences from 5,000 made-up words, used by Zipf's law. */
function createTextGenerator(seed: number): (count: number) => string {
  const random = createSeededRandom(seed);
  const words = Array.from({ length: VOCABULARY }, (_, rank) => {
    const length = 2 + Math.floor(Math.log10(rank + 1) + random() * 5);
    return Array.from({ length }, () => LETTERS[Math.floor(random() * LETTERS.length)]).join("");
  });
  return (count) => {
    const text = Array.from({ length: count }, () => {
      return words[Math.floor(VOCABULARY ** random()) - 1] +
        (random() < 0.05 ? "," : "");
    }).join(" ");
    return `${text[0]!.toUpperCase()}${text.slice(1).replace(/,$/, "")}.`;
  };
}

export function generateSentences(seed: number, count: number, words: number): string[] {
  const write = createTextGenerator(seed);
  return Array.from({ length: count }, () => write(words));
}

const NOTO = "/usr/share/fonts/truetype/noto/Noto";
export const SCRIPTS = {
  Hindi: {
    font: `${NOTO}SansDevanagari-Regular.ttf`,
    script: "Devanagari",
    locale: "hi",
    signs: " ,।",
  },
  Arabic: { font: `${NOTO}NaskhArabic-Regular.ttf`, script: "Arabic", locale: "ar", signs: " ،." },
  Chinese: {
    font: "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
    face: "NotoSansCJKsc-Regular",
    script: "Han",
    locale: "zh_CN",
    signs: "，。",
  },
};

/** Paragraphs of real words from Debian's translations, used by Zipf's law. */
export function generateParagraphs(
  { script, locale, signs },
  seed: number,
  count: number,
): string[] {
  const random = createSeededRandom(seed);
  const [stop, comma, space = ""] = [...signs].reverse();
  const words = listWords(script, [locale], Infinity).filter((word) => space || word.length <= 4)
    .map((word) => ({ word, order: random() })).sort((a, b) => a.order - b.order)
    .slice(0, VOCABULARY).map(({ word }) => word);
  const word = (i: number): string =>
    words[Math.floor(words.length ** random()) - 1] + (i < 89 && random() < 0.05 ? comma : "");
  return Array.from(
    { length: count },
    () => Array.from({ length: 90 }, (_, i) => word(i)).join(space) + stop,
  );
}

export const HEADER = ["Number", "Date", "Item", "Quantity", "Amount"];

/** Rows in which the number and the amount hardly ever repeat. */
export function* generateRows(seed: number, count: number): Generator<string[]> {
  const write = createTextGenerator(seed);
  const random = createSeededRandom(seed);
  for (let i = 0; i < count; i++) {
    const date = new Date(Date.UTC(2020, 0, 1 + Math.floor(i / 20)))
      .toISOString().slice(0, 10);
    const quantity = String(1 + Math.floor(random() * 99));
    yield [String(seed * 1e6 + i), date, write(3), quantity, (random() * 1e4).toFixed(2)];
  }
}
