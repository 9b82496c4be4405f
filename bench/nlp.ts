import { loadLanguage, SearchIndex } from "@plinth/std/nlp";
import { loadCranfield } from "../_testing/cranfield.ts";
import { corpus } from "../_testing/requirements.ts";
import { loadXquad } from "../_testing/xquad.ts";
import { isSelected } from "./_harness.ts";
import { ENGINES, stemmingMiniSearch } from "./nlp/engines.ts";
import { compareFacets } from "./nlp/facets.ts";
import { comparePhrases } from "./nlp/phrases.ts";
import { compareLoading, compareSearch, type Peer, type Workload } from "./nlp/search.ts";
import { compareVectorizer } from "./nlp/vectorizer.ts";
import { generateZipfTexts } from "./nlp/zipf.ts";

/** How many queries each peer gets: the slow ones would take minutes over all. */
const QUERIES: Record<Peer, number> = { FlexSearch: 900, MiniSearch: 30, Orama: 30, natural: 10 };
const PEERS = Object.keys(QUERIES) as Peer[];

async function runIfSelected(name: string, run: (name: string) => unknown): Promise<void> {
  if (isSelected(name)) await run(name);
}

function createZipfWorkloads(peer: Peer, large: boolean): Workload[] {
  const createWorkload = (name: string, words: number, match: "any" | "all"): Workload => ({
    name,
    match,
    queries: generateZipfTexts(Math.max(10, QUERIES[peer] / (large ? 6 : 2)), words, 2),
    answers: (text, query) =>
      query.split(" ")[match === "any" ? "some" : "every"]((w) => text.split(" ").includes(w)),
  });
  const any = createWorkload("top 10, any of 3 words", 3, "any");
  if (peer !== "FlexSearch") return [any];
  return [
    any,
    createWorkload("top 10, all of 3 words", 3, "all"),
    createWorkload("top 10, 1 word", 1, "any"),
  ];
}

if (corpus !== undefined) console.log(`\nThe Cranfield and XQuAD rows need ${corpus}`);
else {
  const { documents, queries, computeNdcg } = loadCranfield();
  const texts = documents.map(({ text }) => text);
  await runIfSelected("Cranfield, nDCG@10", (name) => {
    console.log(`\n${name}`);
    const engines = { ...ENGINES, "MiniSearch, stemming": stemmingMiniSearch };
    for (const [engine, build] of Object.entries(engines)) {
      const search = build(texts);
      const quality = computeNdcg((query) => search(query, "any").map((i) => documents[i]!.id));
      console.log(`  ${engine.padEnd(28)}${quality.toFixed(4).padStart(10)}`);
    }
  });
  await runIfSelected("XQuAD, nDCG@10", async (name) => {
    console.log(`\n${name}`);
    for (const tag of ["de", "ru", "tr"]) {
      const { texts, computeNdcg } = loadXquad(tag);
      const language = await loadLanguage(tag);
      const index = new SearchIndex({ fields: ["text"], language });
      texts.forEach((text, id) => index.set(id, { text }));
      const quality = computeNdcg((text) =>
        index.query(text, { syntax: false }).hits.map(({ id }) => id)
      );
      console.log(`  ${language.name.padEnd(28)}${quality.toFixed(4).padStart(10)}`);
    }
  });
  for (const peer of PEERS) {
    const queryTexts = Array.from(
      { length: QUERIES[peer] },
      (_, i) => queries[i % queries.length]!.text,
    );
    const workloads: Workload[] = [{ name: "top 10", queries: queryTexts, match: "any" }];
    await runIfSelected(
      `Cranfield, ${peer}`,
      (name) => compareSearch(name, peer, texts, workloads, 3),
    );
  }
  await runIfSelected(
    "Cranfield, loading",
    (name) => compareLoading(name, texts, queries[0]!.text),
  );
  await runIfSelected("Cranfield, fitTransform", (name) => compareVectorizer(name, texts, 1, 3));
  await runIfSelected(
    "Cranfield, fitTransform with pairs",
    (name) => compareVectorizer(name, texts, 2, 3),
  );
}

const generateMediumCorpus = (): string[] => generateZipfTexts(50_000, 100, 1);
await runIfSelected(
  "50,000 documents, common phrases",
  (name) => comparePhrases(name, generateMediumCorpus()),
);
await runIfSelected(
  "50,000 documents, a filter and two facets",
  (name) => compareFacets(name, generateMediumCorpus()),
);

for (const size of [20_000, 200_000]) {
  const large = size > 20_000;
  const label = `${size.toLocaleString("en")} documents`;
  // The large rows take minutes, so they run only when the filter asks for them.
  if (large && !Deno.args[0]?.startsWith("200,000")) continue;
  let made: string[] | undefined;
  const texts = (): string[] => made ??= generateZipfTexts(size, 100, 1);
  for (const peer of PEERS) {
    const runs = large || peer === "Orama" || peer === "natural" ? 1 : 3;
    await runIfSelected(
      `${label}, ${peer}`,
      (name) => compareSearch(name, peer, texts(), createZipfWorkloads(peer, large), runs),
    );
  }
  await runIfSelected(
    `${label}, loading`,
    (name) => compareLoading(name, texts(), generateZipfTexts(1, 3, 2)[0]!),
  );
  await runIfSelected(
    `${label}, fitTransform`,
    (name) => compareVectorizer(name, texts(), 1, large ? 1 : 3),
  );
}
