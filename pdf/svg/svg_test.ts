import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync, statSync } from "node:fs";
import { GifWriter } from "omggif";
import { runForOutput } from "../../_testing/process.ts";
import { fc } from "../../_testing/property.ts";
import {
  PYTHON,
  requireProgram,
  requireSystemFile,
  testWith,
} from "../../_testing/requirements.ts";
import { createPng } from "../_testing/images.ts";
import {
  drawPdf,
  extractCharacters,
  extractText,
  fonts,
  loadTestFont,
  rasterize,
  readers,
  RENDERERS,
  runReader,
} from "../_testing/readers.ts";
import { compareWithLibrsvg, SAME, svgRenderers } from "../_testing/svg.ts";
import { loadImage } from "../mod.ts";

const svg = (content, more = 'viewBox="0 0 100 100"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${more}>${content}</svg>`;
const load = (source, options) => loadImage(Buffer.from(source), options);
const shown = (image) =>
  drawPdf((page) => page.image(image, { x: 0, y: 0, width: 100, height: 100 }));
const STOPS = '<stop stop-color="red"/><stop offset="1" stop-color="blue" stop-opacity=".4"/>';

// Poppler rounds the edges of masks outwards, so these lie on whole pixels.
const FEATURES = {
  shapes:
    '<rect width="40" height="30" rx="8"/><circle cx="70" cy="20" r="15" fill="teal"/><ellipse cx="20" cy="60" rx="15" ry="8"/><polygon points="50,50 90,50 70,90"/><line x2="50" y1="95" y2="80" stroke="red" stroke-width="4"/>',
  paths: '<path d="M10 10h80v80H10zM30 50a20 20 0 1 0 40 0Q50 10 30 50" fill-rule="evenodd"/>',
  transforms:
    '<g transform="rotate(30 50 50) skewX(10)"><rect x="30" y="30" width="30" height="20" transform="scale(1.2,.8)"/></g>',
  viewports:
    '<svg x="10" width="80" height="40" viewBox="0 0 10 10" preserveAspectRatio="xMaxYMid slice"><circle cx="5" cy="5" r="5"/></svg>',
  use:
    '<symbol id="s" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></symbol><use xlink:href="#s" width="40" height="40" fill="red"/><use href="#s" x="50" y="50" width="30" height="50"/>',
  css:
    '<style>rect{fill:red} g>.a{fill:currentColor} #b{fill:blue!important}</style><g color="green"><rect class="a" width="40" height="40"/><rect id="b" x="50" width="40" height="40" style="fill:red"/></g>',
  gradients:
    `<linearGradient id="a" x2=".4" spreadMethod="reflect">${STOPS}</linearGradient><radialGradient id="b" href="#a" fx=".3"/><rect width="100" height="37.5" fill="url(#a)"/><rect y="62.5" width="100" height="37.5" fill="url(#b)"/>`,
  patterns:
    '<pattern id="p" width="25" height="25" patternUnits="userSpaceOnUse"><rect width="12.5" height="12.5"/></pattern><rect width="100" height="100" fill="url(#p)"/>',
  opacity:
    '<g opacity=".5"><rect width="60" height="60"/><rect x="30" y="30" width="60" height="60" fill="red"/></g>',
  clips:
    '<clipPath id="c"><circle cx="30" cy="30" r="25"/><rect x="50" y="50" width="40" height="40"/></clipPath><rect width="80" height="80" clip-path="url(#c)"/>',
  masks:
    '<mask id="m"><circle cx="50" cy="50" r="40" fill="#fff"/><rect width="50" height="50" fill="#777"/></mask><rect width="100" height="100" mask="url(#m)"/>',
  markers:
    '<marker id="m" orient="auto" refY="2" markerWidth="4" markerHeight="4"><path d="M0 0l4 2-4 2z" fill="red"/></marker><path d="M10 80L40 20 70 60" fill="none" stroke="#000" stroke-width="5" marker-mid="url(#m)" marker-end="url(#m)"/>',
  dashes:
    '<circle cx="50" cy="50" r="35" fill="none" stroke="#000" stroke-width="10" stroke-dasharray="20 12" stroke-dashoffset="7"/>',
  images: `<image x="25" width="50" height="100" href="data:image/png;base64,${
    createPng(64, 32, (x) => [x * 4, 0, 0, 255]).toBase64()
  }"/>`,
};

testWith(svgRenderers, "each feature matches librsvg in two renderers", async () => {
  for (const renderer of RENDERERS) {
    const results = await compareWithLibrsvg(
      Object.values(FEATURES).map((content) => svg(content)),
      renderer,
    );
    const differing = Object.keys(FEATURES).filter((name, i) =>
      // Poppler draws an image one pixel too large.
      results[i].difference > (renderer === "poppler" && name === "images" ? 0.02 : SAME) ||
      results[i].skipped.length > 0
    );
    assert.deepEqual(differing, [], renderer);
  }
  // A control: the comparison detects a skipped filter.
  const [blurred] = await compareWithLibrsvg([
    svg(
      '<filter id="f"><feGaussianBlur stdDeviation="4"/></filter><rect x="20" y="20" width="60" height="60" filter="url(#f)"/>',
    ),
  ]);
  assert.deepEqual([blurred.difference > SAME, blurred.skipped], [true, ["filters"]]);
});

for (const [theme, debian] of [["Tango", "tango-icon-theme"], ["Adwaita", "adwaita-icon-theme"]]) {
  const directory = `/usr/share/icons/${theme}`;
  testWith(
    [...svgRenderers, requireSystemFile(`${directory}/index.theme`, debian)],
    `95% of ${theme}'s icons look the same`,
    async () => {
      const all = readdirSync(directory, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && entry.name.endsWith(".svg"))
        .map(({ parentPath, name }) => `${parentPath}/${name}`).sort();
      const step = Deno.env.has("PLINTH_ALL_ICONS") ? 1 : Math.ceil(all.length / 40);
      const results = await compareWithLibrsvg(
        all.filter((_, i) => i % step === 0).map((path) => Deno.readFileSync(path)),
      );
      const plain = results.filter(({ skipped }) => !skipped.includes("filters"));
      const same = plain.filter(({ difference }) => difference <= SAME);
      assert.ok(
        plain.length > 30 && same.length >= plain.length * 0.95,
        `${same.length} of ${plain.length}`,
      );
    },
  );
}

const CHART = `
import sys, matplotlib.pyplot as plot
figure, axes = plot.subplots()
axes.plot([1, 3, 2], "--o", label="tea")
axes.bar([0, 1], [2, 1], alpha=0.5, color="orange")
axes.legend()
figure.savefig(sys.stdout, format="svg")`;

testWith(
  [
    ...svgRenderers,
    requireProgram("dot", "graphviz"),
    requireSystemFile("/usr/lib/python3/dist-packages/matplotlib", "python3-matplotlib"),
  ],
  "the charts of Graphviz and matplotlib are vectors, with their text",
  async () => {
    const graph = await runForOutput("dot", ["-Tsvg"], {
      stdin:
        "digraph { node [fontname=Helvetica]; Pick -> Dry -> Brew; Pick -> Brew [style=dashed] }",
    });
    const results = await compareWithLibrsvg([graph, await runForOutput(PYTHON, ["-c", CHART])]);
    for (const { difference, skipped } of results) {
      assert.deepEqual([difference < 0.02, skipped], [true, []]);
    }
    const pdf = await shown(await load(graph));
    assert.equal(await extractText(pdf), "Pick\nDry\nBrew");
    assert.doesNotMatch((await runReader(pdf, "pdfimages", "-list", "@")).stdout, /image/);
  },
);

testWith(fonts, "text is anchored and uses font, and missing glyphs are reported", async () => {
  const source = svg(
    '<text x="100" y="50" font-size="10" text-anchor="end">(a\\ <tspan fill="red">Ж</tspan></text>',
  );
  const skipped = [];
  await load(source, { onSkipped: (one) => skipped.push(one) });
  assert.deepEqual(skipped, [{ kind: "character", source: "Ж" }]);
  const pdf = await shown(await load(source, { font: await loadTestFont("dejavu") }));
  const last = (await extractCharacters(pdf)).at(-1);
  assert.equal(await extractText(pdf), "(a\\ Ж");
  assert.deepEqual([last.color, Math.round(last.x), last.y], ["#ff0000", 89, 50]);
});

testWith(readers, "nothing outside the file is loaded", async () => {
  const local = import.meta.filename;
  assert.ok(statSync(local).isFile());
  const skipped = [];
  const source = svg(
    `<style>@import "a.css";</style><image href="${local}" width="9" height="9"/><use href="b.svg#c"/><text y="20">x</text>`,
  );
  assert.equal(
    await extractText(
      await shown(await load(source, { onSkipped: (one) => skipped.push(one.source) })),
    ),
    "x",
  );
  assert.deepEqual(skipped, [
    "imported style sheets",
    `a reference to ${local}`,
    "a reference to b.svg#c",
  ]);
  await assert.rejects(
    load(`<!DOCTYPE svg [<!ENTITY e SYSTEM "${local}">]>${svg("<text>&e;</text>")}`),
    /damaged/,
  );
});

Deno.test("nesting, use and entities are limited, and circular references terminate", async () => {
  const levels = (make) => Array.from({ length: 12 }, (_, i) => make(i + 1, i)).join("");
  const uses = levels((n, below) => `<g id="a${n}">${`<use href="#a${below}"/>`.repeat(10)}</g>`);
  await assert.rejects(load(svg(`<g id="a0"/>${uses}`)), /repeats its elements too often/);
  const entities = levels((n, below) => `<!ENTITY a${n} "${`&a${below};`.repeat(10)}">`);
  await assert.rejects(
    load(`<!DOCTYPE svg [<!ENTITY a0 "x">${entities}]>${svg("&a12;")}`),
    /entities that expand/,
  );
  for (const depth of [300, 50_000]) {
    await assert.rejects(load(svg("<g>".repeat(depth) + "</g>".repeat(depth))), /nested over 200/);
  }
  const circles =
    '<g id="a"><use href="#a"/></g><mask id="m"><rect width="9" height="9" mask="url(#m)"/></mask><rect width="9" height="9" mask="url(#m)"/>';
  assert.equal((await load(svg(circles))).width, 100);
});

Deno.test("an SVG's size is read from any notation and encoding", async () => {
  const sizeOf = async (source) => Object.values(await load(source));
  assert.deepEqual(await sizeOf(svg("", 'width="1in" viewBox="0 0 2 1"')), [96, 48]);
  assert.deepEqual(await sizeOf(svg("", 'width="100%" height="100%" viewBox="0 0 30 20"')), [
    30,
    20,
  ]);
  assert.deepEqual(await sizeOf(Buffer.from(`\ufeff\r\n${svg("")}`, "utf16le")), [100, 100]);
  await assert.rejects(load(svg("<g>")), /the SVG is damaged/);
  await assert.rejects(load("<!DOCTYPE html><p>Not found"), /an HTML file/);
});

testWith(readers, "unusual attribute values still give a valid file", async () => {
  const full = svg(
    Object.values(FEATURES).join("") + '<text x="1" y="9" dx="1" font-size="9">ab</text>',
  );
  const positions = [...full.matchAll(/="[^"]*"/g)].slice(3);
  const odd = fc.constantFrom(
    "",
    "0",
    "-5",
    "1e40",
    "1e-40",
    "NaN",
    "50%",
    "none",
    "url(#m)",
    ") Tj (",
    "constructor",
  );
  const images = [];
  for (
    const changes of await fc.sample(
      fc.array(fc.tuple(fc.constantFrom(...positions), odd), { minLength: 8, maxLength: 8 }),
      60,
    )
  ) {
    const changed = new Map(changes.map(([{ index }, value]) => [index, `="${value}"`]));
    images.push(await load(full.replace(/="[^"]*"/g, (old, offset) => changed.get(offset) ?? old)));
  }
  const pdf = await drawPdf(
    (page) => images.forEach((image) => page.image(image, { x: 0, y: 0, width: 9 })),
    { compress: false },
  );
  assert.doesNotMatch(Buffer.from(pdf).toString("latin1"), /NaN|Infinity|undefined|\de[-+]\d+ /);
});

testWith(readers, "a GIF gives its first frame, with its transparency", async () => {
  const bytes = new Uint8Array(999);
  const writer = new GifWriter(bytes, 20, 10, { palette: [0xff0000, 0x0000ff] });
  writer.addFrame(0, 0, 20, 10, Array.from({ length: 200 }, (_, i) => +(i % 20 >= 10)), {
    transparent: 1,
  });
  writer.addFrame(0, 0, 20, 10, Array(200).fill(1));
  const gif = bytes.subarray(0, writer.end());
  const image = await loadImage(gif);
  const page = await rasterize(
    await drawPdf((page) => {
      page.rect({ x: 0, y: 0, width: 200, height: 100, fill: "lime" });
      page.image(image, { x: 0, y: 0, width: 200 });
    }),
  );
  assert.deepEqual([page.at(40, 50), page.at(160, 50)], [[255, 0, 0], [0, 255, 0]]);
  await assert.rejects(loadImage(gif.subarray(0, 45)), /GIF is damaged/);
  await assert.rejects(loadImage(gif, { maxPixels: 9 }), /maxPixels/);
});
