import assert from "node:assert/strict";
import { runScript } from "../../_testing/process.ts";
import { fc } from "../../_testing/property.ts";
import { dot, evaluate, matmul, max, min, openDevice, scan, sort, sum } from "../mod.ts";
import { Heap } from "./_heap.ts";

const TYPES = [Float32Array, Float64Array, Int32Array, Uint32Array];
const IMPORT = `import * as gpu from "@plinth/std/gpu";`;

function randoms(seed) {
  return () => {
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    seed ^= seed << 5;
    return (seed >>> 0) / 2 ** 32;
  };
}

function randomBits(Type, length, random) {
  const words = new Uint32Array(length * Type.BYTES_PER_ELEMENT / 4).map(() => random() * 2 ** 32);
  return new Type(words.buffer);
}

function assertSame(found, expected, what) {
  assert.equal(found.length, expected.length, what);
  const index = expected.findIndex((value, i) => !Object.is(value, found[i]));
  assert.equal(index, -1, `${what}: ${found[index]} at ${index}, not ${expected[index]}`);
}

Deno.test("every result is the same for any number of threads", async () => {
  const devices = await Promise.all(
    [1, 2, 5].map((threads) => openDevice({ backend: "cpu", threads })),
  );
  for (const Type of TYPES) {
    const random = randoms(1);
    const floats = Type.name.startsWith("Float");
    const data = new Type(1_200_003).map(() => (random() - 0.5) * (floats ? 9 : 2 ** 32));
    const results = [];
    for (const device of devices) {
      using x = device.vector(data);
      using a = device.vector(data.subarray(0, 401 * 523));
      using y = await evaluate(floats ? "x * 3 + sin(x) - index" : "x / 7 - index", { x });
      using sums = await scan(x);
      using sorted = await sort(x);
      using product = await matmul(a, a, { m: 401, k: 523, n: 401 });
      const numbers = [await sum(x), await dot(x, y), await min(x), await max(x)];
      results.push([
        numbers,
        ...await Promise.all([y, sums, sorted, product].map((v) => v.read())),
      ]);
    }
    for (const other of results.slice(1)) {
      other.forEach((found, index) =>
        assertSame(found, results[0][index], `${Type.name} ${index}`)
      );
    }
  }
  await Promise.all(devices.map((device) => device.close()));
  await assert.rejects(openDevice({ threads: 0 }), /`threads` must be an integer of at least 1/);
});

Deno.test("sort takes any bits, and keys that crowd together", async () => {
  await using device = await openDevice({ backend: "cpu", threads: 3 });
  for (const Type of TYPES) {
    const random = randoms(2);
    const length = 300_001;
    const inputs = [
      randomBits(Type, length, random),
      randomBits(Type, 1500, random),
      new Type(length).fill(7),
      new Type(length).map(() => random() < 0.9 ? 1 : random() * 300),
      new Type(length).map((_, i) => (length / 2 - i) % 70_000),
    ];
    for (const [index, data] of inputs.entries()) {
      using x = device.vector(data);
      using sorted = await sort(x);
      assertSame(await sorted.read(), data.toSorted(), `${Type.name} ${index}`);
      assertSame(await x.read(), data, "the input");
    }
  }
});

Deno.test("a product of many blocks and slabs is right, regardless of adjacent memory", async () => {
  await using device = await openDevice({ backend: "cpu" });
  for (const Type of TYPES) {
    const m = 197;
    const k = 259;
    const n = 205;
    const random = randoms(3);
    const [a, b] = [m * k, k * n].map((length) => new Type(length).map(() => random() * 9 | 0));
    device.vector(new Float32Array(2 ** 20).fill(NaN)).close();
    using x = device.vector(a);
    using y = device.vector(b);
    using product = await matmul(x, y, { m, k, n });
    const expected = new Type(m * n).map((_, index) => {
      let total = 0;
      for (let d = 0; d < k; d++) total += a[(index / n | 0) * k + d] * b[d * n + index % n];
      return total;
    });
    assertSame(await product.read(), expected, Type.name);
  }
  using tenths = device.vector(new Float32Array(2 ** 22).fill(0.1));
  const [long] = await (await matmul(tenths, tenths, { m: 1, k: 2 ** 22, n: 1 })).read();
  assert.ok(Math.abs(long / 2 ** 22 / 0.01 - 1) < 1e-5, `${long}`);
});

