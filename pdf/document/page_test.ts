import assert from "node:assert/strict";
import { testWith } from "../../_testing/requirements.ts";
import { loadRedImage } from "../_testing/images.ts";
import { assertNear, drawPdf, rasterize, readers, RENDERERS } from "../_testing/readers.ts";

const WHITE = [255, 255, 255];
const BLACK = [0, 0, 0];
const RED = [255, 0, 0];
const BLUE = [0, 0, 255];

/** Checks the color at each `[x, y, color]` in both renderers. */
function paints(name, draw, probes, { tolerance = 6, ...options } = {}) {
  testWith(readers, name, async () => {
    const pdf = await drawPdf(draw, options);
    for (const renderer of RENDERERS) {
      const page = await rasterize(pdf, renderer);
      for (const [x, y, color] of probes) {
        assertNear(page.at(x, y), color, tolerance, `at ${x}, ${y} in ${renderer}`);
      }
    }
  });
}

paints(
  "rectangles count from the top left, in the unit",
  (page) => {
    page.rect({ x: 0.5, y: 0.25, width: 1, height: 0.25, fill: "red" });
  },
  [[37, 19, RED], [106, 34, RED], [34, 19, WHITE], [37, 38, WHITE]],
  { unit: "in", size: [2, 1] },
);

paints("fills, strokes, corners and ellipses", (page) => {
  page.rect({ x: 10, y: 10, width: 40, height: 40, fill: "#f00", stroke: "#0000ff", lineWidth: 6 });
  page.rect({ x: 100, y: 50, width: -40, height: -40, radius: 15, fill: "red" });
  page.circle({ x: 150, y: 30, radius: [40, 10], fill: { rgb: [0, 0, 1] } });
  page.circle({ x: 30, y: 80, radius: 10, lineWidth: 4 });
}, [
  [30, 30, RED],
  [10, 30, BLUE],
  [62, 12, WHITE],
  [80, 12, RED],
  [185, 30, BLUE],
  [185, 38, WHITE],
  [30, 80, WHITE],
  [40, 80, BLACK],
]);

paints("dashes and caps do not leak into later lines", (page) => {
  page.line({ from: [0, 10], to: [200, 10], lineWidth: 6, dash: [20, 10], dashOffset: 10 });
  page.line({ from: [20, 30], to: [100, 30], lineWidth: 10, lineCap: "square", dash: [0, 0] });
  page.line({ from: [20, 60], to: [100, 60], lineWidth: 10 });
}, [
  [5, 10, BLACK],
  [15, 10, WHITE],
  [25, 10, BLACK],
  [17, 30, BLACK],
  [17, 60, WHITE],
  [45, 60, BLACK],
]);

paints(
  "SVG path data: relative moves, curves, arcs and the even-odd rule",
  (page) => {
    page.path("M10,10h40v40H10zm10 10h20V40h-20z", { fill: "red", fillRule: "evenodd" });
    page.path("M60 50Q80-10 100 50T140 50z", { fill: "blue" });
    page.path("M150 30a20 20 0 01 40 0z M10 90C10 60 30 60 30 90s20 0 20 0", { fill: "black" });
    page.path("");
  },
  [
    [15, 15, RED],
    [30, 30, WHITE],
    [80, 23, BLUE],
    [80, 17, WHITE],
    [120, 75, BLUE],
    [170, 15, BLACK],
    [170, 35, WHITE],
    [20, 75, BLACK],
  ],
);

paints(
  "grey and CMYK",
  (page) => {
    page.rect({ x: 0, y: 0, width: 50, height: 50, fill: { gray: 0.5 } });
    page.rect({ x: 50, y: 0, width: 50, height: 50, fill: { cmyk: [0, 0, 1, 0] } });
  },
  [[25, 25, [128, 128, 128]], [75, 25, [255, 248, 0]]],
  { tolerance: 10 },
);

paints("clips end with their function", (page) => {
  const flood = (fill) => () => page.rect({ x: 0, y: 0, width: 200, height: 100, fill });
  page.clip({ x: 30, y: 30, radius: 20 }, flood("red"));
  page.clip({ x: 60, y: 10, width: 20, height: 20 }, flood("blue"));
  page.clip({ path: "M100 0h50v50z" }, flood("red"));
  page.clip({ path: "" }, flood("black"));
  page.rect({ x: 0, y: 80, width: 20, height: 20, fill: "red" });
}, [
  [30, 30, RED],
  [12, 12, WHITE],
  [70, 20, BLUE],
  [140, 10, RED],
  [110, 40, WHITE],
  [10, 90, RED],
]);

