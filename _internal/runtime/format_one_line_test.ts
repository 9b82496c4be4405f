import assert from "node:assert/strict";
import { formatOneLine, formatWithinDepth } from "./format_one_line.ts";

Deno.test("the portable notation is Deno's", () => {
  class Cup {
    size = 2;
  }
  const values = [
    ...["tea", 'a "b"', `"a" 'b'`, "\"'`", "a\nb\\", "", "é😀"],
    ...[1.5, -0, NaN, 7n, true, null, undefined, Symbol("s"), /a/g, new Date(0), new Date(NaN)],
    ...[[], [1, ["a"]], {}, { a: 1, "b c": { d: [] } }, new Cup(), Uint8Array.of(1, 2)],
    ...[new Map([["a", { b: 1 }]]), new Set([1, "a"]), new Map(), [[[[[[[1]]]]]]]],
    ...[function brew() {}, () => {}, {
      get a() {
        throw new Error("called");
      },
    }],
  ];
  for (const value of values) assert.equal(formatWithinDepth(value), formatOneLine(value));
});

Deno.test("a value that holds itself is shown once", () => {
  const ring = { next: {} };
  ring.next = ring;
  assert.equal(formatWithinDepth(ring), "{ next: [Circular] }");
});
