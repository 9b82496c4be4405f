import assert from "node:assert/strict";
import { fc } from "../../../_testing/property.ts";
import { testWith } from "../../../_testing/requirements.ts";
import { createLabels, createLines, renderSmallPages, SMALL } from "../../_testing/layout.ts";
import {
  assertNear,
  extractPageTexts,
  extractText,
  extractWords,
  readers,
} from "../../_testing/readers.ts";
import { renderPdf } from "../../mod.ts";

const table = (rows, more = {}) => ({ type: "table", rows, ...more });
const PADDING = 9 * 0.55;
const edges = async (...args) =>
  (await extractWords(await renderSmallPages([table(...args)]))).map(({ left }) =>
    left - 45 - PADDING
  );

testWith(readers, "widths are fixed, proportional or automatic", async () => {
  const row = [["a", "b", "c"]];
  assertNear(await edges(row, { columns: [30, { width: 50 }, 40] }), [0, 30, 80]);
  assertNear(await edges(row, { columns: [30, "2fr", "1fr"] }), [0, 30, 150]);
  assertNear(await edges(row, { columns: ["50%", "10%"] }), [0, 105, 126]);
  assertNear(await edges(row, { columns: [200, 200, 200] }), [0, 70, 140]);
  assertNear(await edges(row, { columns: ["auto", "1fr", 20] }), [0, 5.004 + 2 * PADDING, 190]);
  const text = await extractText(
    await renderSmallPages([table([["No. 12", "word ".repeat(30), "4.50 EUR"]])]),
  );
  assert.match(text, /^No. 12 word.*\n4.50 EUR$/s);
});

testWith(readers, "cells accept any primitive, and numbers are right-aligned", async () => {
  const rows = [["a", 1.5, [{ text: "b", bold: true }]], [true, 20n], [null, undefined, "c"]];
  const words = await extractWords(
    await renderSmallPages([
      table(rows, { header: ["H", "N"], columns: [70, 70, { align: "center" }] }),
    ]),
  );
  assert.deepEqual(words.map(({ text }) => text), ["H", "N", "a", "1.5", "b", "true", "20", "c"]);
  assertNear([1, 3, 6].map((i) => words[i].right + PADDING), [185, 185, 185]);
  assertNear((words[7].left + words[7].right) / 2, 220);
});

testWith(readers, "a row of 150 lines splits, and the header is never orphaned", async () => {
  const cell = createLabels("line", 150);
  for (const before of [0, 5, 7, 9]) {
    const pages = await extractPageTexts(
      await renderSmallPages([
        createLines("a", before),
        table([[cell.join("\n")], ["end"]], { header: ["Head"] }),
      ]),
    );
    const parts = pages.map((page) => page.split("\n").filter((line) => !line.startsWith("a")))
      .filter((part) => part.length > 0);
    for (const part of parts) assert.ok(part[0] === "Head" && part.length > 1, `${part}`);
    assert.deepEqual(parts.flatMap((part) => part.slice(1)), [...cell, "end"]);
  }
});

testWith(
  readers,
  "a row that fits on a page is not split, and the last row is not a widow",
  async () => {
    const pages = await extractPageTexts(
      await renderSmallPages([
        createLines("a", 5),
        table([["x"], [createLabels("b", 6).join("\n")]]),
      ]),
    );
    assert.equal(pages[1], createLabels("b", 6).join("\n"));
    // The header and six rows fill a page.
    const rows = createLabels("r", 7).map((text) => [text]);
    const ending = await extractPageTexts(await renderSmallPages([table(rows, { header: ["H"] })]));
    assert.deepEqual(ending, ["H\nr1\nr2\nr3\nr4\nr5", "H\nr6\nr7"]);
    const tall = createLabels("h", 30);
    assert.equal(
      await extractText(await renderSmallPages([table([["x"]], { header: [tall.join("\n")] })])),
      `${tall.join("\n")}\nx`,
    );
  },
);

testWith(
  readers,
  "an overlong word stays within the margins, and other words do not break",
  async () => {
    const words = await extractWords(
      await renderSmallPages([table([["checksum", "9f".repeat(120)]])]),
    );
    assert.equal(words.shift().text, "checksum");
    assert.equal(words.map(({ text }) => text).join(""), "9f".repeat(120));
    for (const { right } of words) assert.ok(right < 255);
  },
);

