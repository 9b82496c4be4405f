import assert from "node:assert/strict";
import { formatProgressLine } from "./terminal/_progress_line.ts";
import { progress } from "./mod.ts";

Deno.test("a bar shows the rate and the time left, and drops figures where it is narrow", () => {
  const state = { label: "a\nb", total: 4e6, done: 1e6, unit: "bytes", startedAt: 0 };
  assert.equal(
    formatProgressLine(state, 2000, 60),
    "a b  ██░░░░░░░  25%  1.0 MB/4.0 MB  500.0 kB/s  0:06 left",
  );
  assert.equal(formatProgressLine(state, 2_000_000, 35), "a b  ██░░░░░░  25%  1:40:00 left");
  assert.match(formatProgressLine({ total: 0, done: 0, startedAt: 0 }, 0, 80), /^█+ 100% {2}0\/0$/);
  assert.match(formatProgressLine({ done: 5, startedAt: 0 }, 2000, 80), /^. 5 {2}2.5\/s {2}0:02$/);
});

Deno.test("bad amounts are rejected", () => {
  assert.throws(() => progress({ total: -1 }), /`total` .* received -1/);
  using bar = progress();
  assert.throws(() => bar.advance(NaN), /`amount` .* received NaN/);
});

Deno.test("a long label gives way to the bar, and an update is checked", () => {
  const state = { label: "語".repeat(40), total: 2, done: 1, startedAt: 0 };
  assert.equal(formatProgressLine(state, 0, 30), "語語語語語語…  ████░░░░  50%");
  using bar = progress();
  assert.throws(() => bar.update({ total: NaN }), /`total` .* received NaN/);
});
