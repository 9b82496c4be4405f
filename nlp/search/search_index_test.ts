import assert from "node:assert/strict";
import { loadCranfield } from "../../_testing/cranfield.ts";
import { assertProperty, fc } from "../../_testing/property.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { SearchIndex } from "../mod.ts";
import { createIndex, searchIds } from "./_testing/indexes.ts";

testWith([corpus], "nDCG@10 on Cranfield is at least 0.385", () => {
  const { documents, computeNdcg } = loadCranfield();
  const index = new SearchIndex({ fields: ["text"] });
  for (const document of documents) index.set(document.id, document);
  assert.ok(computeNdcg((query) => searchIds(index, query)) >= 0.385);
});

Deno.test("words match whatever their case, accents, width or normal form", () => {
  for (
    const [text, ...queries] of [
      ["smörgås żółw किताब", "smörgås", "ZOLW", "किताब"],
      ["Łąka piñata Straße", "laka", "pinata", "strasse"],
      ["ΟΔΌΣ İzmir Ærø ﬁn Ｄｅｎｏ ёж", "οδος", "izmir", "aero", "fin", "deno", "еж"],
      ["كِتَاب ـ שָׁלוֹם co\u00adoperate", "كتاب", "שלום", "cooperate"],
      ["図書館でDenoを学ぶ", "図書", "館", "deno", '"図書館でdeno"'],
      ["도서관에서 ｶﾞｽ ภาษาไทย 𠮷野家", "도서관", "ガス", "ไทย", "𠮷野"],
      ["The owl’s running at 3.14", "owl", "owl's", "runs", "3.14"],
    ]
  ) {
    for (const [stored, requested] of [["NFC", "NFD"], ["NFD", "NFC"]]) {
      const index = createIndex(["other", text.normalize(stored)]);
      for (const query of queries) {
        assert.deepEqual(searchIds(index, query.normalize(requested)), [1], query);
      }
    }
  }
});

Deno.test("marks that tell words apart are kept", () => {
  for (const pair of [["किताब", "कताब"], ["が", "か"], ["мой", "мои"], ["京都", "都京"]]) {
    const index = createIndex(pair);
    assert.deepEqual(pair.map((query) => searchIds(index, query)), [[0], [1]]);
  }
});

Deno.test("the language chooses the stop words", () => {
  const texts = ["they’re the owls", "they're cans"];
  const english = createIndex(texts);
  assert.deepEqual(searchIds(english, "the they're they’re can elk"), []);
  assert.deepEqual(searchIds(english, '"they\'re"'), [0, 1]);
  assert.deepEqual(searchIds(english, "the owl", { match: "all" }), [0]);
  const plain = createIndex(texts, { language: "none" });
  assert.deepEqual([searchIds(plain, "THE"), searchIds(plain, "owl")], [[0], []]);
  const custom = createIndex(texts, { stopwords: ["Öwls"] });
  assert.deepEqual([searchIds(custom, "the"), searchIds(custom, "öwls elk")], [[0], []]);
});

Deno.test("a phrase must occur, in order and within one field or item", () => {
  const index = new SearchIndex({ fields: ["title", "text"] })
    .set(1, { text: "Boundary layers" })
    .set(2, { text: "layer boundary flow" })
    .set(3, { title: "boundary", text: "layer" })
    .set(4, { text: ["boundary", "layer"] })
    .set(5, { text: "boundary of layer" })
    .set(6, { text: "boundary boundary-layer flow" });
  assert.deepEqual(searchIds(index, '"boundary layer" flow'), [6, 1]);
  assert.deepEqual(searchIds(index, "“boundary of layer”"), [5]);
  assert.deepEqual(searchIds(index, '"boundary elk" flow'), []);
  assert.equal(searchIds(index, '"boundary layer').length, 6);
});

Deno.test("prefix and fuzzy matches rank below the word that was typed", () => {
  const index = createIndex(["carpet", "cart", "car", "car", "running", "theory"]);
  assert.deepEqual(searchIds(index, "car", { prefix: true }), [2, 3, 0, 1]);
  assert.deepEqual(searchIds(index, "car", { fuzzy: true }), [2, 3, 1]);
  assert.deepEqual(searchIds(index, "runni", { prefix: true }), [4]);
  assert.deepEqual(searchIds(index, "carp the", { prefix: "last" }), [5]);
  assert.deepEqual(searchIds(index, "rnuninh", { fuzzy: true }), [4]);
  assert.deepEqual(searchIds(index, "rnuninh", { fuzzy: 1 }), []);
  assert.deepEqual(searchIds(index, '"runni"', { prefix: true, fuzzy: true }), []);
});

