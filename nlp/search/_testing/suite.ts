// What an index in memory and one on OpenSearch must both do. Each case gets `open(options,
// entries)`, which makes an index of either kind, and awaits every call.
import assert from "node:assert/strict";
import { loadLanguage } from "../../mod.ts";

export const TEA_OPTIONS = {
  fields: ["title", "text", "author.name"],
  store: ["year", "tags", "organic", "author.name"],
  boost: { title: 2 },
};
export const TEAS = Object.entries({
  sencha: {
    title: "Green tea",
    text: "Steep it for a minute",
    author: { name: "Aiko" },
    year: 1960,
    tags: ["asia", "green", "asia"],
    organic: true,
  },
  assam: {
    title: "Black tea",
    text: "Steeping makes it malty, unlike green leaves",
    author: [{ name: "Ravi" }, { name: "Mira Green" }],
    year: 1839,
    tags: ["asia", "black"],
    organic: false,
  },
  rooibos: { title: "Red bush", text: "A tea from the Cape", year: 1994, tags: "africa" },
  mate: { title: "Mate", text: "Not a tea, and kept in the refrigerator", year: null, tags: [] },
  mocha: { title: "Coffee", text: "Black, refreshing and refreshing again", year: 1960.5 },
});

const getIds = ({ hits }) => hits.map(({ id }) => id);
const getRankedIds = async (index, text, options) => getIds(await index.query(text, options));
const findIds = async (index, text, options) =>
  (await getRankedIds(index, text, options)).sort().join(" ");
const texts = (open, list, options) =>
  open({ fields: ["text"], ...options }, list.map((text, id) => [id, { text }]));

/** Queries, and the texts that each finds with all its words. The first of them must lead. */
const WORDS = [
  ["who is it", "Who is it", "it rests"],
  ["thé", "le thé vert"],
  ["May minutes", "May budget planning minutes", "June minutes"],
  ['27" or 24" monitor', 'Monitor 27" black or 24"'],
  ["1.2.3", "Built 1.2.3", "Released v1.2.3"],
  ["v1.2.3", "Released v1.2.3", "Built 1.2.3"],
  ["16 gb", "16 GB", "16GB"],
  ["16GB", "16GB", "16 GB"],
  ["iphone 15", "iPhone15"],
  ["einstein", "Einstein", "Einstein²"],
  ["Einstein²", "Einstein²", "Einstein"],
  ["C++", "Notes on C++"],
  ["c#", "Notes on C#"],
  ["c", "Notes on C", "Notes on C#", "Notes on C++"],
  ["parse http header", "parse an HTTP header", "parseHttpHeader"],
  ["parseHttpHeader", "parseHttpHeader"],
  ['"http header"', "parse an HTTP header", "parseHttpHeader"],
  ["wifi", "wifi", "wi-fi"],
  ["wi-fi", "wi-fi", "wifi"],
  ["supersonic", "super- \r  sonic"],
  ["obrien", "O'Brien"],
  ["O’Brien", "O'Brien"],
  ["oneill", "O´Neill"],
  ["hawaii", "Hawaiʻi"],
  ["f#", "Ｆ＃7"],
  ["5 cups", "5½ cups"],
  ["3.14", "٣٫١٤"],
  ["간*", "가나"],
  ["고*", "과자"],
  ["sarah", "Sarah'll"],
  ["1000", "1,000"],
  ["resume", "resume", "résumé"],
  ["résumé", "résumé", "resume"],
  ["کتاب", "كتاب"],
  ["2024", "٢٠٢٤"],
  ["한구*", "한국"],
  ["東京", "東\n京"],
  ['"図書館"', "図書館で"],
];

