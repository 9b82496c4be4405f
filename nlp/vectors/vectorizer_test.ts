import assert from "node:assert/strict";
import { loadCranfield } from "../../_testing/cranfield.ts";
import { fc } from "../../_testing/property.ts";
import { runPython } from "../../_testing/python.ts";
import { corpus, requirePythonModule, testWith } from "../../_testing/requirements.ts";
import { cosineSimilarity, TfidfVectorizer } from "../mod.ts";

const OWLS = ["owl owl moth", "moth fern", "fern reed"];
const WORLD = [
  "The owl's 3.14 snake_case a I __proto__ constructor the owl",
  "Zażółć gęślą jaźń, ŻÓŁW żółw the",
  "żółw smörgås".normalize("NFD"),
  "ΟΔΟΣ οδός İstanbul Straße the owl",
  "図書館でDenoを学ぶ。図書館 한국어 किताब पढ़ना كِتَاب",
  "𐐀𐐁 ｆｕｌｌ ﬁn 𠀀𠀁 😀😀 x² ½½ ٣٤ the żółw",
  "",
  `${"long".repeat(2000)} owl`,
];
const SKLEARN = `from sklearn.feature_extraction.text import TfidfVectorizer
texts, unseen, cases = given
def df(value): return float(value["fraction"]) if isinstance(value, dict) else value
def csr(m):
    m.sort_indices()
    return {"indptr": m.indptr.tolist(), "indices": m.indices.tolist(), "data": m.data.tolist()}
result = []
for o in cases:
    v = TfidfVectorizer(
        ngram_range=tuple(o.get("ngramRange", (1, 1))), min_df=df(o.get("minDf", 1)),
        max_df=df(o.get("maxDf", 1.0)), max_features=o.get("maxFeatures"),
        sublinear_tf=o.get("sublinearTf", False), stop_words=o.get("stopwords"),
        analyzer=list if "analyzer" in o else "word")
    result.append([csr(v.fit_transform(texts)), csr(v.transform(unseen)),
                   v.get_feature_names_out().tolist(), v.idf_.tolist()])`;

function assertClose(actual, expected) {
  assert.equal(actual.length, expected.length);
  assert.equal(expected.findIndex((value, i) => !(Math.abs(value - actual[i]) < 1e-9)), -1);
}

/** `analyzer: true` stands for one that gives each character. */
async function assertLikeSklearn(texts, unseen, cases) {
  const expected = await runPython(SKLEARN, [texts, unseen, cases]);
  cases.forEach((options, i) => {
    const [fitted, transformed, vocabulary, idf] = expected[i];
    const analyzer = options.analyzer && ((text) => [...text]);
    const vectorizer = new TfidfVectorizer({ ...options, analyzer });
    const matrices = [vectorizer.fitTransform(texts), vectorizer.transform(unseen)];
    assert.deepEqual(vectorizer.vocabulary, vocabulary, JSON.stringify(options));
    assertClose(vectorizer.idf, idf);
    [fitted, transformed].forEach(({ indptr, indices, data }, j) => {
      assert.deepEqual(matrices[j].indptr, Uint32Array.from(indptr));
      assert.deepEqual(matrices[j].indices, Uint32Array.from(indices));
      assertClose(matrices[j].data, data);
    });
  });
}

const CASES = [
  {},
  { ngramRange: [1, 2] },
  { ngramRange: [2, 3], stopwords: ["the", "of", "żółw"] },
  { minDf: 2 },
  { maxDf: 2 },
  { minDf: { fraction: 0.2 }, maxDf: { fraction: 0.5 } },
  { sublinearTf: true },
  { maxFeatures: 2 },
  { analyzer: true },
];
const sklearn = requirePythonModule("sklearn");

testWith([sklearn], "every option equals scikit-learn's on many scripts", async () => {
  await assertLikeSklearn(WORLD, ["the ŻÓŁW and the owl", "elk", "図書館"], CASES);
  const noise = await fc.sample(fc.string({ unit: fc.constantFrom(..."aB_1 .éΣ\u0301ｚ𐐀😀") }), {
    numRuns: 300,
  });
  await assertLikeSklearn(noise, WORLD, [{ ngramRange: [1, 3] }]);
});

testWith([sklearn, corpus], "every option equals scikit-learn's on English", async () => {
  const texts = loadCranfield().documents.map(({ text }) => text);
  const cases = [...CASES, { maxFeatures: 10, maxDf: { fraction: 0.9 }, sublinearTf: true }];
  await assertLikeSklearn(texts.slice(0, 200), texts.slice(200, 250), cases);
});

