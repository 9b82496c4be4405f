// Compares the index, with its pruning, skip lists and compaction, to the formulas of
// docs/nlp-search.md.
import assert from "node:assert/strict";
import { assertProperty, fc } from "../../_testing/property.ts";
import { SearchIndex } from "../mod.ts";

function getEditDistance(a, b) {
  if (a === "" || b === "") return a.length + b.length;
  if (a[0] === b[0]) return getEditDistance(a.slice(1), b.slice(1));
  const cuts = [[1, 0], [0, 1], [1, 1], ...a[0] === b[1] && a[1] === b[0] ? [[2, 2]] : []];
  return 1 + Math.min(...cuts.map(([i, j]) => getEditDistance(a.slice(i), b.slice(j))));
}

/** The score of every matching document, by id. A document is a list of words for each field. */
function computeReferenceScores(documents, boosts, { words, phrase, prefix, fuzzy, match }) {
  const all = [...documents.values()];
  const getDocumentFrequency = new Map();
  for (const fields of all) {
    for (const word of new Set(fields.flat())) {
      getDocumentFrequency.set(word, (getDocumentFrequency.get(word) ?? 0) + 1);
    }
  }
  const means = boosts.map((_, f) => {
    const filled = all.filter((fields) => fields[f].length > 0);
    return filled.reduce((sum, fields) => sum + fields[f].length, 0) / filled.length || 1;
  });
  const createScorer = (typed, loose) => {
    // The errors in a word that is both half typed and mistyped.
    const countPrefixEdits = (word) =>
      Math.min(...Array.from(word, (_, end) => getEditDistance(typed, word.slice(0, end + 1))));
    const prefixEdits = loose && prefix && fuzzy && typed.length >= 4
      ? Math.min(...getDocumentFrequency.keys().map(countPrefixEdits))
      : Infinity;
    const variants = [...getDocumentFrequency.keys()].map((word) => {
      const distance = loose && fuzzy ? getEditDistance(typed, word) : Infinity;
      const variantWeight = word === typed ? 1 : Math.max(
        loose && prefix && word.startsWith(typed) ? 0.5 : 0,
        prefixEdits <= fuzzy && countPrefixEdits(word) === prefixEdits
          ? 0.5 * 0.4 ** prefixEdits
          : 0,
        distance <= Math.min(fuzzy, typed.length - 1) ? 0.4 ** distance : 0,
      );
      const n = Math.max(getDocumentFrequency.get(word), getDocumentFrequency.get(typed) ?? 0);
      return { word, weight: variantWeight * Math.log(1 + (all.length - n + 0.5) / (n + 0.5)) };
    }).filter(({ weight }) => weight > 0);
    return (fields) =>
      variants.reduce((best, { word, weight }) => {
        const f = fields.reduce((sum, field, i) => {
          const count = field.filter((other) => other === word).length;
          return sum + boosts[i] * count / (0.25 + 0.75 * field.length / means[i]);
        }, 0);
        return Math.max(best, weight * f * 2.5 / (f + 1.5));
      }, 0);
  };
  const scorers = [
    ...words.map((w) => createScorer(w, true)),
    ...phrase.map((w) => createScorer(w, false)),
  ];
  const scores = new Map();
  for (const [id, fields] of documents) {
    const parts = scorers.map((score) => score(fields));
    const has = (field) => ` ${field.join(" ")} `.includes(` ${phrase.join(" ")} `);
    if ((phrase.length > 0 && !fields.some(has)) || (match === "all" && parts.includes(0))) {
      continue;
    }
    if (parts.some((part) => part > 0)) scores.set(id, parts.reduce((a, b) => a + b));
  }
  return scores;
}

// A few very common words and many rare ones, as pruning needs. Many are an edit or two apart.
const getWord = (x) => Math.floor(300 ** x).toString(4).replace(/\d/g, (digit) => "abcd"[digit]);
const word = fc.noBias(fc.nat(999)).map((n) => getWord(n / 1000));
const queries = fc.record({
  words: fc.array(word, { minLength: 1, maxLength: 5 }),
  phrase: fc.oneof(fc.constant([]), fc.constant([]), fc.array(word, { maxLength: 3 })),
  prefix: fc.constantFrom(false, false, true),
  fuzzy: fc.constantFrom(0, 0, 0, 1, 2),
  match: fc.constantFrom("any", "any", "all"),
  limit: fc.constantFrom(1, 3, 10),
  filter: fc.constantFrom(undefined, undefined, undefined, ({ id }) => id % 3 === 0),
});