export const SUITE = {
  async "words are found as people type them, and the typed form leads"(open) {
    // In reverse, so that insertion order does not decide the ranking.
    const all = [...new Set(WORDS.flatMap(([, ...findIds]) => findIds))].reverse();
    const index = await texts(open, all);
    for (const [query, first, ...others] of WORDS) {
      const hits = (await getRankedIds(index, query, { match: "all" })).map((id) => all[id]);
      assert.deepEqual([hits[0], ...hits.slice(1).sort()], [first, ...others.sort()], query);
    }
  },

  async "stop words order hits, and select them only where there is no other word"(open) {
    const index = await texts(open, ["owl", "the owl", "the elk", "The Who"]);
    assert.deepEqual(await getRankedIds(index, "the owl"), [1, 0]);
    assert.deepEqual(await getRankedIds(index, "the owl", { match: "all" }), [1, 0]);
    assert.deepEqual(await getRankedIds(index, "the who", { match: "all" }), [3, 1, 2]);
    assert.equal(await findIds(index, "the moth"), "");
    assert.equal(await findIds(index, '"the owl"'), "1");
  },

  async "match: all requires the words of text without spaces, and not their order"(open) {
    const list = [
      "北京的天气很好",
      "北京天气",
      "北京的大学",
      "京北气天",
      "서울의 날씨",
      "東京は明日の天気",
      "猫和狗",
    ];
    const index = await texts(open, list);
    const options = { match: "all" };
    assert.deepEqual(await getRankedIds(index, "北京天气", options), [1, 0]);
    for (const [text, id] of [["北京大学", 2], ["서울날씨", 4], ["東京天気", 5], ["狗猫", 6]]) {
      assert.deepEqual(await getRankedIds(index, text, options), [id], text);
    }
    assert.equal(await findIds(index, '"北京天气"', options), "1");
    assert.equal(await findIds(index, "上海天气", options), "");
  },

  async "operators exclude, name fields and open words"(open) {
    const index = await open(TEA_OPTIONS, TEAS);
    for (
      const [text, expected, options] of [
        ["tea -black", "mate rooibos sencha"],
        ['tea -"green leaves"', "mate rooibos sencha"],
        ["tea -steep*", "mate rooibos"],
        ["black -title:black", "mocha"],
        ["-tea", "mocha"],
        ["title:green", "sencha"],
        ["author.name:green", "assam"],
        ['title:"black tea" coffee', "assam"],
        ['text:"black tea"', ""],
        ['"ravi mira"', ""],
        ["refr*", "mate mocha"],
        ["tea -black title:green steep*", "sencha", { match: "all" }],
        ["colour:red", "rooibos"],
        ["tea - black", "assam", { match: "all" }],
        ['-black "tea', "assam", { syntax: false, match: "all" }],
        ['"tea black"', "assam", { syntax: false, match: "all" }],
        ["green", "assam", { fields: ["text"] }],
        ["title:green", "assam", { fields: ["text"] }],
        ["", "assam mate mocha rooibos sencha"],
        ["?!", ""],
      ]
    ) assert.equal(await findIds(index, text, options), expected, text);
    for (
      const options of [{}, { where: { year: 1994 } }, { offset: 1 }, { sort: { year: "asc" } }]
    ) {
      for (const text of ["-coffee refr* title:bush", "tea", ""]) {
        assert.deepEqual(
          await index.search(text, options),
          (await index.query(text, options)).hits,
        );
      }
    }
  },

  async "hits say where they matched, and boosts change their order"(open) {
    const index = await open(TEA_OPTIONS, TEAS);
    const { hits } = await index.query("green", { boost: { title: 50 } });
    assert.deepEqual(hits.map(({ id, matched }) => [id, matched]), [
      ["sencha", ["title"]],
      ["assam", ["text", "author.name"]],
    ]);
    assert.ok(hits[0].score > hits[1].score && hits[1].score > 0);
    assert.deepEqual(hits[1].stored["author.name"], ["Ravi", "Mira Green"]);
    assert.deepEqual(await getRankedIds(index, "green", { boost: { title: 0.01 } }), [
      "assam",
      "sencha",
    ]);
    const [listed] = (await index.query("")).hits;
    assert.deepEqual([listed.id, listed.score, listed.matched], ["sencha", 0, []]);
  },

  async "prefixes and typing errors are forgiven, in every inflection"(open) {
    const index = await texts(open, [
      "refrigerator",
      "where eagles fly",
      "an eagle",
      "nozzle",
      "nozzles",
      "carpet",
      "car",
      "theory",
    ]);
    assert.equal(await findIds(index, "refirg", { prefix: true, fuzzy: true }), "0");
    assert.equal(await findIds(index, "wehre eagles", { fuzzy: true, match: "all" }), "1");
    assert.equal(await findIds(index, "nozle", { fuzzy: true }), "3 4");
    assert.equal(await findIds(index, "nzole", { fuzzy: 1 }), "");
    assert.equal(await findIds(index, "nzole", { fuzzy: 2 }), "3 4");
    assert.deepEqual(await getRankedIds(index, "car", { prefix: true }), [6, 5]);
    assert.equal(await findIds(index, "carp the", { prefix: "last" }), "7");
    assert.equal(await findIds(index, '"nozle"', { prefix: true, fuzzy: true }), "");
  },

  async "where keeps hits by their stored values"(open) {
    const index = await open(TEA_OPTIONS, TEAS);
    for (
      const [where, expected] of [
        [{ year: { gte: 1960 }, tags: "asia" }, "sencha"],
        [{ year: { gt: 1960, lt: 1994 } }, "mocha"],
        [{ year: { lte: 1960, gt: -Infinity } }, "assam sencha"],
        [{ year: "1960" }, ""],
        [{ year: { gte: "" } }, ""],
        [{ year: null }, "mate"],
        [{ year: { ne: null } }, "assam mocha rooibos sencha"],
        [{ tags: ["africa", "black", null] }, "assam mate mocha rooibos"],
        [{ tags: [] }, ""],
        [{ tags: "Asia" }, ""],
        [{ tags: { all: ["asia", "green"] } }, "sencha"],
        [{ tags: { notIn: ["asia"] } }, "mate mocha rooibos"],
        [{ tags: { gte: "b", lt: "c" } }, "assam"],
        [{ organic: false }, "assam"],
        [{ "author.name": "Ravi" }, "assam"],
      ]
    ) assert.equal(await findIds(index, "", { where }), expected, JSON.stringify(where));
    assert.equal(await findIds(index, "black", { where: { year: { lt: 1900 } } }), "assam");
  },

  async "total and facets count all hits, whatever the page"(open) {
    const index = await open(TEA_OPTIONS, TEAS);
    const options = { facets: ["tags", "organic", "year"], where: { year: { ne: 1994 } } };
    const { hits, total, facets } = await index.query("tea", { ...options, limit: 1 });
    const counts = (...pairs) => pairs.map(([value, count]) => ({ value, count }));
    assert.deepEqual([hits.length, total], [1, 3]);
    assert.deepEqual(facets, {
      tags: counts(["asia", 2], ["black", 1], ["green", 1]),
      organic: counts([false, 1], [true, 1]),
      year: counts([1839, 1], [1960, 1]),
    });
    assert.deepEqual(await index.query("", { facets: ["tags"], facetLimit: 2, limit: 0 }), {
      hits: [],
      total: 5,
      facets: { tags: counts(["asia", 2], ["africa", 1]) },
    });
    assert.deepEqual(await index.query("elk", { facets: ["tags"] }), {
      hits: [],
      total: 0,
      facets: { tags: [] },
    });
    const filter = ({ id, score }) => id !== "sencha" && score > 0;
    const kept = await index.query("tea", { facets: ["organic"], filter, offset: 2 });
    assert.deepEqual([kept.hits.length, kept.total], [1, 3]);
    assert.deepEqual(kept.facets, { organic: counts([false, 1]) });
  },

  async "sort goes by value, with no value last, and pages follow each other"(open) {
    const index = await open(TEA_OPTIONS, TEAS);
    for (
      const [sort, expected] of [
        [{ year: "desc" }, "rooibos mocha sencha assam mate"],
        [{ year: "asc" }, "assam sencha mocha rooibos mate"],
        [{ tags: "desc" }, "sencha assam rooibos mate mocha"],
        [{ tags: "asc", year: "asc" }, "rooibos assam sencha mocha mate"],
        [{}, "sencha assam rooibos mate mocha"],
      ]
    ) {
      const pages = [];
      for (const offset of [0, 2, 4, 6]) {
        pages.push(...await getRankedIds(index, "", { sort, offset, limit: 2 }));
      }
      assert.equal(pages.join(" "), expected);
    }
    const values = [true, "😀", "\uffff", "b", "B", "", 1e21, 10, 2, 0, -0.5, -3];
    const mixed = await open(
      { fields: ["text"], store: ["value"] },
      values.map((value, id) => [id, { value }]),
    );
    const { hits } = await mixed.query("", { sort: { value: "asc" }, limit: Infinity });
    assert.deepEqual(hits.map(({ stored }) => stored.value), values.toReversed());
  },

  async "a write is seen by the next call"(open) {
    const index = await open({ fields: ["text"], store: ["tag"] }, []);
    const query = () => index.query("owl", { facets: ["tag"] });
    const odd = [1, "1", "", "..", "a/b?c#d", "\ud800", "é".repeat(600), "__proto__"];
    for (const id of odd) await index.set(id, { text: "owl", tag: "old" });
    assert.deepEqual(getIds(await query()), odd);
    await index.set(1, { text: "owl", tag: "new" });
    for (const id of odd.slice(2)) assert.equal(await index.delete(id), true);
    assert.deepEqual(
      [await index.delete(2), await index.has(""), await index.has(1)],
      [false, false, true],
    );
    assert.deepEqual([await index.get(1), await index.get(2)], [{ tag: "new" }, undefined]);
    const { hits, facets } = await query();
    assert.deepEqual(hits.map(({ id }) => id), ["1", 1]);
    assert.deepEqual(facets.tag, [{ value: "new", count: 1 }, { value: "old", count: 1 }]);
    await index.clear();
    assert.equal((await index.query("")).total, 0);
  },

  async "suggest completes the last word, by frequency"(open) {
    const index = await texts(open, [
      "Refrigerator refund",
      "refrigerator réfractaire",
      "refrigerator, refresh",
      "refresh the theory",
    ]);
    assert.deepEqual(await index.suggest("refr"), ["refrigerator", "refresh", "réfractaire"]);
    assert.deepEqual(await index.suggest("my REF", { limit: 1 }), ["refrigerator"]);
    assert.deepEqual(await index.suggest("th"), ["theory"]);
    for (const text of ["", "zz", ".*"]) assert.deepEqual(await index.suggest(text), []);
    assert.deepEqual(await index.suggest("r", { limit: 0 }), []);
  },

  async "synonyms find each other, below the word that was typed"(open) {
    const list = ["a couch", "two sofas", "New York", "NYC", "york is new", "laptop", "computer"];
    const groups = await texts(open, list, { synonyms: [["sofa", "couch"], ["nyc", "new york"]] });
    assert.deepEqual(await getRankedIds(groups, "sofa"), [1, 0]);
    assert.deepEqual(await getRankedIds(groups, "couches"), [0, 1]);
    assert.deepEqual(await getRankedIds(groups, "nyc"), [3, 2]);
    assert.equal(await findIds(groups, "new york", { match: "all" }), "2 3 4");
    assert.equal(await findIds(groups, '"sofa"'), "1");
    const oneWay = await texts(open, list, { synonyms: { computer: ["laptop"] } });
    assert.deepEqual(
      [await findIds(oneWay, "computer"), await findIds(oneWay, "laptop")],
      ["5 6", "5"],
    );
  },

  async "a language, built in or the user's own, and tokenize decide what a word is"(open) {
    const turkish = await texts(open, ["İstanbul'da kitapları", "ILIK"], {
      language: await loadLanguage("tr"),
    });
    for (const query of ["kitap", "kitaplari", '"istanbul kitaplar"']) {
      assert.equal(await findIds(turkish, query), "0", query);
    }
    assert.equal(await findIds(turkish, "ılık"), "1");
    const own = await texts(open, ["A|B c;xyz", "a;b c"], {
      language: { name: "short", stem: (word) => word.slice(0, 5) },
      tokenize: (text) => text.split(";"),
    });
    assert.deepEqual([await findIds(own, "a|b cde"), await findIds(own, "b c")], ["0", "1"]);
  },

  async "any text is only text"(open) {
    const odd = ['*:* OR _id:1 (a AND "', "/.*/ \\ ~2 ^3 {{x}} [a TO z]", "\0\x01\ud800", "%0041"];
    const long = "x".repeat(40_000);
    const index = await open({ fields: ["text"], store: ["text"] }, [
      ...[...odd, long].map((text, id) => [id, { text }]),
      [9, { text: "plain" }],
    ]);
    for (const [id, text] of [...odd, long].entries()) {
      const expected = id === 2 ? "" : String(id);
      const options = { syntax: false, match: "all", prefix: true, fuzzy: true };
      assert.equal(await findIds(index, text, options), expected);
      assert.ok(!(await getRankedIds(index, text)).includes(9));
      assert.equal(await findIds(index, "", { where: { text } }), String(id));
      assert.deepEqual(await index.get(id), { text });
    }
    assert.equal(await findIds(index, "", { where: { text: `${long}y` } }), "");
  },

  async "invalid options and inputs throw descriptive errors"(open) {
    const index = await open(TEA_OPTIONS, TEAS);
    for (
      const [options, message] of [
        [{ where: { title: "x" } }, /"title", which the index does not store/],
        [{ where: { year: { above: 1 } } }, /`where.year` must be one of .* "above"/],
        [{ where: { year: undefined } }, /omit the entry/],
        [{ where: { year: new Date() } }, /a Date/],
        [{ where: { year: { gt: 1, lt: "2" } } }, /all be strings, or all numbers/],
        [{ facets: "tags" }, /`facets` must be a list/],
        [{ sort: { year: "up" } }, /"up"/],
        [{ fields: ["titel"] }, /"titel"/],
        [{ boost: { title: -1 } }, /boost.title/],
        [{ fuzy: true }, /unknown option "fuzy"; did you mean "fuzzy"/],
        [{ offset: -1 }, /offset/],
        [{ syntax: "no" }, /syntax/],
        [{ filter: async () => await false }, /cannot be async/],
        [{ filter: () => Promise.resolve(false) }, /cannot be async/],
      ]
    ) await assert.rejects(async () => await index.query("tea", options), message);
    const calls = [
      () => index.search("tea", { were: {} }),
      () => index.suggest("t", { limt: 1 }),
      () => index.snippet("tea", "tea", { lenght: 1 }),
      () => open({ fields: ["text"], stored: [] }, []),
    ];
    for (const call of calls) {
      await assert.rejects(async () => await call(), { code: "ERR_UNKNOWN_OPTION" });
    }
    const filter = () => Promise.resolve(false);
    await assert.rejects(async () => await index.search("tea", { filter }), /cannot be async/);
    await assert.rejects(async () => await index.set(1, Promise.resolve({})), /promise; await it/);
    await assert.rejects(async () => await index.set(1, { author: Promise.resolve() }), /Promise/);
    assert.equal(await index.has(1), false);
  },
};
