import { create, insert, type Results, search } from "@orama/orama";
import { SearchIndex } from "@plinth/std/nlp";
import { compare, createSeededRandom, OURS } from "../_harness.ts";
import { generateZipfTexts } from "./zipf.ts";

/** A results page: words, a range of years, and counts by shelf and by tag, which must agree. */
export async function compareFacets(name: string, texts: string[]): Promise<void> {
  const random = createSeededRandom(3);
  const below = (limit: number): number => Math.floor(random() * limit);
  const ours = new SearchIndex({ fields: ["text"], store: ["year", "shelf", "tags"] });
  const theirs = create({
    schema: { text: "string", year: "number", shelf: "enum", tags: "enum[]" } as const,
    sort: { enabled: false },
  });
  texts.forEach((text, id) => {
    const tags = [`a${below(25)}`, `b${below(25)}`];
    const document = { text, year: 1900 + below(120), shelf: `shelf${below(20)}`, tags };
    ours.set(id, document);
    insert(theirs, { id: String(id), ...document });
  });
  const where = { year: { gte: 1960 } };
  const facets = ["shelf", "tags"];
  for (const length of [1, 3]) {
    const queries = generateZipfTexts(30, length, 2);
    await compare({
      name: `${name}: ${length === 1 ? "1 word" : `any of ${length} words`}`,
      operations: queries.length,
      runs: 3,
      contenders: {
        [OURS]: () =>
          queries.map((query) => {
            const found = ours.query(query, { where, facets });
            const counts = facets.map((name) =>
              Object.fromEntries(found.facets[name]!.map(({ value, count }) => [value, count]))
            );
            return [found.total, found.hits.length, counts];
          }),
        Orama: () =>
          queries.map((term) => {
            const options = { term, limit: 10, where, facets: { shelf: {}, tags: {} } };
            const found = search(theirs, options) as Results<unknown>;
            const counts = facets.map((name) => found.facets?.[name]?.values ?? {});
            return [found.count, found.hits.length, counts];
          }),
      },
    });
  }
}
