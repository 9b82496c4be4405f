import { compare, measureMemory, OURS } from "../_harness.ts";
import { type Contender, type Input, makeInput } from "./input.ts";
import { type Kind, rowName, SIZES, SUITES } from "./suites.ts";

/** Our ratios to the best peer: above 1 is faster, and larger. */
export interface Row {
  speed: number;
  memory: number;
}

// V8 discards a class's compiled code with its last instance, so that after the collection between
// runs each would time the compiler.
const keptAlive: unknown[] = [];

/** Fills a collection and weighs it, without the items, which exist beforehand. */
function weigh(contender: Contender, input: Input): [collection: unknown, bytesPerItem: number] {
  const before = measureMemory();
  // Several small ones, so that the noise of the heap is a small share.
  const length = Math.ceil(300_000 / input.items.length);
  const held = Array.from({ length }, () => contender.fill(input));
  const bytes = measureMemory() - before;
  return [held[0], bytes / length / input.items.length];
}

function bestPeer(figures: Record<string, number>): number {
  return Math.min(...Object.entries(figures).filter(([name]) => name !== OURS).map(([, n]) => n));
}

async function measure(suite: string, kind: Kind, size: number): Promise<Row> {
  const { contenders, runs } = SUITES[suite]!;
  const input = makeInput(kind, size);
  const sample = makeInput(kind, 1000);
  const bytes: Record<string, number> = {};
  const work = Object.entries(contenders).map(([name, contender]) => {
    keptAlive.push(contender.fill(sample));
    return [name, () => {
      if (name in bytes) return contender.use(contender.fill(input), input);
      // The first run is the warm-up, which is not timed.
      const [collection, weight] = weigh(contender, input);
      bytes[name] = weight;
      return contender.use(collection, input);
    }];
  });
  const times = (await compare({
    name: rowName(suite, kind, size),
    contenders: Object.fromEntries(work),
    runs: runs[SIZES.indexOf(size)],
  }))!;
  const shown = Object.entries(bytes).map(([name, count]) => `${name} ${count.toFixed(1)}`);
  console.log(`  bytes an item: ${shown.join(", ")}`);
  return { speed: bestPeer(times) / times[OURS]!, memory: bytes[OURS]! / bestPeer(bytes) };
}

const scope = self as unknown as Worker;
scope.onmessage = async ({ data: { suite, kind, sizes } }) => {
  const rows: Row[] = [];
  for (const size of sizes) rows.push(await measure(suite, kind, size));
  scope.postMessage(rows);
};