for (const boosts of [[2], [3, 1, 0.5]]) {
  Deno.test(`hits follow BM25 through changes and reloads, with boosts ${boosts}`, async () => {
    const fields = boosts.map((_, i) => `f${i}`);
    const boost = Object.fromEntries(fields.map((field, i) => [field, boosts[i]]));
    let index = new SearchIndex({ fields, boost, language: "none" });
    const documents = new Map();
    const stock = await fc.sample(fc.array(word, { maxLength: 12, size: "max" }), {
      numRuns: 3001,
    });
    stock[7] = Array(300).fill("b");
    let round = 0;
    const set = (id) => {
      const lists = fields.map(() => stock[round++ % stock.length]);
      documents.set(id, lists);
      index.set(id, Object.fromEntries(fields.map((field, i) => [field, lists[i].join(" ")])));
    };
    for (let id = 0; id < 600; id++) set(id);
    const changes = fc.array(fc.tuple(fc.noBias(fc.nat(700)), fc.nat(4)), { minLength: 20 });
    await assertProperty(changes, fc.nat(60), fc.array(queries, { minLength: 2, maxLength: 2 }), (
      changed,
      reload,
      requested,
    ) => {
      for (const [id, keep] of changed) {
        if (keep) set(id);
        else assert.equal(index.delete(id), documents.delete(id));
      }
      if (reload === 30) index = SearchIndex.fromBytes(index.toBytes());
      for (const query of requested) {
        const text = `"${query.phrase.join(" ")}" ${query.words.join(" ")}`;
        const expected = computeReferenceScores(documents, boosts, query);
        const { phrase: _phrase, words: _words, ...options } = query;
        const every = index.search(text, { ...options, limit: Infinity, filter: undefined });
        assert.equal(every.length, expected.size);
        every.forEach(({ id, score }, i) => {
          assert.ok(Math.abs(score - expected.get(id)) < 1e-9);
          assert.ok(i === 0 || score <= every[i - 1].score);
        });
        const kept = every.filter(query.filter ?? (() => true));
        assert.deepEqual(index.search(text, options), kept.slice(0, query.limit));
      }
    });
  });
}

// From common to rare: stop words, accent variants, and compounds with their other forms.
const PROSE = ("the of flow a côte wing is côté wi-fi shock be layer wifi waves fi cote nozzle " +
  "what wave parseHttp must http heat anyone résumé parse resumes drag wi lift why").split(" ");
const STOPS = "the of a is be what must anyone why".split(" ");
const prose = fc.noBias(fc.nat(999)).map((n) =>
  PROSE[Math.floor(PROSE.length ** (n / 1000) * 1.03) - 1]
);

for (const fields of [["text"], ["title", "text"]]) {
  Deno.test(`pruned search equals exhaustive scoring, on natural text with ${fields}`, async () => {
    const index = new SearchIndex({ fields, synonyms: { drag: ["shock wave", "lift"] } });
    const stock = await fc.sample(fc.array(prose, { maxLength: 14, size: "max" }), {
      numRuns: 2999,
    });
    stock[7] = Array(300).fill("the flow");
    let round = 0;
    const set = (id) =>
      index.set(id, Object.fromEntries(fields.map((f) => [f, stock[round++ % 2999].join(" ")])));
    for (let id = 0; id < 1500; id++) set(id);
    const getScores = (text) =>
      new Map(index.search(text, { limit: Infinity }).map(({ id, score }) => [id, score]));
    const changes = fc.array(fc.tuple(fc.noBias(fc.nat(1700)), fc.nat(3)));
    const words = fc.array(fc.constantFrom(...PROSE), { minLength: 1, maxLength: 9, size: "max" });
    await assertProperty(
      changes,
      words,
      fc.constantFrom("any", "any", "all"),
      (changed, typed, match) => {
        for (const [id, keep] of changed) keep ? set(id) : index.delete(id);
        const text = typed.join(" ");
        const every = index.search(text, { match, limit: Infinity });
        for (const limit of [1, 2, 10]) {
          assert.deepEqual(index.search(text, { match, limit }), every.slice(0, limit));
        }
        const { hits, total } = index.query(text, { match });
        assert.equal(total, every.length);
        assert.deepEqual(hits, every.slice(0, 10));

        // One word alone is read from end to end, so the sum of those scores is an exhaustive one.
        const others = typed.filter((word) => !STOPS.includes(word));
        if (others.length === 0 || others.includes("wi-fi")) return;
        const accent = /[ôé]/.test(text) ? " unknöwn" : "";
        const parts = typed.map((word) => getScores(STOPS.includes(word) ? word : word + accent));
        const selecting = parts.filter((_, i) => !STOPS.includes(typed[i]));
        const selected = [...index.keys()].filter((id) =>
          selecting[match === "any" ? "some" : "every"]((part) => part.has(id))
        );
        assert.deepEqual(new Set(every.map(({ id }) => id)), new Set(selected));
        for (const { id, score } of every) {
          const variantWeight = (i) => STOPS.includes(typed[i]) ? 0.5 : 1;
          const sum = parts.reduce(
            (sum, part, i) => sum + variantWeight(i) * (part.get(id) ?? 0),
            0,
          );
          assert.ok(Math.abs(score - sum) < 1e-9, `${id} scores ${score} in place of ${sum}`);
        }
      },
    );
  });
}
