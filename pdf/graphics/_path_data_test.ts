import assert from "node:assert/strict";
import svgPath from "svgpath";
import { assertProperty, fc } from "../../_testing/property.ts";
import { parsePath } from "./_path_data.ts";

/** svgpath's reading. Short forms go first, or it would mirror an arc's control point for `S`. */
function parseWithSvgpath(data) {
  const steps = [];
  svgPath(data).abs().unshort().unarc().iterate(([command, a, b, ...rest], _, x, y) => {
    const [c, d] = rest;
    const quadratic = [(x + 2 * a) / 3, (y + 2 * b) / 3, (c + 2 * a) / 3, (d + 2 * b) / 3, c, d];
    const special = { H: ["l", a, y], V: ["l", x, a], Z: ["h"], Q: ["c", ...quadratic] };
    steps.push(special[command] ?? [command.toLowerCase(), a, b, ...rest]);
  });
  return steps;
}

/** The area that a curve sweeps about the origin. Unlike its points, it survives cutting it up. */
function computeSweptArea([x0, y0], [, x1, y1, x2, y2, x3, y3]) {
  const cross = (ax, ay, bx, by) => ax * by - ay * bx;
  return (6 * cross(x0, y0, x1, y1) + 3 * cross(x0, y0, x2, y2) + cross(x0, y0, x3, y3) +
    3 * cross(x1, y1, x2, y2) + 3 * cross(x1, y1, x3, y3) + 6 * cross(x2, y2, x3, y3)) / 20;
}

function assertSame(data) {
  const ours = parsePath(data).flat();
  const theirs = parseWithSvgpath(data).flat();
  assert.equal(ours.length, theirs.length, data);
  ours.forEach((item, i) =>
    assert.ok(item === theirs[i] || Math.abs(item - theirs[i]) < 1e-3, data)
  );
}

// Sevenths keep arcs off exact quarter turns, where rounding decides the number of curves.
const number = fc.integer({ min: -999, max: 999 }).map((n) => (n / 7 + 0.013).toFixed(3));
const flag = fc.constantFrom("0", "1");

Deno.test("an arc of any radii is the one that svgpath gives", async () => {
  const area = (steps) =>
    steps.slice(1).reduce((sum, step, i) => sum + computeSweptArea(steps[i].slice(-2), step), 0);
  await assertProperty(fc.tuple(number, number, number, flag, flag, number, number), (operands) => {
    const data = `M0 0a${operands.join(" ")}`;
    assert.ok(Math.abs(area(parsePath(data)) / area(parseWithSvgpath(data)) - 1) < 1e-3, data);
  });
});

Deno.test("path data gives the steps that svgpath gives", async () => {
  // Radii that have to grow give an exact half turn.
  const radius = fc.constantFrom("3001", "-4507");
  const arc = [radius, radius, number, flag, flag, number, number];
  const counts = { m: 2, l: 4, h: 1, v: 2, c: 6, s: 4, q: 4, t: 2, z: 0, a: 7 };
  const command = fc.oneof(
    ...Object.entries(counts).map(([letter, length]) =>
      fc.tuple(
        fc.constantFrom(letter, letter.toUpperCase()),
        ...Array.from({ length }, (_, i) => letter === "a" ? arc[i] : number),
      ).map((words) => words.join(" "))
    ),
  );
  await assertProperty(fc.array(command), (commands) => assertSame(`M1 2${commands.join("")}`));
  const terse = [
    "",
    " ",
    "m1 2 3 4-5-6zl1 1",
    "M.5.5+1e1,1.0E-1",
    "M0 0a20 20 0 0140 0",
    "\nM 1,2\r\nL3 , 4 ",
  ];
  const degenerate = ["M1 1A5 5 0 1 1 1 1", "M1 1A0 5 0 0 0 9 9", "M0 0A1 1 0 1 0 90 0"];
  [...terse, ...degenerate].forEach(assertSame);
});

Deno.test("parsePath() rejects invalid data with its offset", () => {
  for (const data of ["L1 1", "1 2", "M1", "M1 1X", "M1 1z2 2", "M0 0A1 1 0 2 0 1 1", "M1 1 #"]) {
    assert.throws(() => parsePath(data), { name: "SyntaxError", message: /expected .* at \d+$/ });
  }
});