paints("transforms turn clockwise about their origin, and nest", (page) => {
  const bar = (fill) => () => page.rect({ x: 50, y: 20, width: 40, height: 10, fill });
  page.transform({ rotate: 90, origin: [50, 20] }, bar("red"));
  page.transform({ translate: [100, 0] }, () => page.transform({ scale: [0.5, 2] }, bar("blue")));
  page.transform({ matrix: [1, 0, 0, 1, 0, 60] }, bar("black"));
}, [[45, 55, RED], [70, 25, WHITE], [130, 55, BLUE], [150, 55, WHITE], [70, 85, BLACK]]);

paints("nested opacities multiply", (page) => {
  const box = (x) => page.rect({ x, y: 0, width: 50, height: 50, fill: "black" });
  page.opacity(0.5, () => (box(0), page.opacity(0.5, () => box(50))));
  box(100);
}, [[25, 25, [128, 128, 128]], [75, 25, [191, 191, 191]], [125, 25, BLACK]]);

paints("gradients have stops, and move with a transform", (page) => {
  const stops = [[0.2, "red"], [0.5, { gray: 0 }], [0.5, "white"], [1, "blue"]];
  page.rect({
    x: 0,
    y: 0,
    width: 200,
    height: 20,
    fill: { type: "linear", from: [0, 0], to: [200, 0], stops },
  });
  page.transform({ translate: [100, 60] }, () => {
    const fill = { type: "radial", center: [0, 0], radius: 20, stops: [[0.2, "red"], [1, "blue"]] };
    page.circle({ x: 0, y: 0, radius: 30, fill });
  });
}, [
  [10, 10, RED],
  [70, 10, [128, 0, 0]],
  [150, 10, [128, 128, 255]],
  [100, 60, RED],
  [125, 60, BLUE],
], { tolerance: 10 });

paints(
  "raw operators use PDF's space and start and leave a clean state",
  (page) => {
    page.rect({ x: 0, y: 0, width: 20, height: 20, fill: "red" });
    page.raw("0 0 20 20 re f 0 0 1 rg 2 0 0 2 0 0 cm % to the end of the line");
    page.raw(new TextEncoder().encode("50 0 20 20 re f"));
    page.rect({ x: 50, y: 0, width: 20, height: 20, fill: "red" });
  },
  [[10, 90, BLACK], [60, 90, BLACK], [60, 10, RED]],
);

testWith(
  readers,
  "NaN and other bad values are errors that draw nothing",
  async () => {
    const image = await loadRedImage(1, 1);
    const box = { x: 1, y: 1, width: 50, height: 50 };
    const gradient = { type: "linear", from: [0, 0], to: [1, 1] };
    const pdf = await drawPdf((page) => {
      const paint = () => page.rect(box);
      for (const bad of [NaN, Infinity, undefined, "1"]) {
        const calls = [
          () => page.rect({ ...box, height: bad }),
          () => page.circle({ x: 1, y: 1, radius: bad }),
          () => page.line({ from: [0, 0], to: [9, bad] }),
          () => page.rect({ ...box, dash: [bad] }),
          () => page.text("a", { x: 1, y: bad }),
          () => page.textBox("a", { ...box, width: bad }),
          () => page.image(image, { x: bad, y: 0 }),
          () => page.link({ ...box, x: bad, url: "a" }),
          () => page.clip({ ...box, y: bad }, paint),
          () => page.transform({ translate: [bad, 0] }, paint),
          () => page.opacity(bad, paint),
          () => page.rect({ ...box, fill: { gray: bad } }),
          () => page.rect({ ...box, fill: { ...gradient, stops: [[0, "red"], [bad, "red"]] } }),
        ];
        for (const call of calls) {
          assert.throws(call, new RegExp(`must be .*, received "?${bad}`), `${call}`);
        }
      }
      assert.throws(() => page.path("M0 0L9 NaN"), SyntaxError);
      assert.throws(() => page.path("M0 0L9 1e999"), /Infinity/);
      assert.throws(() => page.rect({ ...box, fill: "constructor" }), /`color` must be/);
      assert.throws(() => page.rect({ ...box, fill: { ...gradient, stops: [] } }), /two stops/);
      const mixed = [[0, "red"], [1, { cmyk: [0, 0, 0, 1] }]];
      assert.throws(() => page.rect({ ...box, fill: { ...gradient, stops: mixed } }), /mix/);
      assert.throws(() => page.opacity(1, () => Promise.resolve()), /async/);
      assert.throws(() => page.opacity(1, () => page.text("ok Ж", { x: 9, y: 50 })), /U\+0416/);
    });
    for (const renderer of RENDERERS) {
      assert.equal((await rasterize(pdf, renderer)).getCoverage(), 0);
    }
  },
);
