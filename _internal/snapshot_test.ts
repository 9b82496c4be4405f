import assert from "node:assert/strict";
import { createSnapshot } from "./snapshot.ts";

Deno.test("createSnapshot() copies data, and shares handles and iterators", () => {
  const handle = Object.freeze({ width: 1 });
  const iterator = [1].values();
  const source = { rows: [[1, "a"]], bytes: Uint8Array.of(1), date: new Date(0), handle, iterator };
  source.self = source;
  const snapshot = createSnapshot(source);
  source.rows[0][0] = 2;
  source.bytes[0] = 2;
  source.date.setTime(2);
  assert.deepEqual([snapshot.rows, snapshot.bytes[0], +snapshot.date], [[[1, "a"]], 1, 0]);
  assert.ok(snapshot.handle === handle && snapshot.iterator === iterator);
  assert.equal(snapshot.self, snapshot);
});

Deno.test("createSnapshot() does not overflow the stack on deep nesting", () => {
  let source = {};
  for (let depth = 0; depth < 50_000; depth++) source = { source };
  assert.notEqual(createSnapshot(source).source, source.source);
});
