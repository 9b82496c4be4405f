import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { loadLanguage, SearchIndex, SearchIndexFormatError } from "../mod.ts";
import { createIndex, searchIds } from "./_testing/indexes.ts";

const readFixture = (name) => Deno.readFileSync(new URL(`../testdata/${name}`, import.meta.url));

/** What testdata/index_v1.bin holds. */
function createSampleIndex() {
  const options = { store: ["title"], boost: { title: 3 }, stopwords: ["of", "fern"] };
  return new SearchIndex({ fields: ["title", "text"], ...options })
    .set(1, { title: "Owls of Łąka", text: ["running owls", "fern moth"] })
    .set("1", { title: "図書館", text: "the owl’s Straße 3.14" })
    .set("__proto__", { text: "constructor __proto__ toString constructor" });
}

function assertSameHits(actual, expected) {
  const queries = ["owl", "laka", "図書", "the", "strasse 3.14", '"fern moth"', "runni", "muth"];
  for (const query of [...queries, "constructor", "__proto__", "toString"]) {
    const hits = expected.search(query, { prefix: true, fuzzy: true });
    assert.ok(hits.length > 0 && hits.every(({ score }) => Number.isFinite(score)), query);
    assert.deepEqual(actual.search(query, { prefix: true, fuzzy: true }), hits);
  }
  assert.deepEqual([...actual.keys()], [...expected.keys()]);
  assert.deepEqual(actual.search("fern elk"), expected.search("fern elk"));
}

const hasReason = (reason) => (error) =>
  error instanceof SearchIndexFormatError && reason.test(error.reason);

Deno.test("fromBytes() opens format version 1, which stays writable", () => {
  const loaded = SearchIndex.fromBytes(readFixture("index_v1.bin"));
  const fresh = createSampleIndex();
  assertSameHits(loaded, fresh);
  for (const index of [loaded, fresh]) index.set(2, { text: "owl" }).set(3, {}).delete(3);
  assertSameHits(loaded, fresh);
  assert.deepEqual(loaded.query("owl -moth", { facets: ["title"] }).facets.title, [
    { value: "図書館", count: 1 },
  ]);
});

// The first release wrote both files: the second has its hits before and after two changes.
Deno.test("format version 1 keeps its analysis, hits and scores, through changes too", async () => {
  const { added, queries } = JSON.parse(new TextDecoder().decode(readFixture("words_v1.json")));
  function assertHits(index, when) {
    for (const { query, options, [when]: expected } of queries) {
      const getHits = (text) => index.search(text, options).map(({ id, score }) => [id, score]);
      if (/\d"/.test(query)) {
        // An inch mark is punctuation. The fixture has the result of parsing it as a phrase.
        assert.notDeepEqual(getHits(query), []);
        assert.deepEqual(getHits(query), getHits(query.replaceAll('"', "")));
      } else assert.deepEqual(getHits(query), expected, query);
    }
  }
  const index = await SearchIndex.load(readFixture("words_v1.bin"));
  assertHits(index, "before");
  assert.deepEqual(index.toBytes(), readFixture("words_v1.bin"));
  index.set(8, { text: added }).delete(1);
  assertHits(index, "after");
  assertHits(SearchIndex.fromBytes(index.toBytes()), "after");
});

// A change to the analysis makes other bytes, and then needs a new version.
Deno.test("format version 2 opens, and toBytes() writes the same bytes", async () => {
  const made = createIndex([
    "Die Häuser der Straße, schön und schon: Müller's iPhone15 für 1,000 €",
    "parseHttpHeader wi-fi C++ v1.2.3 Einstein² ٢٠٢٤ کتاب 東\n京 한국",
  ], { language: await loadLanguage("de"), synonyms: [["haus", "heim"]] });
  const loaded = await SearchIndex.load(readFixture("index_v2.bin"));
  assert.deepEqual(["heim", "strasse", "wifi"].map((word) => searchIds(loaded, word)), [
    [0],
    [0],
    [1],
  ]);
  assert.deepEqual(made.toBytes(), readFixture("index_v2.bin"));
});

Deno.test("load() rejects a language or tokenizer that differs from the saved one", async () => {
  const language = { name: "german", stem: (word) => word.slice(0, 3) };
  const tokenize = (text) => text.split(";");
  const german = await loadLanguage("de");
  for (
    const [made, loadOptions, message] of [
      [{ language }, {}, /the custom language "german"; pass it/],
      [{ language }, { language: german }, /but language is the built-in "german"/],
      [{ language }, { language: { ...language, name: "x" } }, /but language is the custom "x"/],
      [{ language: german }, { language }, /but language is the custom/],
      [{ tokenize }, {}, /with a tokenize function/],
      [{}, { tokenize }, /without tokenize/],
    ]
  ) {
    const bytes = createIndex(["owls"], made).toBytes();
    await assert.rejects(SearchIndex.load(bytes, loadOptions), message);
    assert.throws(() => SearchIndex.fromBytes(bytes, loadOptions), TypeError);
    assert.deepEqual(searchIds(SearchIndex.fromBytes(bytes, made), "owls"), [0]);
  }
  const bytes = createIndex([], { language: german }).toBytes();
  assert.throws(() => SearchIndex.fromBytes(bytes), /use SearchIndex.load/);
});

Deno.test("fromBytes() copies a Buffer view", () => {
  const buffer = Buffer.concat([Buffer.alloc(3), createSampleIndex().toBytes()]);
  const loaded = SearchIndex.fromBytes(buffer.subarray(3));
  buffer.fill(0);
  assertSameHits(loaded, createSampleIndex());
});

Deno.test("the language is saved, even in an empty index", () => {
  const empty = new SearchIndex({ fields: ["constructor"], language: "none" });
  const index = SearchIndex.fromBytes(empty.toBytes()).set(1, { constructor: "the owls" });
  assert.deepEqual([index.search("the").length, index.search("owl").length], [1, 0]);
});

Deno.test("a deleted document leaves no trace in the bytes", () => {
  const index = createSampleIndex().set(9, { title: "secret", text: "owl secret" });
  index.delete(9);
  assert.deepEqual(index.toBytes(), createSampleIndex().toBytes());
});

Deno.test("fromBytes() rejects every truncation and every flipped bit", () => {
  const bytes = createSampleIndex().toBytes();
  for (let offset = 0; offset < bytes.length; offset++) {
    const reason = offset < 8 ? /foreign/ : offset < 12 ? /newer|damaged/ : /damaged/;
    assert.throws(() => SearchIndex.fromBytes(bytes.subarray(0, offset)), hasReason(reason));
    assert.throws(
      () => SearchIndex.fromBytes(bytes.with(offset, bytes[offset] ^ 1)),
      hasReason(reason),
    );
  }
  assert.throws(() => SearchIndex.fromBytes(bytes.with(8, 3)), /version 3.*upgrade/);
  assert.throws(() => SearchIndex.fromBytes("bytes"), /must be a Uint8Array/);
});

Deno.test("fromBytes() loads or rejects corrupt bytes that have a valid checksum", () => {
  const bytes = createSampleIndex().toBytes();
  let rejectedCount = 0;
  for (let offset = 20; offset < bytes.length; offset++) {
    const forged = bytes.with(offset, bytes[offset] ^ 0x55);
    new DataView(forged.buffer).setUint32(16, crc32(forged.subarray(20)), true);
    try {
      SearchIndex.fromBytes(forged);
    } catch (error) {
      assert.ok(hasReason(/damaged/)(error) || /with the language/.test(error.message), error);
      rejectedCount++;
    }
  }
  assert.ok(rejectedCount > 100);
});