Deno.test("the matrix has rows of length 1, and unseen terms weigh 0", () => {
  const vectorizer = new TfidfVectorizer();
  const matrix = vectorizer.fitTransform(OWLS);
  assert.deepEqual(vectorizer.vocabulary, ["fern", "moth", "owl", "reed"]);
  assert.deepEqual([matrix.rows, matrix.columns], [3, 4]);
  assert.deepEqual(matrix.toArray()[0].map((x) => +x.toFixed(6)), [0, 0.355432, 0.934702, 0]);
  assert.deepEqual(vectorizer.transform(["elk"]).toArray(), [[0, 0, 0, 0]]);
  assert.throws(() => matrix.row(3), /has 3 rows/);
  assert.deepEqual(vectorizer.fit(["elk"]).transform(["elk owl"]).toArray(), [[1]]);
});

Deno.test("ties at maxFeatures go by code point", () => {
  const { vocabulary } = new TfidfVectorizer({ maxFeatures: 3 }).fit(["𐐨𐐨 ｚｚ 𠀀𠀀 𠀀𠀀 bb"]);
  assert.deepEqual(vocabulary, ["bb", "ｚｚ", "𠀀𠀀"]);
});

Deno.test("cosineSimilarity takes sparse and plain vectors", () => {
  const matrix = new TfidfVectorizer().fitTransform(OWLS);
  assertClose([cosineSimilarity(matrix.row(0), matrix.row(1))], [matrix.data[0] * Math.SQRT1_2]);
  assertClose([cosineSimilarity(matrix.row(0), matrix.toArray()[0])], [1]);
  assert.equal(cosineSimilarity(matrix.row(0), matrix.row(2)), 0);
  assert.equal(cosineSimilarity([0, 0], [1, 2]), 0);
  assert.equal(cosineSimilarity([3, 4], [-3, -4]), -1);
  assert.throws(() => cosineSimilarity([1], [1, 2]), /1 and 2 dimensions/);
});

Deno.test("a saved vectorizer gives the same rows", () => {
  const vectorizer = new TfidfVectorizer({ ngramRange: [1, 2], stopwords: ["the"] }).fit(WORLD);
  assert.ok(vectorizer.vocabulary.includes("__proto__"));
  for (const saved of [JSON.stringify(vectorizer), vectorizer.toJSON()]) {
    assert.deepEqual(TfidfVectorizer.fromJSON(saved).transform(WORLD), vectorizer.transform(WORLD));
  }
  const analyzer = (text) => text.split("o");
  const custom = new TfidfVectorizer({ analyzer }).fit(OWLS);
  const loaded = TfidfVectorizer.fromJSON(custom.toJSON(), { analyzer });
  assert.deepEqual(loaded.transform(OWLS), custom.transform(OWLS));
  assert.throws(() => TfidfVectorizer.fromJSON(custom.toJSON()), /pass the same one/);
  assert.throws(() => TfidfVectorizer.fromJSON(vectorizer.toJSON(), { analyzer }), /omit the/);
});

Deno.test("format version 1 opens, and other JSON is rejected", () => {
  const text = Deno.readTextFileSync(new URL("../testdata/vectorizer_v1.json", import.meta.url));
  const options = { ngramRange: [1, 2], sublinearTf: true, stopwords: ["reed"] };
  assert.deepEqual(
    TfidfVectorizer.fromJSON(text).transform(OWLS),
    new TfidfVectorizer(options).fitTransform(OWLS),
  );
  const changed = (change) => () => TfidfVectorizer.fromJSON({ ...JSON.parse(text), ...change });
  assert.throws(changed({ version: 2 }), /version 2; upgrade/);
  assert.throws(changed({ idf: [1] }), /damaged/);
  assert.deepEqual(TfidfVectorizer.fromJSON(`\uFEFF${text}`).toJSON(), JSON.parse(text));
  assert.throws(() => TfidfVectorizer.fromJSON(text.slice(0, 40)), /Cannot load .* not JSON/);
  assert.throws(() => TfidfVectorizer.fromJSON(null), /did not come from toJSON/);
});

Deno.test("invalid options and inputs throw descriptive errors", () => {
  for (
    const [options, message] of [
      [{ ngramRange: [2, 1] }, /ngramRange\[1\]/],
      [{ ngramRange: [1, Infinity] }, /received Infinity/],
      [{ maxDf: 0.5 }, /\{ fraction: 0.5 \}/],
      [{ minDf: { fraction: 2 } }, /from 0 to 1/],
      [{ max_features: 9 }, /did you mean "maxFeatures"/],
      [{ maxFeatures: 0 }, /maxFeatures/],
      [{ stopwords: "english" }, /list of strings/],
      [{ analyzer: "char" }, /must be a function/],
      [{ analyzer: (text) => [text], ngramRange: [1, 2] }, /would do nothing/],
      [{ minDf: 3 }, /lower minDf/],
    ]
  ) assert.throws(() => new TfidfVectorizer(options).fit(OWLS), message);
  assert.throws(() => new TfidfVectorizer().fit(["a", ""]), /contain no terms/);
  assert.throws(() => new TfidfVectorizer().transform(OWLS), /not fitted/);
});
