// Images in lines, raised text, anchors, merged cells, alerts and colored code.
import assert from "node:assert/strict";
import { testWith } from "../../_testing/requirements.ts";
import { createLabels, createLines, paragraph, renderSmallPages } from "../_testing/layout.ts";
import { loadRedImage } from "../_testing/images.ts";
import {
  assertNear,
  extractCharacters,
  extractPageTexts,
  extractText,
  extractWords,
  rasterize,
  readers,
  readStructure,
} from "../_testing/readers.ts";
import { highlightCode } from "./code/_highlighting.ts";
import { LANGUAGES } from "./code/_languages.ts";
import { formatNumeral } from "./blocks/_list_markers.ts";

const RED = [255, 0, 0];
const byText = (list) => Object.fromEntries(list.map((one) => [one.text, one]));

testWith(
  readers,
  "an inline image reserves space in a line or cell, and shrinks to fit",
  async () => {
    const image = await loadRedImage(40, 40);
    const pdf = await renderSmallPages([
      paragraph(["a ", { text: "logo", inline: { image } }, " b\nc"]),
    ]);
    const { a, b, c, logo } = byText(await extractWords(pdf));
    assertNear(b.left - a.right, 30 + 2 * 2.78);
    assert.ok(!logo && a.top === b.top && a.top > 60 && c.top >= 75);
    assert.deepEqual((await rasterize(pdf)).at(a.right + 15, 50), RED);
    const wide = { text: "", inline: { image: await loadRedImage(2000, 100) } };
    const page = await rasterize(
      await renderSmallPages([{ type: "table", rows: [[wide, "x"]], columns: [100, "1fr"] }]),
    );
    assert.deepEqual([page.at(95, 54)[1] < 9, page.at(148, 54)], [true, [255, 255, 255]]);
  },
);

testWith(
  readers,
  "superscripts and subscripts shift the baseline, and a span can be a link target",
  async () => {
    const pdf = await renderSmallPages([
      paragraph([
        { text: "a", link: "#x" },
        { text: "b", script: "super" },
        { text: "c", script: "sub" },
        "d",
      ]),
      createLines("e", 12),
      paragraph([{ text: "", id: "x" }, "f"]),
    ]);
    const { a, b, c, d } = byText(await extractCharacters(pdf));
    assert.ok(b.y < a.y - 2 && c.y > a.y + 1 && d.y === a.y && b.size < a.size);
    const { objects, pages } = await readStructure(pdf);
    assert.equal(objects.find((one) => one["/Dest"])["/Dest"][0], pages[1].object);
  },
);

testWith(readers, "cells merge, align and have a background", async () => {
  const pdf = await renderSmallPages([{
    type: "table",
    columns: [70, 70, 70],
    rows: [
      [{ text: "a", rowSpan: 2, background: "red" }, { text: "b", colSpan: 2, align: "center" }],
      ["c", "d"],
      [{ text: "e", colSpan: 2, align: "right" }, "f"],
    ],
  }]);
  const { a, b, c, d, e, f } = byText(await extractWords(pdf));
  assertNear(
    [c.left - a.left, d.left - c.left, (b.left + b.right) / 2, f.left, e.right],
    [70, 70, 185, d.left, 180.05],
  );
  const page = await rasterize(pdf);
  assert.deepEqual([page.at(100, c.bottom), page.at(100, e.bottom)], [RED, [255, 255, 255]]);
});

testWith(readers, "a merged cell continues across pages, under the header", async () => {
  const rows = createLabels("r", 20).map((text) => [text]);
  rows[0].unshift({ text: createLabels("m", 15).join("\n"), rowSpan: 20 });
  const pdf = await renderSmallPages([{ type: "table", header: ["H", "I"], rows: rows.values() }]);
  const pages = await extractPageTexts(pdf);
  assert.ok(pages.length >= 3 && pages.every((page) => page.startsWith("H I")));
  assert.deepEqual(pages.join().match(/m\d+/g), createLabels("m", 15));
  const cells = (await extractWords(pdf)).filter(({ text }) => text[0] === "r");
  assert.deepEqual(cells.map(({ text }) => text), createLabels("r", 20));
  assert.equal(new Set(cells.map(({ left }) => left)).size, 1);
});

testWith(readers, "each alert has its title and its own colour", async () => {
  const colors = new Set();
  for (const kind of ["note", "tip", "important", "warning", "caution"]) {
    const pdf = await renderSmallPages([{ type: "quote", kind, blocks: [paragraph("body")] }]);
    assert.equal((await extractText(pdf)).toLowerCase(), `${kind}\nbody`);
    colors.add((await rasterize(pdf)).at(46, 60).join());
  }
  assert.equal(colors.size, 5);
  await assert.rejects(renderSmallPages([{ type: "quote", kind: "danger" }]), /kind/);
});

testWith(readers, "syntax highlighting colors code and preserves its text", async () => {
  const text = 'const a = "<b>"; // c';
  for (const [language, count] of [["TS", 4], ["no-such", 1], ["constructor", 1], [undefined, 1]]) {
    const pdf = await renderSmallPages([{ type: "code", text, language }]);
    assert.equal(await extractText(pdf), text);
    assert.equal(new Set((await extractCharacters(pdf)).map(({ color }) => color)).size, count);
  }
});

Deno.test("every listed language loads and highlights a token", async () => {
  const text =
    '$ ls "a" # b\n<c d="e"/>\n-f\nGET / HTTP/1.1\nif (g) { h: 1 } // i\n% j\n; k\n(* l *)\nFROM m\n[n]\no = 1\n\\p';
  for (const [names] of LANGUAGES) {
    const tokens = await highlightCode(text, names.split(" ").at(-1));
    assert.ok(tokens.some(({ color }) => color), names);
  }
});

testWith(readers, "lists count in letters and Roman numerals", async () => {
  const cases = [
    [1994, "I", "MCMXCIV"],
    [48, "i", "xlviii"],
    [27, "a", "aa"],
    [26, "A", "Z"],
    [0, "i", "0"],
  ];
  for (const [number, numbering, text] of cases) {
    assert.equal(formatNumeral(number, numbering), text);
  }
  const list = { type: "list", ordered: true, start: 8, numbering: "i", items: ["a", "b"] };
  assert.equal(await extractText(await renderSmallPages([list])), "viii. a\nix. b");
});

testWith(readers, "wrapped code lines are indented in the GitHub theme", async () => {
  const blocks = [{ type: "code", text: `a ${"x ".repeat(12)}${"b".repeat(30)}\n\nc` }];
  for (const [theme, indent] of [["github", 10.2], ["plain", 0]]) {
    const words = await extractWords(await renderSmallPages(blocks, { theme }));
    const a = words[0];
    const [b, c] = words.slice(-2);
    assertNear([b.left - a.left, c.left - a.left, c.top - b.top], [indent, 0, 2 * (b.top - a.top)]);
  }
});

testWith(readers, "no line ends in the dashes of a flag", async () => {
  const text = await extractText(
    await renderSmallPages([paragraph("a(-L) --all [-a|--b] ".repeat(40))], { size: [167, 900] }),
  );
  assert.doesNotMatch(text, /-$/m);
  assert.equal(text.replace(/\s/g, ""), "a(-L)--all[-a|--b]".repeat(40));
});
