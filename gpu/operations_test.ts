import assert from "node:assert/strict";
import { DRIVERS, openAsGpu, openTestDevice, SIMULATED, testOn } from "../_testing/gpu.ts";
import { fc } from "../_testing/property.ts";
import { testWith } from "../_testing/requirements.ts";
import { dot, evaluate, matmul, max, min, openDevice, scan, sort, sum } from "./mod.ts";

/** Around every boundary of a vector register, a work item's span and a pass. */
const EDGES = [1, 2, 15, 16, 17, 127, 129, 256, 257, 4095, 4096, 4097, 65537, 70001];
const lengths = fc.oneof(fc.constantFrom(...EDGES), fc.integer({ min: 0, max: 600 }));

const isFloats = (Type) => Type === Float32Array || Type === Float64Array;
const narrow = (Type, value) => Type.of(value)[0];

/** Integers use all 32 bits. Floats are small and whole, so that every order of adding is exact. */
function generate(Type, length, seed) {
  let state = seed | 1;
  return Type.from({ length }, () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return isFloats(Type) ? state % 12 + 0 : state;
  });
}

const add = (Type, a, b) => isFloats(Type) ? a + b : (a + b) | 0;
const times = (Type, a, b) => isFloats(Type) ? a * b : Math.imul(a, b);

function plainProduct(Type, a, b, { m, k, n }) {
  return Type.from({ length: m * n }, (_, index) => {
    let total = 0;
    for (let d = 0; d < k; d++) {
      total = add(Type, total, times(Type, a[Math.floor(index / n) * k + d], b[d * n + index % n]));
    }
    return total;
  });
}

const check = (arbitrary, examples, fn) =>
  fc.assert(fc.asyncProperty(arbitrary, fc.integer(), fn), {
    numRuns: examples.length + (SIMULATED ? 0 : 4),
    examples: examples.map((example) => [example, 12345]),
    endOnFailure: true,
  });

const FOR_EACH_TYPE = {
  "reductions, scan and sort match a plain reference": (device, Type) =>
    check(lengths, SIMULATED ? [2100] : [0, 1, 17, 4097, 70001], async (length, seed) => {
      const a = generate(Type, length, seed);
      const b = generate(Type, length, seed + 2);
      using x = device.vector(a);
      using y = device.vector(b);
      using scanned = await scan(x);
      using sorted = await sort(x);
      let total = 0;
      const prefixes = a.map((value) => total = add(Type, total, value));
      const products = a.reduce((total, v, i) => add(Type, total, times(Type, v, b[i])), 0);
      const order = a.toSorted();
      assert.deepEqual(
        await Promise.all([sum(x), dot(x, y), min(x), max(x), scanned.read(), sorted.read()]),
        [narrow(Type, total), narrow(Type, products), order[0], order.at(-1), prefixes, order],
      );
      assert.deepEqual(await x.read(), a);
    }),

  "matmul matches a plain reference in any shape"(device, Type) {
    const size = fc.integer({ min: 0, max: 70 });
    const shapes = [
      [1, 1, 1],
      [3, 0, 2],
      [0, 4, 2],
      [65, 9, 130],
      [7, 2100, 17],
      [33, 301, 1],
      [2, 1030, 2500],
      [130, 75, 3],
      [4, 1, 4],
    ];
    const examples = (SIMULATED ? [[66, 18, 9], [5, 130, 6], [70, 70, 2], [2, 300, 70]] : shapes)
      .map(([m, k, n]) => ({ m, k, n }));
    return check(fc.record({ m: size, k: size, n: size }), examples, async (shape, seed) => {
      const a = generate(Type, shape.m * shape.k, seed);
      const b = generate(Type, shape.k * shape.n, seed + 2);
      using x = device.vector(a);
      using y = device.vector(b);
      using product = await matmul(x, y, shape);
      const found = (await product.read()).map((value) => value + 0);
      assert.deepEqual(found, plainProduct(Type, a, b, shape));
    });
  },
};

const ONCE = {
  async "sort puts NaN last, and keeps every float"(device) {
    for (const Type of [Float32Array, Float64Array].slice(0, device.info.float64 ? 2 : 1)) {
      const data = Type.of(NaN, 1.5, 0, -Infinity, -0, 1e-40, NaN, Infinity, -2.25, 3e38, -1e-40);
      // A NaN with its sign bit set.
      new Uint8Array(data.buffer)[Type.BYTES_PER_ELEMENT - 1] |= 0x80;
      using x = device.vector(data);
      using sorted = await sort(x);
      const expected = [-Infinity, -2.25, -1e-40, -0, 0, 1e-40, 1.5, 3e38, Infinity, NaN, NaN];
      assert.deepEqual([...await sorted.read()], [...Type.from(expected)]);
    }
  },

  async "infinities pass through sums, and what a freed vector held does not"(device) {
    using shape = device.vector(Float32Array, 3);
    (await evaluate("0 / 0", { shape })).close();
    using x = device.vector(Float32Array.of(1, 2, 3));
    using y = device.vector(Float32Array.of(1, Infinity, 3));
    assert.deepEqual([await sum(x), await min(x), await sum(y)], [6, 1, Infinity]);
    using z = device.vector(Float32Array.of(1, -Infinity, Infinity));
    assert.deepEqual([await min(z), await max(z)], [-Infinity, Infinity]);
  },

  async "an infinity in a matrix affects only its own row or column"(device) {
    for (const [m, k, n] of [[6, 5, 7], [6, 5, 1], [1, 5, 7]]) {
      const a = new Float32Array(m * k).fill(1);
      const b = new Float32Array(k * n).fill(1);
      if (m > 1) a[k] = Infinity;
      if (n > 1) b[(k - 1) * n + 1] = Infinity;
      using x = device.vector(a);
      using y = device.vector(b);
      using product = await matmul(x, y, { m, k, n });
      assert.deepEqual(await product.read(), plainProduct(Float32Array, a, b, { m, k, n }));
    }
  },

  async "one vector may be both operands"(device) {
    using x = device.vector(Float32Array.of(1, 2, 3, 4));
    using square = await matmul(x, x, { m: 2, k: 2, n: 2 });
    assert.deepEqual(await square.read(), Float32Array.of(7, 10, 15, 22));
    assert.equal(await dot(x, x), 30);
  },
};

