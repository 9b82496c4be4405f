import assert from "node:assert/strict";
import { SearchIndex } from "@plinth/std/nlp";
import { compare, measureMemory, median, OURS, report } from "../_harness.ts";
import { createPlinthIndex, ENGINES, type Search } from "./engines.ts";

export type Peer = Exclude<keyof typeof ENGINES, "plinth">;

export interface Workload {
  name: string;
  queries: string[];
  match: "any" | "all";
  /** Whether the text answers the query, where every engine would agree on that. */
  answers?: (text: string, query: string) => boolean;
}

/** Not `compare`: a large index is built once, and that one is also weighed and searched. */
function build(engine: keyof typeof ENGINES, texts: string[]) {
  const before = measureMemory();
  const start = performance.now();
  const search = ENGINES[engine](texts);
  const ms = performance.now() - start;
  // Counts the working arrays that a first query makes.
  search(texts[0]!.split(" ")[0]!, "any");
  return { search, ms, bytes: measureMemory() - before };
}

/** Indexing time, memory and queries, ours against one peer's. */
export async function compareSearch(
  name: string,
  peer: Peer,
  texts: string[],
  workloads: Workload[],
  runs: number,
): Promise<void> {
  const rounds = Array.from({ length: runs }, () => [build(OURS, texts), build(peer, texts)]);
  const middle = (side: number, figure: "ms" | "bytes"): number =>
    median(rounds.map((round) => round[side]![figure]));
  report(`${name}: indexing`, { [OURS]: middle(0, "ms"), [peer]: middle(1, "ms") });
  const ourBytes = middle(0, "bytes");
  const theirBytes = middle(1, "bytes");
  console.log(
    `  memory: ${(ourBytes / 1e6).toFixed(1)} MB against ${(theirBytes / 1e6).toFixed(1)} MB` +
      `  ${(theirBytes / ourBytes).toFixed(2)}×`,
  );
  const [ours, theirs] = rounds.splice(0).at(-1)!;
  for (const { name: workload, queries, match, answers } of workloads) {
    const runQueries = (search: Search) => () => queries.map((query) => search(query, match));
    await compare({
      name: `${name}: ${workload}`,
      operations: queries.length,
      runs: peer === "FlexSearch" ? runs + 2 : runs,
      contenders: { [OURS]: runQueries(ours!.search), [peer]: runQueries(theirs!.search) },
      // Rankings differ by design, so both must find as many documents, and only right ones.
      agree: (theirHits, ourHits) =>
        queries.forEach((query, i) => {
          assert.equal(theirHits[i]!.length, ourHits[i]!.length, `${peer}: ${query}`);
          for (const id of [...theirHits[i]!, ...ourHits[i]!]) {
            assert.ok(answers?.(texts[id]!, query) ?? true, `${peer}: ${query} gives ${id}`);
          }
        }),
    });
  }
}

/** Opening a saved index against building it, each up to the first answer. */
export async function compareLoading(name: string, texts: string[], query: string): Promise<void> {
  const bytes = createPlinthIndex(texts).toBytes();
  await compare({
    name,
    runs: 3,
    contenders: {
      [OURS]: () => SearchIndex.fromBytes(bytes).search(query),
      "indexing again": () => createPlinthIndex(texts).search(query),
    },
  });
  console.log(`  saved size: ${(bytes.length / 1e6).toFixed(1)} MB`);
}
