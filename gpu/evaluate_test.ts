import assert from "node:assert/strict";
import { DRIVERS, openAsGpu, testLargeOn, testOn } from "../_testing/gpu.ts";
import { fc } from "../_testing/property.ts";
import { testWith } from "../_testing/requirements.ts";
import { evaluate, ExpressionError, max, min } from "./mod.ts";

const ALL = ["cpu", "webgpu", "opencl"];

async function values(device, text, operands) {
  const entries = Object.entries(operands)
    .map(([name, value]) => [name, typeof value === "number" ? value : device.vector(value)]);
  using result = await evaluate(text, Object.fromEntries(entries));
  return await result.read();
}

/** Many expressions in one kernel, since compiling is what takes time: each gets one slice. */
async function assertAll(device, Type, cases, pairs, tolerance = 0) {
  const text = cases.map(([text], index) => `which == ${index} ? (${text}) : `).join("") + "0";
  const rows = cases.flatMap((entry, index) => pairs.map(([x, y]) => ({ entry, at: index, x, y })));
  const column = (key) => Type.from(rows, (row) => row[key]);
  const x = column("x");
  const y = column("y");
  const found = await values(device, text, { x, y, which: column("at") });
  const wrong = [];
  for (const [i, { entry: [text, plain] }] of rows.entries()) {
    const expected = Type.of(plain(x[i], y[i]))[0];
    const suggestion = tolerance > 0 && Number.isFinite(expected) &&
      Math.abs(found[i] - expected) <= tolerance * Math.max(1, Math.abs(expected));
    if (!suggestion && !Object.is(found[i], expected)) {
      wrong.push(`${text} of ${x[i]}, ${y[i]} is ${found[i]}`);
    }
  }
  assert.deepEqual(wrong.slice(0, 20), []);
}

const unary = (name) => [`${name}(x)`, (x) => Math[name](x)];
const SHARED = [
  ["x + y", (x, y) => x + y],
  ["x - y", (x, y) => x - y],
  ["x / y", (x, y) => x / y],
  ["x % y", (x, y) => x % y],
  ["-x", (x) => -x],
  ["+x", (x) => x],
  ["!x", (x) => !x],
  ["x < y", (x, y) => x < y],
  ["x <= y", (x, y) => x <= y],
  ["x > y", (x, y) => x > y],
  ["x >= y", (x, y) => x >= y],
  ["x == y", (x, y) => x === y],
  ["x != y", (x, y) => x !== y],
  ["x && y", (x, y) => Boolean(x && y)],
  ["x || y", (x, y) => Boolean(x || y)],
  ["x ? y : 7", (x, y) => x ? y : 7],
  ["min(x, y)", Math.min],
  ["max(x, y)", Math.max],
  ["clamp(x, 1, 3)", (x) => Math.min(Math.max(x, 1), 3)],
  ...["abs", "sign"].map(unary),
];
const FLOATS = [
  ["x * y", (x, y) => x * y],
  ["x ** 2 + x ** 3 + x ** 0", (x) => x ** 2 + x ** 3 + 1],
  ["pow(abs(x), abs(y) + 0.5)", (x, y) => Math.abs(x) ** (Math.abs(y) + 0.5)],
  ["atan2(x, y) + atan2(0, 0)", Math.atan2],
  ["asin(x / 4) + 2 * acos(x / 4)", (x) => Math.asin(x / 4) + 2 * Math.acos(x / 4)],
  ["round(x)", (x) => new Map([[2.5, 2], [-1.5, -2], [3.5, 4]]).get(x) ?? Math.round(x)],
  ["pi", () => Math.PI],
  ...["sqrt", "log", "log2", "log10"].map((f) => [`${f}(x + 5)`, (x) => Math[f](x + 5)]),
  ..."exp floor ceil trunc sin cos tan atan sinh cosh tanh".split(" ").map(unary),
];

async function assertOperators(device) {
  const floats = [[2.5, 2], [-1.5, 0.25], [0, 1], [3.5, -2], [0.75, 0.75], [-3.25, -1]];
  await assertAll(device, Float32Array, [...SHARED, ...FLOATS], floats, 5e-4);
  if (device.info.float64) {
    await assertAll(device, Float64Array, [...SHARED, ...FLOATS], floats, 1e-14);
  }
  const min = -(2 ** 31);
  const integers = [
    [7, 2],
    [-7, 2],
    [7, -2],
    [5, 0],
    [0, 0],
    [min, -1],
    [2 ** 31 - 1, 2 ** 24 + 1],
  ];
  const cases = [...SHARED, ["x * y", Math.imul], ["1 / 0 + 1 % 0", () => 0]];
  await assertAll(device, Int32Array, [...cases, ["-2147483648", () => min]], integers);
  await assertAll(device, Uint32Array, [...cases, ["4294967295", () => -1]], integers);
}

testOn(ALL, "every operator and function agrees with JavaScript's", assertOperators);

