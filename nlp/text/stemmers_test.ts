import assert from "node:assert/strict";
import { stem as released } from "porter2";
import { getCorpusPath } from "../../_testing/files.ts";
import { assertProperty, fc } from "../../_testing/property.ts";
import { runPython } from "../../_testing/python.ts";
import { corpus, requirePythonModule, testWith } from "../../_testing/requirements.ts";
import { LancasterStemmer, stemEnglish } from "../mod.ts";

const readWordList = (name) =>
  Deno.readTextFileSync(getCorpusPath("stemmers", name)).trimEnd().split("\n");

testWith([corpus], "stemEnglish gives Snowball's stems", () => {
  assert.ok(readWordList("voc.txt").length > 40_000);
  assert.deepEqual(readWordList("voc.txt").map(stemEnglish), readWordList("output.txt"));
});

Deno.test("stemEnglish gives the stems that saved indexes hold, for non-words too", async () => {
  const parts =
    `' 's a e i o u y b d l n s t w x é 😀 gener commun arsen inn succ sses ies ied eed ed ing
    ly at bl iz tion al enci abli ent er ation ator ism iti ful ness ous ive bil ogi less li ic ative
    ate ize ance ible ement ion`.split(/\s+/);
  const word = fc.array(fc.constantFrom(...parts), { maxLength: 6 }).map((all) => all.join(""));
  await assertProperty(fc.array(word, { minLength: 200, maxLength: 200 }), (words) => {
    assert.deepEqual(words.map(stemEnglish), words.map(released));
  });
});

testWith([corpus, requirePythonModule("nltk")], "LancasterStemmer gives NLTK's stems", async () => {
  const words = [
    ...readWordList("voc.txt"),
    "42",
    "naïve",
    "Kilometers",
    "well-being",
    "x2ing",
    "cafés",
  ];
  const rules = ["ssen4>", "s*1>", "gni3e.", "e1"];
  const expected = await runPython(
    `from nltk.stem.lancaster import LancasterStemmer as L
words, rules = given
result = [[s.stem(w) for w in words] for s in (L(), L(strip_prefix_flag=True), L(tuple(rules)))]`,
    [words, rules],
  );
  [{}, { stripPrefix: true }, { rules }].forEach((options, i) => {
    const stemmer = new LancasterStemmer(options);
    assert.deepEqual(words.map((word) => stemmer.stem(word)), expected[i]);
  });
});

Deno.test("the stemmers take any string", async () => {
  const lancaster = new LancasterStemmer();
  const words = ["", "y", "42", "naïve", "vanilla"];
  assert.deepEqual(words.map((word) => lancaster.stem(word)), ["", "y", "42", "naïv", "vanill"]);
  assert.deepEqual(words.map(stemEnglish), ["", "y", "42", "naïv", "vanilla"]);
  assert.equal(stemEnglish("Owl’s"), "owl");
  await assertProperty(fc.oneof(fc.string(), fc.string({ unit: "binary" })), (word) => {
    assert.equal(typeof lancaster.stem(word), "string");
    assert.equal(typeof stemEnglish(word), "string");
  });
});

Deno.test("a malformed or endless rule is named", () => {
  for (const rule of ["", "gni>", "GNI3>", "gni33>", "gni3>."]) {
    assert.throws(
      () => new LancasterStemmer({ rules: ["s1.", rule] }),
      (error) => error instanceof SyntaxError && error.message.includes(`rule "${rule}"`),
    );
  }
  assert.throws(
    () => new LancasterStemmer({ rules: ["s0>"] }).stem("owls"),
    /"s0>" never terminates/,
  );
});
