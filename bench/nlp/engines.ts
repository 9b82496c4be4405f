import { create, insert, type Results, search } from "@orama/orama";
import { ENGLISH_STOPWORDS, SearchIndex, stemEnglish } from "@plinth/std/nlp";
import { Index } from "flexsearch";
import MiniSearch from "minisearch";
import natural from "natural";

/** Gives the positions, among the indexed texts, of the ten best hits. */
export type Search = (query: string, match: "any" | "all") => number[];
export type Engine = (texts: string[]) => Search;

export function createPlinthIndex(texts: string[]): SearchIndex {
  const index = new SearchIndex({ fields: ["text"] });
  texts.forEach((text, id) => index.set(id, { text }));
  return index;
}

function createMiniSearchEngine(processTerm?: (term: string) => string | null): Engine {
  return (texts) => {
    const index = new MiniSearch({ fields: ["text"], ...processTerm && { processTerm } });
    texts.forEach((text, id) => index.add({ id, text }));
    return (query, match) =>
      index.search(query, { combineWith: match === "any" ? "OR" : "AND" })
        .slice(0, 10).map(({ id }) => id);
  };
}

const stopwords = new Set(ENGLISH_STOPWORDS);

/** MiniSearch with our stemmer and stop words. */
export const stemmingMiniSearch: Engine = createMiniSearchEngine((term) =>
  stopwords.has(term.toLowerCase()) ? null : stemEnglish(term)
);

/** Each with its default settings. */
export const ENGINES = {
  plinth(texts): Search {
    const index = createPlinthIndex(texts);
    return (query, match) =>
      index.search(query, { match, syntax: false }).map(({ id }) => id as number);
  },
  FlexSearch(texts): Search {
    const index = new Index();
    texts.forEach((text, id) => index.add(id, text));
    return (query, match) =>
      index.search(query, { limit: 10, suggest: match === "any" }) as number[];
  },
  MiniSearch: createMiniSearchEngine(),
  Orama(texts): Search {
    // Its sorter would keep every text in order, which no query here asks for.
    const index = create({ schema: { text: "string" }, sort: { enabled: false } });
    texts.forEach((text, id) => insert(index, { id: String(id), text }));
    return (term, match) => {
      const found = search(index, { term, limit: 10, threshold: match === "any" ? 1 : 0 });
      return (found as Results<unknown>).hits.map(({ id }) => Number(id));
    };
  },
  natural(texts): Search {
    const index = new natural.TfIdf();
    for (const text of texts) index.addDocument(text);
    // It only scores every document, so the caller picks the best.
    return (query) =>
      index.tfidfs(query.toLowerCase().match(/\w+/g) ?? [])
        .flatMap((score, id) => score > 0 ? [{ score, id }] : [])
        .sort((a, b) => b.score - a.score).slice(0, 10).map(({ id }) => id);
  },
} satisfies Record<string, Engine>;