Deno.test("a filter applies before the limit, and may search but not change the index", () => {
  const index = new SearchIndex({ fields: ["text"], store: ["year"] });
  for (let id = 0; id < 50; id++) index.set(id, { text: "owl", year: 2000 + id });
  assert.deepEqual(searchIds(index, "owl", { limit: 2, filter: (hit) => hit.stored.year > 2040 }), [
    41,
    42,
  ]);
  const filter = ({ id }) => !searchIds(index, "owl", { limit: 3 }).includes(id);
  assert.deepEqual(searchIds(index, "owl", { limit: 1, filter }), [3]);
  assert.throws(() => index.search("owl", { filter: ({ id }) => index.delete(id) }), /in.* filter/);
  assert.deepEqual(
    [searchIds(index, "owl").length, searchIds(index, "owl", { limit: 0 })],
    [10, []],
  );
});

Deno.test("set() and delete() give the scores of a rebuilt index", () => {
  const index = createIndex(["plum tart", "fig"]).set(4, { text: "plum" }).set(4, { text: "pear" });
  assert.deepEqual([searchIds(index, "plum"), searchIds(index, "pear"), index.size], [[0], [4], 3]);
  assert.deepEqual([index.delete(4), index.delete(4), index.has(4)], [true, false, false]);
  assert.deepEqual(
    index.search("plum pear"),
    createIndex(["plum tart", "fig"]).search("plum pear"),
  );
  assert.deepEqual([...index.keys()], [0, 1]);
  index.clear();
  assert.deepEqual([index.size, index.search("plum")], [0, []]);
});

Deno.test("stored values are copies, and a rejected document changes nothing", () => {
  const index = new SearchIndex({ fields: ["text"], store: ["tags"] });
  const tags = ["a"];
  index.set(1, { text: ["owl", 42, null], tags });
  tags.push("b");
  index.search("owl")[0].stored.tags.push("c");
  const cycle = {};
  cycle.self = cycle;
  for (
    const [id, document, message] of [
      [NaN, {}, /finite number/],
      [1, "owl", /expected an object/],
      [1, { text: {} }, /"text" must be text.*received an object/],
      [1, { tags: [new Date()] }, /tags\[0\] is a Date/],
      [1, { tags: cycle }, /"tags" .* contains itself, or is deeper than 100 levels/],
    ]
  ) assert.throws(() => index.set(id, document), message);
  assert.deepEqual(
    [index.get(1), index.get(2), searchIds(index, "42")],
    [{ tags: ["a"] }, undefined, [
      1,
    ]],
  );
});

Deno.test("an invalid option's error names it", () => {
  const index = createIndex([]);
  assert.throws(() => createIndex([], { fields: [] }), /1 to 32/);
  assert.throws(() => createIndex([], { boost: { titel: 2 } }), /"titel"/);
  assert.throws(() => createIndex([], { boost: { text: 0 } }), /boost.text/);
  assert.throws(() => createIndex([], { language: "polish" }), /"polish"/);
  for (const name of ["limit", "match", "prefix", "fuzzy", "filter"]) {
    assert.throws(() => index.search("owl", { [name]: -1 }), new RegExp(name));
  }
});

Deno.test("any string is a query, and a text finds itself", async () => {
  assert.deepEqual(createIndex(["owl"]).search("?"), []);
  const tricky = fc.constantFrom(..."aé\"'’ .1*(\\\0\u0301図かـ😀", "\ud800");
  await assertProperty(
    fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: tricky })),
    (text) => {
      const index = createIndex([`${text} owl`]);
      const hits = index.search(text, { prefix: true, fuzzy: true });
      assert.ok(hits.every(({ score }) => score >= 0 && score < Infinity));
      if (!/["“”„＂]/.test(text)) assert.deepEqual(searchIds(index, `"${text} owl"`), [0]);
    },
  );
});

Deno.test("very long words, texts and queries work", () => {
  const many = Array.from({ length: 20_000 }, (_, i) => `w${i}`).join(" ");
  const texts = ["8,".repeat(50_000), "9".repeat(100_000) + "z", "図".repeat(50_000), many];
  const index = createIndex(texts);
  texts.forEach((text, id) => {
    assert.deepEqual(searchIds(index, text, { prefix: true, fuzzy: text !== many })[0], id);
    assert.deepEqual(searchIds(index, `"${text}"`), [id]);
    assert.ok(index.snippet(text, text).ranges.length > 0);
  });
});
