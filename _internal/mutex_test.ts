import assert from "node:assert/strict";
import { Mutex } from "./mutex.ts";

Deno.test("runExclusive() runs callbacks one at a time, in order, also after a rejection", async () => {
  const mutex = new Mutex();
  for (let round = 0; round < 2; round++) {
    const events = [];
    const results = await Promise.allSettled([0, 1, 2].map((id) =>
      mutex.runExclusive(async () => {
        events.push(`start ${id}`);
        await Promise.resolve();
        events.push(`end ${id}`);
        if (id === 1) throw new Error("failed");
      })
    ));
    assert.equal(events.join(), "start 0,end 0,start 1,end 1,start 2,end 2");
    assert.deepEqual(results.map(({ status }) => status), ["fulfilled", "rejected", "fulfilled"]);
    assert.equal(mutex.isLocked, false);
  }
});
