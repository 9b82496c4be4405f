import assert from "node:assert/strict";
import { assertProperty, fc } from "../../_testing/property.ts";
import { removePunctuation, removeStopwords, tokenize } from "../mod.ts";

Deno.test("tokenize keeps words, numbers and emoji whole, and splits off punctuation", () => {
  for (
    const [text, tokens] of [
      ["", []],
      ["Hi, there", ["Hi", ",", "there"]],
      ["3.14", ["3.14"]],
      ["1,000.50 or 1,2.", ["1,000.50", "or", "1", ",", "2", "."]],
      ["(hi)", ["(", "hi", ")"]],
      ["red\nfox", ["red", "fox"]],
      ["it's\tcold\u00a0here", ["it's", "cold", "here"]],
      ["'they’re'", ["'", "they’re", "'"]],
      ["¿Qué? «да»", ["¿", "Qué", "?", "«", "да", "»"]],
      ["می\u200cخواهم", ["می\u200cخواهم"]],
      ["a👩‍👩‍👧👍🏽🇵🇱🇸🇪", ["a", "👩‍👩‍👧", "👍🏽", "🇵🇱", "🇸🇪"]],
      ["東京でDenoを学ぶ。", ["東京", "で", "Deno", "を", "学ぶ", "。"]],
    ]
  ) assert.deepEqual(tokenize(text), tokens);
});

Deno.test("tokenize gives the same words in NFC and NFD", () => {
  for (const form of ["NFC", "NFD"]) {
    const text = "smörgås żółw किताब 한국어".normalize(form);
    assert.deepEqual(tokenize(text), text.split(" "));
  }
});

Deno.test("tokenize loses only white space, and gives no empty token", async () => {
  const tricky = fc.constantFrom(..."a1.,' \n’\u0301\u200d図かก😀", "\ud800");
  await assertProperty(
    fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: tricky })),
    (text) => {
      const tokens = tokenize(text);
      assert.equal(tokens.join(""), text.replace(/\s/g, ""));
      assert.ok(!tokens.includes(""));
    },
  );
});

Deno.test("tokenize copes with very long runs", () => {
  assert.equal(tokenize("8,".repeat(50_000)).length, 100_000);
  assert.equal(tokenize("9".repeat(100_000) + "z").length, 1);
  assert.equal(tokenize("acgt".repeat(3_000_000)).length, 12);
  assert.equal(tokenize("図書館".repeat(30_000)).join("").length, 90_000);
});

Deno.test("removePunctuation knows every script, and leaves letters and emoji", () => {
  assert.equal(removePunctuation(",.[]()-=_*;:+><\\\"´~^!?@#$%¨&/|'`"), "");
  assert.equal(removePunctuation("¿Sí? «да» 「本」。 किताब। 👍🏽"), "Sí да 本 किताब 👍🏽");
});

Deno.test("removeStopwords ignores case, apostrophe style and normal form", () => {
  assert.deepEqual(removeStopwords(["The", "owl", "they’re", "they're", "constructor"]), [
    "owl",
    "constructor",
  ]);
  assert.deepEqual(removeStopwords(["The", "the"], { ignoreCase: false }), ["The"]);
  const stopwords = new Set(["Für", "daß"]);
  assert.deepEqual(removeStopwords(["fu\u0308r", "DASS", "the"], { stopwords }), ["the"]);
});

Deno.test("an argument of the wrong type is a TypeError", () => {
  assert.throws(() => tokenize(null), /`text` must be a string, received null/);
  assert.throws(() => removeStopwords("the owl"), /`tokens` must be a list of strings/);
  assert.throws(() => removeStopwords(["a", 1]), /`tokens\[1\]` must be a string/);
});