Deno.test("prefix sums of positive numbers never fall", async () => {
  await using device = await openDevice({ backend: "cpu" });
  const random = randoms(4);
  using x = device.vector(new Float64Array(200_000).map(() => random() < 0.5 ? 0 : random()));
  const sums = await (await scan(x)).read();
  assert.equal(sums.findIndex((value, i) => value < sums[i - 1]), -1);
});

/** How many representable numbers apart two results are. */
function distance(Type, found, expected) {
  if (Object.is(found, expected)) return 0;
  if (found === expected || !Number.isFinite(found + expected)) return Infinity;
  const [digits, min] = Type === Float32Array ? [23, -126] : [52, -1022];
  const power = Math.max(Math.floor(Math.log2(Math.abs(expected))), min);
  return Math.abs(found - expected) / 2 ** (power - digits);
}

Deno.test("functions are within 1 unit of JavaScript's for floats, and 4 for doubles", async () => {
  await using device = await openDevice({ backend: "cpu" });
  const names = "exp log log2 log10 sin cos tan asin acos atan sinh cosh tanh".split(" ");
  const cases = [
    ...names.map((name) => [`${name}(x)`, Math[name]]),
    ["atan2(x, y)", Math.atan2],
    ["x ** y", Math.pow],
    ["x % y", (x, y) => x % y],
  ];
  for (const Type of [Float32Array, Float64Array]) {
    const random = randoms(5);
    const special = [0, -0, 1, -1, 0.5, 2, -3, Infinity, -Infinity, NaN, 88.7, -103.9, 709.7, -745];
    const column = (ofPairs) =>
      Type.from([
        ...special.flatMap((a) => special.map((b) => ofPairs(a, b))),
        ...randomBits(Type, 8000, random),
        ...[1, 4, 100, 800, 2e6].flatMap((scale) =>
          Array.from({ length: 4000 }, () => (2 * random() - 1 + random() / 2 ** 32) * scale)
        ),
        ...Array.from(
          { length: 3000 },
          (_, i) => ofPairs(i ** 1.7 >> 0, 0) * Math.PI / 2 || i % 9 - 4,
        ),
        ...Array.from({ length: 2000 }, () => 1 + (random() - 0.5) * 10 ** (-16 * random())),
      ]);
    const a = column((a) => a);
    const b = column((_, b) => b);
    using x = device.vector(a);
    using y = device.vector(b);
    for (const [text, plain] of cases) {
      using result = await evaluate(text, { x, y });
      const found = await result.read();
      const expected = a.map((value, i) => plain(value, b[i]));
      const max = text === "x % y" ? 0 : Type === Float32Array ? 1 : 4;
      // V8 drops the sign of an angle that underflows.
      const unsigned = (i) => plain === Math.atan2 && a[i] !== 0 && found[i] === expected[i];
      const index = found.findIndex((v, i) => !unsigned(i) && distance(Type, v, expected[i]) > max);
      assert.equal(
        index,
        -1,
        `${Type.name} ${text} of ${a[index]}, ${b[index]} is ${found[index]}`,
      );
    }
  }
  const powers = Float64Array.from({ length: 45 }, (_, i) => Number(`1e${i - 22}`));
  const logarithms = await evaluate("log10(x)", { x: device.vector(powers) });
  assertSame(await logarithms.read(), powers.map((_, i) => i - 22), "log10");
});

Deno.test("integers divide exactly", async () => {
  await using device = await openDevice({ backend: "cpu" });
  for (const Type of [Int32Array, Uint32Array]) {
    const random = randoms(6);
    const a = randomBits(Type, 20_000, random);
    const b = randomBits(Type, a.length, random).map((value, i) => value >> i % 32);
    const operands = { x: device.vector(a), y: device.vector(b) };
    assertSame(await (await evaluate("x / y", operands)).read(), a.map((v, i) => v / b[i]), "/");
    assertSame(await (await evaluate("x % y", operands)).read(), a.map((v, i) => v % b[i]), "%");
  }
});

