import * as gpu from "@plinth/std/gpu";
import { type Cases, equal, fails, ok, type Runtime } from "../kit.ts";

const WITH_WEBGPU: Runtime[] = ["Deno", "browser"];

/** Whole numbers, so that every order of adding gives the same result. */
async function builtIns(backend: gpu.Backend) {
  await using device = await gpu.openDevice({ backend });
  for (const Type of [Float32Array, Int32Array, Uint32Array]) {
    const data = Type.from({ length: 70 * 70 }, (_, i) => i * 7919 % 13);
    const total = data.reduce((sum, value) => sum + value);
    using x = device.vector(data);
    equal([await gpu.sum(x), await gpu.min(x), await gpu.max(x)], [total, 0, 12]);
    equal(await gpu.dot(x, x), data.reduce((sum, value) => sum + value * value, 0));
    equal(await (await gpu.sort(x)).read(), data.toSorted());
    let sum = 0;
    equal(await (await gpu.scan(x)).read(), data.map((value) => sum += value));
    const y = await gpu.evaluate("x > 5 ? a * x % 7 : clamp(index, 1, 9)", { a: 2, x });
    equal(await y.read(), data.map((v, i) => v > 5 ? 2 * v % 7 : Math.min(Math.max(i, 1), 9)));
    const cell = (_: number, at: number) =>
      Array.from({ length: 70 }, (_, k) => data[at - at % 70 + k] * data[k * 70 + at % 70])
        .reduce((sum, value) => sum + value);
    equal(await (await gpu.matmul(x, x, { m: 70, k: 70, n: 70 })).read(), data.map(cell));
  }
  using x = device.vector(Float32Array.of(2, -3));
  const [a, b] = await (await gpu.evaluate("x ** 2 + log10(100) + atan2(0, 1)", { x })).read();
  ok(Math.abs(a - 6) < 0.01 && Math.abs(b - 11) < 0.01, `${a} ${b}`);
  equal(
    await (await gpu.sort(device.vector(Float32Array.of(NaN, 1, -1)))).read(),
    Float32Array.of(-1, 1, NaN),
  );
}

/** Large angles go to `Math.sin`, whose calls on this thread show that a worker took a share. */
async function sharedWork(threaded: boolean) {
  await using device = await gpu.openDevice({ backend: "cpu", threads: 2 });
  equal(device.info.extensions, threaded ? ["simd", "threads"] : ["simd"]);
  const { sin } = Math, deadline = Date.now() + 20_000;
  let calls = 0;
  Math.sin = (angle) => (calls++, sin(angle));
  try {
    using x = device.vector(new Float32Array(2 ** 20).fill(1e9));
    do {
      await new Promise((resolve) => setTimeout(resolve));
      calls = 0;
      using y = await gpu.evaluate("sin(x)", { x });
      equal([await gpu.min(y), await gpu.max(y)], [0, 0].fill(Math.fround(sin(1e9))));
    } while (threaded && calls === x.length && Date.now() < deadline);
    equal(calls < x.length, threaded);
  } finally {
    Math.sin = sin;
  }
  // The memory grows under the worker.
  const keys = new Float64Array(2 ** 21).map((_, i) => sin(i));
  const sorted = await (await gpu.sort(device.vector(keys))).read();
  ok(keys.sort().every((value, i) => value === sorted[i]));
  using a = device.vector(new Float32Array(400 * 400).fill(0.5));
  equal(await gpu.sum(await gpu.matmul(a, a, { m: 400, k: 400, n: 400 })), 400 ** 3 / 4);
}

export default {
  "large work is split over threads, where memory can be shared": ({ runtime }) =>
    sharedWork(runtime !== "browser" || crossOriginIsolated),
  "the built-in operations, on the CPU": () => builtIns("cpu"),
  "the built-in operations, on WebGPU": { on: WITH_WEBGPU, run: () => builtIns("webgpu") },
  "the built-in operations, on OpenCL": { on: ["Deno", "Node"], run: () => builtIns("opencl") },

  "a kernel of the user's, with an image": {
    on: WITH_WEBGPU,
    async run() {
      await using device = await gpu.openDevice({ language: "wgsl" });
      ok(device.info.name !== "" && device.info.limits.maxBytes > 0);
      using program = await device.compile({
        wgsl: `
        const SIDE = 2;
        @group(0) @binding(0) var out: texture_storage_2d<rgba8unorm, write>;
        @group(0) @binding(1) var<uniform> red: f32;
        @compute @workgroup_size(SIDE, SIDE / 2)
        fn paint(@builtin(global_invocation_id) id: vec3u) {
          textureStore(out, id.xy, vec4f(red, f32(id.x), f32(id.y), 1));
        }`,
      });
      using image = device.image({ width: 2, height: 2 });
      await program.kernel("paint").global(2, 2).run(image, gpu.f32(1));
      const pixels = [[1, 0, 0, 1], [1, 1, 0, 1], [1, 0, 1, 1], [1, 1, 1, 1]].flat();
      equal(await image.read(), Uint8Array.from(pixels, (value) => value * 255));
      await fails(
        () => device.compile({ wgsl: "\nfn f() { let a = tea; }" }),
        /^GpuCompileError.* at line 2/,
      );
      equal(await device.vector(Uint8Array.of(1, 2, 3)).read(), Uint8Array.of(1, 2, 3));
    },
  },

  "the default device is one that the runtime has": {
    on: ["Node", "Bun", "browser"],
    async run({ runtime }) {
      const backends = (await gpu.listDevices()).map(({ backend }) => backend);
      equal(
        [...new Set(backends)].sort(),
        { Node: ["cpu", "opencl"], Bun: ["cpu"], browser: ["cpu", "webgpu"] }[runtime],
      );
      await using device = await gpu.openDevice();
      equal(await gpu.sum(device.vector(Int32Array.of(1, 2))), 3);
      if (runtime !== "Node") {
        await fails(
          () => gpu.openDevice({ backend: "opencl" }),
          /^GpuUnavailableError.*run on Deno/,
        );
      }
      if (runtime === "browser") return;
      await fails(() => gpu.openDevice({ backend: "webgpu" }), /no WebGPU; run on Deno or in a/);
    },
  },
} satisfies Cases;
