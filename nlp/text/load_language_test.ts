import assert from "node:assert/strict";
import { assertProperty, fc } from "../../_testing/property.ts";
import { runScript } from "../../_testing/process.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { loadXquad } from "../../_testing/xquad.ts";
import { loadLanguage, SearchIndex } from "../mod.ts";

/** By tag: forms of one word, which must all find each other. */
const FORMS = {
  ar: "كتاب الكتاب والكتاب كتابها كِتَاب بكتاب لكتاب",
  bg: "обект обекта обектът обекти обектите",
  da: "hus huset husene",
  de: "Haus Häuser Häusern Haeuser hauser",
  el: "άνθρωπος ανθρώπου άνθρωποι ΑΝΘΡΩΠΩΝ",
  en: "run runs running",
  es: "canción canciones cancion",
  fi: "talo talossa talojen",
  fr: "cheval chevaux",
  ga: "bád mbád",
  hi: "लड़का लड़के लड़कों",
  hu: "ház házak házban",
  hy: "քաղաք քաղաքներ",
  id: "baca membaca dibaca",
  it: "libro libri",
  lt: "namas namai namuose",
  ne: "किताब किताबहरू किताबमा",
  nl: "boek boeken",
  no: "hus huset husene",
  pt: "livro livros",
  ro: "oraș orașului oraşe oras",
  ru: "ёлка елки ёлками",
  sa: "देवः देवस्य देवेन देवानाम् devāya",
  sr: "knjiga knjige књигама",
  sv: "flicka flickor flickorna",
  ta: "மரம் மரங்கள்",
  tr: "kitap kitapları KİTAPLAR kitaplari",
  uk: "програма програми програмою програм програмами",
  vi: "hòa hoà hoa",
};

function createIndex(texts, language) {
  const index = new SearchIndex({ fields: ["text"], language });
  texts.forEach((text, id) => index.set(id, { text }));
  return index;
}

Deno.test("in each language the forms of a word find each other, also once saved", async () => {
  for (const [tag, line] of Object.entries(FORMS)) {
    const forms = line.split(" ");
    const made = createIndex([...forms, "other"], await loadLanguage(tag));
    const index = await SearchIndex.load(made.toBytes());
    for (const form of forms) {
      assert.deepEqual(index.search(form).map(({ id }) => id).sort(), [...forms.keys()], form);
    }
  }
});

Deno.test("a common noun is not a stop word", async () => {
  const nouns = {
    ar: "سنة السنة",
    es: "fin fines",
    fr: "avions avion",
    hi: "घर घरों",
    ro: "timp timpul",
  };
  for (const [tag, line] of Object.entries(nouns)) {
    const forms = line.split(" ");
    assert.equal(createIndex(forms, await loadLanguage(tag)).search(forms[0]).length, 2, tag);
  }
});

Deno.test("a stemmer takes any word, and keeps no state", async () => {
  const languages = await Promise.all(Object.keys(FORMS).map(loadLanguage));
  const letters = fc.constantFrom(...new Set(Object.values(FORMS).join("'1").toLowerCase()));
  const words = fc.oneof(
    fc.string({ unit: letters, minLength: 1 }),
    fc.constantFrom("constructor", "__proto__", ...Object.values(FORMS).join(" ").split(" ")),
  );
  await assertProperty(words, (word) => {
    for (const { name, stem } of languages) {
      assert.equal(typeof stem(word), "string", name);
      assert.equal(stem(word), stem(word), name);
    }
  });
});

Deno.test("a language has several names, and an unknown one lists them all", async () => {
  const german = await loadLanguage("de");
  assert.equal(german.name, "german");
  for (const name of ["german", "German", "de-CH", "de_DE.UTF-8"]) {
    assert.equal(await loadLanguage(name), german);
  }
  for (const name of ["polish", "constructor", ""]) {
    await assert.rejects(loadLanguage(name), /RangeError.*arabic, armenian.*"none"/);
  }
  assert.throws(() => createIndex([], "german"), /await loadLanguage\("german"\)/);
  assert.throws(() => createIndex([], loadLanguage("de")), /await it/);
});

for (const [tag, minNdcg] of Object.entries({ de: 0.935, ru: 0.947, tr: 0.937 })) {
  testWith([corpus], `nDCG@10 on XQuAD in ${tag} is at least ${minNdcg}`, async () => {
    const { texts, computeNdcg } = loadXquad(tag);
    const index = createIndex(texts, await loadLanguage(tag));
    const quality = computeNdcg((text) =>
      index.query(text, { syntax: false }).hits.map(({ id }) => id)
    );
    assert.ok(quality >= minNdcg, String(quality));
  });
}

Deno.test("only the language that is asked for is loaded, with no permission", async () => {
  const { stdout, stderr } = await runScript(`
    import { loadLanguage } from "@plinth/std/nlp";
    console.log((await loadLanguage("de")).stem("katzen"));
  `);
  assert.equal(stdout, "katz\n", stderr);
  const traced = await runScript(
    `import { Session } from "node:inspector/promises";
    import { loadLanguage } from "@plinth/std/nlp";
    await loadLanguage("de");
    const session = new Session(), files = [];
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => files.push(params.url));
    await session.post("Debugger.enable");
    console.log(files.flatMap((url) => url.match(/(?<=@orama.*dist.).*/) ?? []).join());`,
    { flags: ["-A"] },
  );
  assert.equal(traced.stdout, "de.js,de.js\n", traced.stderr);
});

Deno.test("each package of a language is named in a static import too, for a quick start", () => {
  const source = Deno.readTextFileSync(new URL("load_language.ts", import.meta.url));
  const named = (pattern) => new Set(source.match(pattern));
  assert.deepEqual(named(/(?<=from ")@orama[^"]+/g), named(/(?<=import\(")@orama[^"]+/g));
});
