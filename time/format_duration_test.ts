import assert from "node:assert/strict";
import { formatDuration } from "./mod.ts";

Deno.test("formatDuration picks the unit after rounding", () => {
  const cases = [
    [0, "0 ns"],
    [999, "999 ns"],
    [1000, "1.000 µs"],
    [1_234_567, "1.235 ms"],
    [999_999_600n, "1.000 secs"],
    [59_999_600_000n, "1 min"],
    [123_456_789_000n, "2 mins 3 secs"],
    [90_061_000_000_000n, "1 day 1 hr 1 min 1 sec"],
    [-1500, "-1.500 µs"],
  ];
  for (const [ns, text] of cases) assert.equal(formatDuration(ns), text);
  assert.throws(() => formatDuration(NaN), RangeError);
});
