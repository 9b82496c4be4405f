// The tables of simple letters must give what the patterns give.
import assert from "node:assert/strict";
import { assertProperty, fc } from "../../../_testing/property.ts";
import { CompoundTokenizer } from "./_compound_tokenizer.ts";
import {
  foldCharacters,
  isSimple,
  isSimpleLetter,
  normalizeLetterForms,
  normalizeWordCase,
  removeJoiners,
  toFoldedForm,
} from "./_normalization.ts";

const SIMPLE = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit)).filter(
  isSimple,
);
const LETTERS = SIMPLE.filter((letter) => letter < "\u4e00");
const NORMALIZERS = [
  foldCharacters,
  normalizeLetterForms,
  toFoldedForm,
  removeJoiners,
  (word) => normalizeWordCase(word, false),
  (word) => normalizeWordCase(word, true),
];

Deno.test("the lookup tables normalize a word as the regular expressions do", async () => {
  // The mark is not a simple letter, and no normalizer changes it.
  const check = (word) => {
    for (const normalizeCase of NORMALIZERS) {
      assert.equal(`!${normalizeCase(word)}`, normalizeCase(`!${word}`), word);
    }
  };
  for (const letter of LETTERS) check(`и${letter}-${letter}a${letter}`);
  const letter = fc.oneof(
    ...[LETTERS, SIMPLE].map((all) => fc.noBias(fc.nat(all.length - 1)).map((i) => all[i])),
  );
  await assertProperty(
    fc.array(letter, { minLength: 1, size: "medium" }),
    (all) => check(all.join("")),
  );
});

Deno.test("the tokenizer accepts each simple letter, and splits before upper case", () => {
  const tokenizer = new CompoundTokenizer({ normalize: (word) => normalizeWordCase(word, false) });
  for (const letter of LETTERS.filter((letter) => isSimpleLetter(letter.charCodeAt(0)))) {
    assert.match(letter, /\p{L}/u);
    const text = `ab${letter}cd`;
    const words = [];
    for (tokenizer.reset(text); tokenizer.next();) words.push(tokenizer.word);
    assert.equal(words[0], normalizeWordCase(`!${text}`, false).slice(1));
    assert.equal(words.length, /\p{Lu}/u.test(letter) ? 3 : 1, letter);
  }
});