Deno.test("the heap's blocks never overlap, and join up again", () => {
  const heap = new Heap(false);
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -3000, max: 5000 }), { size: "+1" }), (steps) => {
      const blocks = [];
      for (const step of steps) {
        if (step < 0 && blocks.length > 0) heap.free(...blocks.splice(-step % blocks.length, 1)[0]);
        if (step < 0) continue;
        const start = heap.allocate(step);
        assert.ok(
          blocks.every(([index, bytes]) => index + bytes <= start || start + step <= index),
        );
        blocks.push([start, step]);
      }
      for (const block of blocks) heap.free(...block);
      assert.equal(heap.allocate(1e6), 0);
      heap.free(0, 1e6);
    }),
  );
});

const ALL_OPERATIONS = `${IMPORT}
  await using device = await gpu.openDevice({ backend: "cpu", threads: 2 });
  const x = device.vector(new Int32Array(1 << 22).map((_, i) => 3 - i % 4));
  const a = device.vector(new Int32Array(300 * 300).fill(2));
  const last = async (result) => (await result.read({ start: result.length - 1 }))[0];
  console.log(device.info.extensions.join(), await gpu.sum(x),
    await last(await gpu.evaluate("x + index", { x })), await last(await gpu.scan(x)),
    await last(await gpu.sort(x)), await last(await gpu.matmul(a, a, { m: 300, k: 300, n: 300 })));`;

Deno.test("it works without workers, shared memory, free heap space, or WebAssembly", async () => {
  const defects = [
    ["", "simd,threads"],
    ["delete globalThis.SharedArrayBuffer;", "simd"],
    ['process.getBuiltinModule("node:worker_threads").Worker = undefined;', "simd,threads"],
    [
      `const { grow } = WebAssembly.Memory.prototype;
      WebAssembly.Memory.prototype.grow = function (pages) {
        return grow.call(this, this.buffer.byteLength > 2 ** 25 ? 65536 : pages);
      };`,
      "simd,threads",
    ],
    ["delete globalThis.WebAssembly;", ""],
  ];
  for (const [setUp, extensions] of defects) {
    const { code, stdout, stderr } = await runScript(setUp + ALL_OPERATIONS);
    assert.deepEqual(
      [code, stdout + stderr],
      [0, `${extensions} 6291456 4194303 6291456 3 1200\n`],
    );
  }
});

Deno.test("workers start with large work, take their share, and keep no process alive", async () => {
  // Large angles go to Math.sin, which is counted on the calling thread only.
  const { code, stdout, stderr } = await runScript(`${IMPORT}
    const threads = process.getBuiltinModule("node:worker_threads"), { sin } = Math;
    let started = 0, calls = 0;
    threads.Worker = class extends threads.Worker { count = started++; };
    Math.sin = (x) => (calls++, sin(x));
    const device = await gpu.openDevice({ backend: "cpu", threads: 2 });
    await gpu.sum(device.vector(Float32Array, 1000));
    console.log(started);
    const x = device.vector(new Float32Array(1 << 20).fill(1e9)), deadline = Date.now() + 30_000;
    do {
      calls = 0;
      (await gpu.evaluate("sin(x)", { x })).close();
    } while (calls === x.length && Date.now() < deadline);
    console.log(started, calls < x.length);`);
  assert.deepEqual([code, stdout + stderr], [0, "0\n1 true\n"]);
});

Deno.test("vectors past 2 GiB of addresses, and past the heap, compute", async () => {
  // Memory that is never touched costs nothing.
  const { stdout, stderr } = await runScript(`${IMPORT}
    await using device = await gpu.openDevice({ backend: "cpu" });
    const x = device.vector(Float32Array.of(1));
    x.session.allocate("fill the heap", 3 * 2 ** 30);
    const high = device.vector(new Float32Array(300 * 1000).map((_, i) => 3 - i % 4));
    console.log(high.memory.address > 2 ** 31, await gpu.sum(await gpu.evaluate("high * 2", { high })),
      await gpu.max(await gpu.scan(high)), ...await (await gpu.sort(high)).read({ start: 299_999 }),
      await gpu.max(await gpu.matmul(high, high, { m: 300, k: 1000, n: 300 })));`);
  assert.equal(stdout + stderr, "true 900000 450000 3 4500\n");
  const largest = await runScript(`${IMPORT}
    await using device = await gpu.openDevice({ backend: "cpu" });
    const huge = device.vector(Float32Array, 2 ** 30);
    huge.write(Float32Array.of(5), { start: 2 ** 30 - 1 });
    console.log(...await huge.read({ start: 2 ** 30 - 2 }));`);
  assert.equal(largest.stdout + largest.stderr, "0 5\n");
});
