import * as nlp from "@plinth/std/nlp";
import { type Cases, equal, fails } from "../kit.ts";

const ids = (hits: { id: unknown }[]) => hits.map(({ id }) => id);

export default {
  "an index ranks, folds accents and matches fuzzily"() {
    const index = new nlp.SearchIndex({ fields: ["text"] })
      .set("a", { text: "Shock waves in a nozzle" })
      .set("b", { text: "Łąka, Straße and 図書館 meet the boundary layer" });
    const queries = ["wave", "laka", "strasse", "図書", '"boundary layers"'];
    equal(queries.flatMap((query) => ids(index.search(query))), ["a", "b", "b", "b", "b"]);
    equal(ids(index.search("nozle", { fuzzy: true })), ["a"]);
    equal(index.snippet("Shock waves", "wave"), { text: "Shock waves", ranges: [[6, 11]] });
  },

  "the text after a very long word is still split"() {
    const lengths = nlp.tokenize(`${"acgt".repeat(300_000)} tea`).map(({ length }) => length);
    equal(lengths, [1_000_000, 200_000, 3]);
  },

  async "a language loads, and a query filters and counts"() {
    const language = await nlp.loadLanguage("de");
    const made = new nlp.SearchIndex({ fields: ["text"], store: ["year"], language })
      .set("a", { text: "Häuser mit Wi-Fi", year: 1960 })
      .set("b", { text: "Ein Haus, 한국", year: 1970 });
    const index = await nlp.SearchIndex.load(made.toBytes());
    const { hits, facets } = index.query("haus -wifi", { facets: ["year"] });
    equal([ids(hits), facets.year], [["b"], [{ value: 1970, count: 1 }]]);
    equal(ids(index.query("한구*", { where: { year: { gt: 1960 } } }).hits), ["b"]);
    await fails(() => nlp.connectIndex("http://127.0.0.1/", { fields: ["text"] }), /one index/);
  },

  async "an index of format version 1 opens, and corruption is detected"({ fixture }) {
    const bytes = await fixture("nlp/testdata/index_v1.bin");
    equal(ids(nlp.SearchIndex.fromBytes(bytes).search("running")), [1]);
    bytes[100] ^= 1;
    await fails(() => nlp.SearchIndex.fromBytes(bytes), /checksum/);
  },

  "a large index is saved and opened"() {
    const index = new nlp.SearchIndex({ fields: ["text"] });
    for (let id = 0; id < 20_000; id++) index.set(id, { text: `word${id} and word${id % 7}x` });
    equal(ids(nlp.SearchIndex.fromBytes(index.toBytes()).search("word19999")), [19_999]);
  },

  "tokens, stems and weights"() {
    equal(nlp.tokenize("Hi, it's 3.14 👩‍🔬 🇵🇱"), ["Hi", ",", "it's", "3.14", "👩‍🔬", "🇵🇱"]);
    equal(nlp.tokenize("私は学生です"), ["私", "は", "学生", "です"]);
    equal(nlp.removePunctuation("¿Qué? «a»").trim().split(/\s+/), ["Qué", "a"]);
    equal(nlp.stemEnglish("generously"), "generous");
    equal(new nlp.LancasterStemmer().stem("generously"), "gen");
    const matrix = new nlp.TfidfVectorizer().fitTransform([
      "owl owl moth",
      "moth fern",
      "fern reed",
    ]);
    equal(nlp.cosineSimilarity(matrix.row(0), matrix.row(1)).toFixed(3), "0.251");
  },

  "a legacy encoding is decoded"() {
    equal(nlp.decodeText(Uint8Array.of(0xf7, 0xe0, 0xe9), { encoding: "cp1251" }).text, "чай");
  },
} satisfies Cases;
