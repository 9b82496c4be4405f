import assert from "node:assert/strict";
import { ChunkedDeque, ChunkIterator } from "./_chunked_deque.ts";

Deno.test("positions may wrap, as they do in a queue that lives long", () => {
  for (
    const [start, push, pop] of [
      [2 ** 31 - 3000, "pushBack", "popFront"],
      [3000 - 2 ** 31, "pushFront", "popBack"],
    ]
  ) {
    const pages = new ChunkedDeque();
    pages.tail = start;
    pages.clear();
    const items = Array.from({ length: 20_000 }, (_, i) => i);
    for (const item of items) pages[push](item);
    const listed = push === "pushBack" ? items : items.toReversed();
    assert.deepEqual([...new ChunkIterator(pages)], listed);
    assert.deepEqual(items.map((i) => pages.at(i)), listed);
    assert.deepEqual(items.map(() => pages[pop]()), items);
    assert.equal(pages.size, 0);
  }
});