testWith(DRIVERS.opencl, "opencl, with a GPU's kernels: every operator", async () => {
  await using device = await openAsGpu("opencl");
  await assertOperators(device);
});

testOn(
  ALL,
  "functions hold at their extremes, and do not affect adjacent elements",
  async (device) => {
    const extremes = [2.5, -2, 0, 7, 1e-5, 89, -89, 8e6, 123456792, 1e30, Infinity, -Infinity, NaN];
    // A GPU may flush the smallest floats to zero, and WGSL leaves overflow to the driver.
    if (device.info.type === "cpu" && device.info.float64) extremes.push(1e-40, 1e-310, 1e300);
    const pairs = extremes.flatMap((y) => extremes.map((x) => [x, y]));
    const cases = [
      ["x % y", (x, y) => x % y],
      ["pow(x, y)", Math.pow],
      ["atan2(x, y + 1)", (x, y) => Math.atan2(x, y + 1)],
      ..."sqrt exp log log2 log10 sin cos tan asin acos atan sinh cosh tanh".split(" ").map(unary),
    ];
    await assertAll(device, Float32Array, cases, pairs, 1e-4);
    if (device.info.float64) await assertAll(device, Float64Array, cases, pairs, 1e-12);
  },
);

testOn(ALL, "what can be exact is, and min and max let NaN through", async (device) => {
  const special = [NaN, Infinity, -Infinity, 0, -0, 1, -3];
  const extremes = [
    ["min(x, y)", Math.min],
    ["max(x, y)", Math.max],
    ["clamp(x, y, 2)", (x, y) => Math.min(Math.max(x, y), 2)],
    unary("sign"),
  ];
  const exact = [
    ["x ** y", [[10, 3], [-3, 5], [2, -3], [7, 8], [10, 10], [9, 0.5]], Math.pow],
    ["x % y", [[123456792, 7], [-1e30, 3], [5.5, 0.1], [-6, 3], [1e10, 1e-10]], (x, y) => x % y],
    ["tanh(x)", [[89], [-1e30], [0]], Math.tanh],
    ["log10(x)", [[1], [10], [1000], [1e9]], Math.log10],
    ["log2(x)", [[1], [8], [2 ** -20]], Math.log2],
  ];
  for (const Type of [Float32Array, Float64Array].slice(0, device.info.float64 ? 2 : 1)) {
    await assertAll(device, Type, extremes, special.flatMap((x) => special.map((y) => [x, y])));
    for (const [text, pairs, plain] of exact) await assertAll(device, Type, [[text, plain]], pairs);
  }
});

testOn(ALL, "random expressions group as JavaScript groups them", async (device) => {
  const { expression } = fc.letrec((tie) => {
    const join = (...parts) => fc.tuple(...parts).map((words) => words.join(" "));
    const word = (words) => fc.constantFrom(...words.split(" "));
    return {
      value: fc.oneof(
        { maxDepth: 3 },
        word("x y 2 3"),
        join(word("- !"), tie("value")),
        join(word("("), tie("expression"), word(")")),
      ),
      sum: join(tie("value"), word("+ - *"), tie("value"), word("+ - *"), word("x y 1")),
      expression: fc.oneof(
        { maxDepth: 2 },
        tie("sum"),
        join(tie("sum"), word("< >= + *"), tie("value")),
        join(tie("value"), word("?"), tie("value"), word(":"), tie("expression")),
      ),
    };
  });
  const texts = await fc.sample(expression.filter((text) => text.length < 120), { numRuns: 25 });
  const cases = texts.map((text) => [text, new Function("x", "y", `return ${text}`)]);
  await assertAll(device, Int32Array, cases, [[0, 1], [2, -1], [-2, 0], [1, 1]]);
});

testLargeOn(ALL, "each of 4,194,241 elements changes once", async (device) => {
  using x = device.vector(Uint32Array.from({ length: 4_194_241 }, (_, i) => i));
  using y = await evaluate("x + 1", { x });
  using change = await evaluate("y - index", { y });
  assert.deepEqual([change.length, await min(change), await max(change)], [4_194_241, 1, 1]);
});

testOn(ALL, "names are only names, and numbers are arguments", async (device) => {
  const x = Int32Array.of(1, 2);
  const operands = { ["__proto__"]: x, out: x, "größe": 10, min: 100, unused: 0.5 };
  const text = "__proto__ + out * größe + min(min, 200)";
  assert.deepEqual(await values(device, text, operands), Int32Array.of(111, 122));
  assert.deepEqual(await values(device, text, { ...operands, min: 0 }), Int32Array.of(11, 22));
  assert.deepEqual(await values(device, "x + 1", { x: new Int32Array(0) }), new Int32Array(0));
});

testOn(ALL, "work keeps its order while a kernel compiles", async (device) => {
  const x = device.vector(Uint32Array.of(1, 2));
  const data = Uint32Array.of(10, 20);
  const first = evaluate("x + 1", { x });
  x.write(data);
  data.fill(0);
  const second = evaluate("x + 1", { x });
  const read = x.read();
  x.close();
  device.vector(Uint32Array.of(7, 7));
  assert.deepEqual(await (await first).read(), Uint32Array.of(2, 3));
  assert.deepEqual(await (await second).read(), Uint32Array.of(11, 21));
  assert.deepEqual(await read, Uint32Array.of(10, 20));
});

