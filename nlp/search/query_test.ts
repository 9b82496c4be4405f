import assert from "node:assert/strict";
import { assertProperty, fc } from "../../_testing/property.ts";
import { SearchIndex } from "../mod.ts";
import { createIndex, searchIds } from "./_testing/indexes.ts";
import { SUITE } from "./_testing/suite.ts";

function open(options, entries) {
  const index = new SearchIndex(options);
  for (const [id, document] of entries) index.set(id, document);
  return index;
}
function reopened(options, entries) {
  const { language, tokenize } = options;
  return SearchIndex.load(open(options, entries).toBytes(), { language, tokenize });
}

for (const [name, run] of Object.entries(SUITE)) {
  Deno.test(name, async () => {
    await run(open);
    await run(reopened);
  });
}

Deno.test("a property with a dot in its name wins over the path", () => {
  const index = open({ fields: ["a.b.c"] }, [
    [1, { "a.b.c": "owl", a: { b: { c: "elk" } } }],
    [2, { a: [{ b: [{ c: "elk" }, { c: ["moth"] }] }, null, { "b.c": "fern" }] }],
  ]);
  assert.deepEqual(["owl", "elk", "moth", "fern"].map((word) => searchIds(index, word)), [
    [1],
    [2],
    [2],
    [2],
  ]);
});

Deno.test("among words with one stem, the query's accents rank first", () => {
  const language = { name: "bare", stem: (word) => word.normalize("NFD").replace(/\p{M}/gu, "") };
  const index = createIndex(["schon", "schön"], { language });
  assert.deepEqual([searchIds(index, "schön"), searchIds(index, "schon")], [[1, 0], [0, 1]]);
});

Deno.test("a function that throws leaves the index as it was", () => {
  const stem = (word) => word === "boom" ? assert.fail("no stem") : word;
  const options = { language: { name: "frail", stem } };
  const index = createIndex(["owl"], options);
  assert.throws(() => index.set(0, { text: "elk boom" }), /no stem/);
  assert.deepEqual(
    [searchIds(index, "owl"), searchIds(index, "elk"), index.suggest("e")],
    [[0], [], []],
  );
  assert.deepEqual(index.toBytes(), createIndex(["owl"], options).toBytes());
});

Deno.test("every page equals a slice of the full ranking", async () => {
  const words = "the of a owl owls Owl2 owl-moth owlMoth moth côte côté cote fern elk 図書".split(
    " ",
  );
  const word = fc.noBias(fc.nat(99)).map((n) => words[Math.floor(words.length ** (n / 99)) - 1]);
  const text = (maxLength) =>
    fc.array(word, { maxLength, size: "max" }).map((item) => item.join(" "));
  const documents = await fc.sample(
    fc.record({ title: text(3), text: text(30), n: fc.nat(5) }),
    900,
  );
  const stem = (word) => word.replace(/s$/, "").replace("é", "e");
  const language = { name: "small", stem, stopwords: ["the", "of", "a"] };
  const index = open({ fields: ["title", "text"], store: ["n"], language }, documents.entries());
  const piece = fc.tuple(
    fc.constantFrom("", "", "", "", "-", "title:"),
    fc.oneof(fc.constantFrom(...words, "ow*", "mth"), text(3).map((item) => `"${item}"`)),
  ).map((parts) => parts.join(""));
  const options = fc.record({
    match: fc.constantFrom("any", "all"),
    fuzzy: fc.boolean(),
    boost: fc.constantFrom({}, { title: 9 }),
  });
  const pieces = fc.array(piece, { maxLength: 4 });
  await assertProperty(pieces, options, fc.nat(899), fc.nat(12), (pieces, options, id, offset) => {
    if (offset % 2) index.delete(id);
    else index.set(id, documents[offset]);
    const text = pieces.join(" ");
    const whole = index.query(text, { ...options, limit: Infinity, filter: () => true });
    const page = index.query(text, { ...options, offset, limit: 3 });
    assert.deepEqual(page, { ...whole, hits: whole.hits.slice(offset, offset + 3) });
    const kept = whole.hits.filter(({ stored }) => stored.n > 3);
    const narrow = index.query(text, { ...options, where: { n: { gt: 3 } } });
    assert.deepEqual([narrow.total, narrow.hits], [kept.length, kept.slice(0, 10)]);
    assert.deepEqual(index.search(text, { ...options, offset, limit: 3 }), page.hits);
  });
});

Deno.test("the bigram filter does not change phrase matches", async () => {
  const words = ["owl", "owls", "moth", "owlMoth", "owl-moth", "the", "côte", "cote", "図書"];
  const text = (maxLength) =>
    fc.array(fc.constantFrom(...words), { minLength: 1, maxLength }).map((item) => item.join(" "));
  const texts = await fc.sample(fc.array(text(9), { maxLength: 2 }), { numRuns: 400, seed: 1 });
  const all = createIndex(texts);
  const alone = texts.map((text) => createIndex([text]));
  await assertProperty(text(3), (phrase) => {
    const expected = [...texts.keys()].filter((id) => alone[id].query(`"${phrase}"`).total > 0);
    const found = searchIds(all, `"${phrase}"`, { limit: Infinity });
    assert.deepEqual(found.sort((a, b) => a - b), expected);
  });
});
