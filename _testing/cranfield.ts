import { getCorpusPath } from "./files.ts";

export interface Text {
  id: string;
  text: string;
}

/** The Cranfield collection. A test that uses it needs the `corpus` requirement. */
export function loadCranfield() {
  const readLines = (name: string) =>
    Deno.readTextFileSync(getCorpusPath("cranfield", name)).trim().split("\n");
  const documents: Text[] = readLines("docs.jsonl").map((line) => JSON.parse(line));
  const queries: Text[] = readLines("queries.jsonl").map((line) => JSON.parse(line));
  const judgments = Map.groupBy(
    readLines("qrels.tsv").map((line) => line.split("\t")).filter(([, , grade]) =>
      Number(grade) > 0
    ),
    ([query]) => query,
  );

  /** The mean nDCG@10 of a search that returns ids. All relevant documents have the same gain. */
  function computeNdcg(search: (query: string) => unknown[]): number {
    const computeDcg = (relevant: boolean[]) =>
      relevant.slice(0, 10).reduce((sum, is, rank) => sum + Number(is) / Math.log2(rank + 2), 0);
    return queries.reduce((sum, { id, text }) => {
      const expected = [...new Set(judgments.get(id)!.map(([, document]) => document))];
      const found = search(text).map((hit) => expected.includes(String(hit)));
      return sum + computeDcg(found) / computeDcg(expected.map(() => true));
    }, 0) / queries.length;
  }
  return { documents, queries, computeNdcg };
}