testOn(["cpu"], "more expressions than the cache holds all run", async (device) => {
  using x = device.vector(Uint32Array.of(1));
  const count = 258;
  const results = await Promise.all(
    Array.from({ length: count }, (_, i) => evaluate(`x + ${i}`, { x })),
  );
  assert.deepEqual(await results[0].read(), Uint32Array.of(1));
  assert.deepEqual(await results.at(-1).read(), Uint32Array.of(count));
  assert.deepEqual(await values(device, "x + 0", { x: Uint32Array.of(5) }), Uint32Array.of(5));
});

testOn(["cpu"], "powers bind tighter than signs, and from the right", async (device) => {
  const cases = [["-2 ** 2", () => -4], ["2 ** 3 ** 2", () => 512], ["2 ** -x", (x) => 2 ** -x]];
  await assertAll(device, Float64Array, [...cases, ["1 || 0 && 0", () => 1]], [[1, 0]]);
  const x = Float32Array.of(1);
  assert.deepEqual(
    [...await values(device, "x / 0", { x }), ...await values(device, "x / -0", { x })],
    [Infinity, -Infinity],
  );
});

testOn(["cpu"], "a mistake is an error with its column", async (device) => {
  const floats = { x: device.vector(Float32Array, 1), scale: 2 };
  const unsigned = { x: device.vector(Uint32Array, 1) };
  const mistakes = [
    ["x * scael", 5, /unknown name "scael"; did you mean scale\?/],
    ["x + constructor", 5, /unknown name "constructor"; the names are x, scale, index, pi/],
    ["toString(x)", 1, /unknown function "toString"/],
    ["1 + sqr(x)", 5, /did you mean sqrt\?/],
    ["", 1, /expected a value, found the end/],
    ["(x + 1", 7, /expected "\)", found the end/],
    ["x ? 1", 6, /expected ":"/],
    ["2x", 2, /expected an operator, found "x"/],
    ["x ^ 2", 3, /did you mean \*\*\?/],
    ["0 < x < 1", 7, /comparisons do not chain/],
    ["x; } fn other() {", 2, /found ";"/],
    ["x /* note */", 4, /expected a value, found "\*"/],
    ["min(x)", 1, /min takes 2 arguments, not 1/],
    ["sin()", 1, /sin takes 1 argument, not 0/],
    ["x + 1e39", 5, /too large for f32/],
    ["x + 1e999", 5, /too large/],
    [`${"(".repeat(65)}x${")".repeat(65)}`, 65, /deeper than 64/],
    [`${"-".repeat(4000)}x`, 65, /deeper than 64/],
    ["x+".repeat(1e6), 4097, /the limit is 4096/],
    ["x * 0.5", 5, /0.5 does not fit u32/, unsigned],
    ["x * -1", 5, /-1 does not fit u32/, unsigned],
    ["sin(x)", 1, /sin needs floats, and the vectors hold u32/, unsigned],
    ["x ** 2", 3, /\*\* needs floats/, unsigned],
    ["𝑥 + y", 5, /unknown name "y"/, { "𝑥": floats.x }],
  ];
  for (const [text, column, message, operands = floats] of mistakes) {
    await assert.rejects(evaluate(text, operands), { name: "ExpressionError", column, message });
  }
  await fc.assert(fc.asyncProperty(fc.string({ unit: "grapheme-ascii" }), async (text) => {
    await evaluate(text, floats).catch((error) => assert.ok(error instanceof ExpressionError));
  }));
});

testOn(ALL, "the longest expression runs", async (device) => {
  const text = `${"x+".repeat(2047)}x`;
  assert.deepEqual(await values(device, text, { x: Uint32Array.of(1) }), Uint32Array.of(2048));
});

testOn(["cpu"], "operands are checked", async (device) => {
  const x = device.vector(Int32Array, 2);
  const many = Object.fromEntries(Array.from({ length: 64 }, (_, i) => [`a${i}`, i]));
  const invalidCalls = [
    [(x) => x, { x }, TypeError, /must be a string, not a function/],
    ["a", { a: 1 }, TypeError, /no operand is a vector/],
    ["x", { x, index: 1 }, TypeError, /rename the operand/],
    ["x", { x, a: "2" }, TypeError, /a is "2"/],
    ["x * a", { x, a: 0.5 }, RangeError, /with a: 0.5 does not fit i32/],
    ["x + y", { x, y: device.vector(Int32Array, 3) }, RangeError, /x has 2 elements and y has 3/],
    [Object.keys(many).join("+"), { x, ...many }, RangeError, /64 numbers/],
  ];
  for (const [text, operands, { name }, message] of invalidCalls) {
    await assert.rejects(evaluate(text, operands), { name, message });
  }
});