const LARGE = {
  async "a sort of many runs, each of several tiles, is stable in each pass"(device) {
    const data = generate(Uint32Array, 2 ** 20 + 2049, 7);
    using x = device.vector(data);
    using sorted = await sort(x);
    assert.deepEqual(await sorted.read(), data.sort());
  },

  async "matmul is correct with large tiles, and with an inner dimension of several launches"(
    device,
  ) {
    for (const shape of [
      { m: 2050, k: 11, n: 2049 },
      { m: 70, k: 20_001, n: 5 },
      { m: 300_000, k: 2, n: 1 },
    ]) {
      const a = generate(Int32Array, shape.m * shape.k, 3);
      const b = generate(Int32Array, shape.k * shape.n, 5);
      using x = device.vector(a);
      using y = device.vector(b);
      using product = await matmul(x, y, shape);
      assert.deepEqual(await product.read(), plainProduct(Int32Array, a, b, shape));
    }
  },

  async "a long inner dimension is summed to its end"(device) {
    using ones = device.vector(new Float32Array(70_000).fill(1));
    using product = await matmul(ones, ones, { m: 1, k: 70_000, n: 1 });
    assert.deepEqual(await product.read(), Float32Array.of(70_000));
  },

  async "float sums keep their accuracy over 2^24 elements"(device) {
    const length = 2 ** 24 + 5;
    const tenth = Math.fround(0.1);
    using x = device.vector(new Float32Array(length).fill(tenth));
    using prefixes = await scan(x);
    const ratios = [await sum(x) / tenth, await dot(x, x) / tenth ** 2, await max(prefixes) / tenth]
      .map((count) => Math.abs(count / length - 1));
    assert.ok(ratios.every((error) => error < 1e-6), `${ratios}`);
  },
};

const TARGETS = [
  ["cpu", DRIVERS.cpu, () => openDevice({ backend: "cpu" })],
  ["webgpu", DRIVERS.webgpu, () => openDevice({ backend: "webgpu" })],
  ["opencl", DRIVERS.opencl, () => openTestDevice("opencl")],
  ["webgpu, with a GPU's kernels", DRIVERS.webgpu, () => openAsGpu("webgpu")],
  ["opencl, with a GPU's kernels", DRIVERS.opencl, () => openAsGpu("opencl")],
];

for (const [target, needs, open] of TARGETS) {
  testWith(needs, `${target}: the built-in operations`, async (t) => {
    await using device = await open();
    const types = [Float32Array, Int32Array, Uint32Array, Float64Array];
    for (const Type of types.slice(0, device.info.float64 ? 4 : 3)) {
      for (const [name, fn] of Object.entries(FOR_EACH_TYPE)) {
        await t.step(`${Type.name}: ${name}`, () => fn(device, Type));
      }
    }
    for (const [name, fn] of Object.entries({ ...ONCE, ...SIMULATED ? {} : LARGE })) {
      await t.step(name, () => fn(device));
    }
  });
}

testOn(["cpu"], "operands are checked", async (device) => {
  await using other = await openDevice({ backend: "cpu" });
  const x = device.vector(Float32Array, 6);
  const closed = device.vector(Float32Array, 6);
  closed.close();
  const invalidCalls = [
    [() => sum(Float32Array.of(1)), TypeError, /x is a Float32Array; make a vector/],
    [() => sort(device.vector(Uint8Array, 4)), TypeError, /x holds bytes/],
    [() => scan(closed), TypeError, /x is closed/],
    [() => dot(x, other.vector(Float32Array, 6)), TypeError, /y is on another device than x/],
    [() => dot(x, device.vector(Int32Array, 6)), TypeError, /y holds i32 and x f32/],
    [() => dot(x, device.vector(Float32Array, 5)), RangeError, /x has 6 elements and y has 5/],
    [() => matmul(x, x, { m: 2, k: 3, n: 3 }), RangeError, /b has 6 elements, and 3 by 3 is 9/],
    [() => matmul(x, x, { m: 1.5, k: 4, n: 1.5 }), RangeError, /`m` must be an integer/],
    [() => matmul(x, x), TypeError, /`m` must be an integer/],
  ];
  for (const [call, { name }, message] of invalidCalls) {
    await assert.rejects(call, { name, message });
  }
});
