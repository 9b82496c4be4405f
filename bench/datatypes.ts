// Each collection and kind of item gets a worker of its own, so that what the compiler learnt in
// one row neither helps nor harms the next, and a filtered run gives the figures of a whole one.
import { geometricMean, isSelected } from "./_harness.ts";
import { KINDS, rowName, SIZES, SUITES } from "./datatypes/suites.ts";
import type { Row } from "./datatypes/worker.ts";

const rows: Row[] = [];
for (const suite of Object.keys(SUITES)) {
  for (const kind of KINDS) {
    const sizes = SIZES.filter((size) => isSelected(rowName(suite, kind, size)));
    if (sizes.length === 0) continue;
    const worker = new Worker(import.meta.resolve("./datatypes/worker.ts"), { type: "module" });
    const { promise, resolve } = Promise.withResolvers<MessageEvent<Row[]>>();
    worker.onmessage = resolve;
    worker.postMessage({ suite, kind, sizes });
    rows.push(...(await promise).data);
    worker.terminate();
  }
}

if (rows.length > 0) {
  const speeds = rows.map((row) => row.speed);
  const memory = Math.max(...rows.map((row) => row.memory));
  console.log(`\nAgainst the fastest peer, over ${rows.length} rows`);
  console.log(`  geometric mean ${geometricMean(speeds).toFixed(2)}×`);
  console.log(`  lowest row ${Math.min(...speeds).toFixed(2)}×`);
  console.log(`  memory at most ${memory.toFixed(2)} of the smallest peer's`);
}