testWith(readers, "streamed rows are measured by the first 200, an array's by all", async () => {
  const rows = [...createLabels("", 200).map(() => ["a", "b"]), ["W".repeat(20), "c"]];
  function* reusing() {
    const row = [];
    for (const [i, cells] of rows.entries()) yield Object.assign(row, cells, { 1: `n${i}` });
  }
  assert.match(await extractText(await renderSmallPages([table(rows)])), /W{20} c$/);
  assert.match(
    await extractText(await renderSmallPages([table(reusing())])),
    /^a n0\na n1\n.*W+\nW+\nn200$/s,
  );
});

Deno.test("renderPdf() names an invalid row or column", async () => {
  const late = [...createLabels("", 200).map((n) => [n]), ["a", "b"]].values();
  await assert.rejects(renderPdf([table(late)]), /row 201.*2 cells for 1 columns/);
  await assert.rejects(
    renderPdf([table([["a"], { a: 1 }])]),
    /row 2.*expected an array, received an object/,
  );
  await assert.rejects(renderPdf([table([[new Date()]])]), /`text` .*received a Date/);
  await assert.rejects(renderPdf([table([], { columns: ["*"] })]), /`width` .*received "\*"/);
  await assert.rejects(renderPdf([table(undefined)]), /`rows` .*received undefined/);
});

const text = fc.array(
  fc.oneof(
    { weight: 9, arbitrary: fc.stringMatching(/^[a-zA-G@%]{1,12}[ \n]?$/) },
    fc.constantFrom("W".repeat(70), "a\n".repeat(20), "  \t"),
  ),
  { maxLength: 12 },
).map((words) => words.join(""));
const rich = fc.array(fc.record({ text, bold: fc.boolean(), code: fc.boolean() }), {
  maxLength: 2,
});
const width = fc.constantFrom("auto", "auto", 2, 40, 900, "1fr", "30fr", "80%");
const align = fc.constantFrom(undefined, "center", "right", "justify");
const { block } = fc.letrec((tie) => ({
  blocks: fc.array(tie("block"), { maxLength: 2 }),
  block: fc.oneof(
    { maxDepth: 3 },
    fc.record({ type: fc.constantFrom("paragraph", "heading"), text: rich, align }),
    fc.record({ type: fc.constant("code"), text }),
    {
      weight: 2,
      arbitrary: fc.record({
        type: fc.constant("table"),
        header: fc.array(fc.constantFrom("H", "HH HHH", "H\n".repeat(12)), { maxLength: 3 }),
        rows: fc.array(fc.array(fc.oneof(text, rich), { maxLength: 9 }), { maxLength: 4 }),
        columns: fc.array(fc.record({ width, align }), { maxLength: 5 }),
      }),
    },
    fc.record({ type: fc.constant("quote"), text, blocks: tie("blocks") }),
    fc.record({
      type: fc.constant("list"),
      ordered: fc.boolean(),
      items: fc.array(fc.record({ text, blocks: tie("blocks") }), { maxLength: 2 }),
    }),
  ),
}));

function getCellText(value) {
  if (typeof value !== "object") return value ?? "";
  const parts = Array.isArray(value) ? value : [value.text, value.rows, value.items, value.blocks];
  return parts.map(getCellText).join("");
}

testWith(readers, "no text is ever dropped, doubled or drawn outside the margins", async () => {
  // Headers are H alone, since they repeat.
  const letters = (text) => [...text.replace(/[^a-zA-GW@%]/g, "")].sort().join("");
  const options = fc.record({
    columns: fc.integer({ min: 1, max: 3 }),
    fontSize: fc.integer({ min: 7, max: 14 }),
  });
  await fc.assert(
    fc.property(fc.array(block, { maxLength: 4 }), options, async (blocks, options) => {
      const pdf = await renderPdf(blocks, { ...SMALL, ...options });
      const words = await extractWords(pdf);
      for (const { left, top, right, bottom, text } of words) {
        assert.ok(
          left > 44.9 && right < 255.1 && top > 44.9 && bottom < 195.1,
          `${text}: ${[left, top, right, bottom]}`,
        );
      }
      assert.equal(letters(words.map(({ text }) => text).join("")), letters(getCellText(blocks)));
    }),
    { numRuns: 80 },
  );
});
