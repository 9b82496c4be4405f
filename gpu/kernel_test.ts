import assert from "node:assert/strict";
import { testLargeOn, testOn } from "../_testing/gpu.ts";
import { f32, f64, i32, openDevice, u32 } from "./mod.ts";

const BOTH = ["webgpu", "opencl"];
const ID = "@builtin(global_invocation_id) id: vec3u";
const bind = (...variables) =>
  variables.map((variable, index) => `@group(0) @binding(${index}) var${variable};`).join("\n");

const SCALE = {
  wgsl: `${bind("<storage, read_write> x: array<f32>", "<uniform> factor: f32")}
    @compute @workgroup_size(64) fn scale(${ID}) {
      if (id.x < arrayLength(&x)) { x[id.x] *= factor; }
    }`,
  opencl: `__kernel void scale(__global float* x, float factor) { x[get_global_id(0)] *= factor; }`,
};

/** It never reads `b`. */
const COPY = {
  wgsl: `${
    bind(
      "<storage> a: array<u32>",
      "<storage> b: array<u32>",
      "<storage, read_write> out: array<u32>",
    )
  }
    @compute @workgroup_size(1) fn copy(${ID}) { out[id.x] = a[id.x]; }`,
  opencl: `__kernel void copy(__global const uint* a, __constant uint* b, __global uint* out) {
    out[get_global_id(0)] = a[get_global_id(0)];
  }`,
};

const only = async (device, source) => {
  const program = await device.compile(source);
  return program.kernel(program.kernelNames[0]);
};

testOn(BOTH, "bad source gives its log and line, and good source then runs", async (device) => {
  const bad = {
    wgsl: "@compute @workgroup_size(1)\nfn main() {\n  let x = missing;\n}",
    opencl: "// A comment\n__kernel void f(__global int* x) {\n  *x = 1 + missing;\n}",
  };
  await assert.rejects(device.compile(bad), {
    name: "GpuCompileError",
    line: 3,
    log: /missing/,
    message: /at line 3/,
  });
  await assert.rejects(device.compile("source"), /needs \{ (wgsl|opencl): source \}/);

  using program = await device.compile(SCALE);
  assert.throws(() => program.kernel("scael"), /"scael" in the program; did you mean scale\?/);
  const scale = program.kernel("scale");
  using x = device.vector(new Float32Array(128).fill(1));
  await scale.global(128).local(device.info.language === "wgsl" ? 64 : 32).run(x, f32(2));
  await x.map(scale, f32(-3));
  program.close();
  assert.deepEqual(await x.read(), new Float32Array(128).fill(-6));
  await assert.rejects(x.map(scale, f32(1)), /its program is closed/);
});

testOn(BOTH, "source from a file with a byte order mark and CRLF compiles", async (device) => {
  const { language } = device.info;
  const saved = `\uFEFF// Größe\n${SCALE[language]}`.replaceAll("\n", "\r\n");
  assert.deepEqual((await device.compile({ [language]: saved })).kernelNames, ["scale"]);
});

testOn(BOTH, "thousands of launches keep their own scalars and their order", async (device) => {
  const step = await only(device, {
    wgsl: `${bind("<storage, read_write> x: u32", "<uniform> a: u32", "<uniform> b: i32")}
      @compute @workgroup_size(1) fn step() { x = x * 31u + a + u32(b); }`,
    opencl: `typedef unsigned int word; typedef word count;
      __kernel void advance(__global word* x, count a, int b) { *x = *x * 31 + a + b; }`,
  });
  using x = device.vector(Uint32Array, 1);
  let expected = 0;
  for (let i = 0; i < 2500; i++) {
    if (i === 1234) x.write(Uint32Array.of(expected = expected + 1 >>> 0));
    step.global(1).run(x, u32(2 ** 31 + i), i32(-i % 7));
    expected = Math.imul(expected, 31) + 2 ** 31 + i + -i % 7 >>> 0;
  }
  assert.deepEqual(await x.read(), Uint32Array.of(expected));
});

testOn(BOTH, "three dimensions, in the workgroup that the source fixes", async (device) => {
  const position = await only(device, {
    wgsl: `${bind("<storage, read_write> out: array<u32>")}
      /* @workgroup_size(9) /* nested */ const SIDE = 9; */
      const HALF = SIDE / 2; const SIDE = 0x5u; // const SIDE = 7;
      override DEPTH: u32 = 1;
      @compute @workgroup_size(HALF, max(1u, SIDE - 2), DEPTH,) fn place(${ID}) {
        const SIDE = 100u;
        const_assert SIDE > HALF;
        out[(id.z * 3 + id.y) * 4 + id.x] = id.z * SIDE + id.y * 10 + id.x;
      }`,
    opencl:
      `__kernel __attribute__((reqd_work_group_size(2, 3, 1))) void place(__global uint* out) {
        uint x = get_global_id(0), y = get_global_id(1), z = get_global_id(2);
        out[(z * 3 + y) * 4 + x] = z * 100 + y * 10 + x;
      }`,
  });
  using out = device.vector(Uint32Array, 24);
  await position.global(4, 3, 2).run(out);
  const expected = (_, i) => Math.floor(i / 12) * 100 + Math.floor(i % 12 / 4) * 10 + i % 4;
  assert.deepEqual(await out.read(), Uint32Array.from({ length: 24 }, expected));
  await position.global(4, 3, 2).local(2, 3).run(out);
  await assert.rejects(position.global(4, 3, 2).local(4).run(out), {
    name: "RangeError",
    message: /local is 4, but its source fixes 2 × 3 × 1/,
  });
});

testOn(BOTH, "sizes are checked", async (device) => {
  const scale = await only(device, SCALE);
  using x = device.vector(new Float32Array(100).fill(1));
  using empty = device.vector(Float32Array, 0);
  await empty.map(scale, f32(2));
  await assert.rejects(scale.global(1).run(empty, f32(2)), /has 0 bytes.* at least 4/);
  await assert.rejects(scale.global(1.5).run(x, f32(2)), /`global` must be an integer/);
  await assert.rejects(scale.global(1).local(0).run(x, f32(2)), /`local` must be/);
  await assert.rejects(scale.global(1, 1, 1, 1).run(x, f32(2)), /1 to 3 dimensions, not 4/);
  const uneven = scale.global(100).local(device.info.language === "wgsl" ? 64 : 32);
  if (device.info.backend === "opencl") {
    await assert.rejects(uneven.run(x, f32(2)), /global 100 is no multiple of local 32/);
    await assert.rejects(scale.global(2 ** 20).local(2 ** 20).run(x, f32(2)), /past the limit/);
    return;
  }
  await uneven.run(x, f32(2));
  assert.deepEqual(await x.read(), new Float32Array(100).fill(2));
  await assert.rejects(scale.global(2 ** 32 + 1).run(x, f32(2)), /exceeds 2\^32 work items/);
});

testOn(
  ["webgpu"],
  "a launch past 65,535 workgroups sees the built-in values of one dispatch",
  async (device) => {
    const program = await device.compile({
      wgsl: `${bind("<storage, read_write> out: array<u32>")}
      override SIZE = 1;
      struct Ids { @builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) count: vec3u }
      alias Input = Ids;
      @compute @workgroup_size(SIZE) fn direct(${ID}, /* { */ @builtin(workgroup_id) group: vec3u) {
        if (group.x > 0) { workgroupBarrier(); }
        out[id.x] = id.x + group.x;
      }
      @compute @workgroup_size(1) fn nested(ids: Input) {
        out[ids.group.y * 2 + ids.group.x] = ids.count.y + ids.group.y;
      }`,
      constants: { SIZE: 2 },
    });
    using out = device.vector(Uint32Array, 2 * 140_000);
    await out.map(program.kernel("direct"));
    assert.deepEqual(await out.read(), new Uint32Array(out.length).map((_, i) => i + (i >> 1)));
    await program.kernel("nested").global(2, 140_000).run(out);
    assert.deepEqual(
      await out.read(),
      new Uint32Array(out.length).map((_, i) => 140_000 + (i >> 1)),
    );
  },
);

testOn(BOTH, "arguments are checked against the signature", async (device) => {
  const copy = (await only(device, COPY)).global(2);
  const scale = await only(device, SCALE);
  await using other = await openDevice({ backend: device.info.backend });
  const a = device.vector(Uint32Array.of(1, 2));
  const out = device.vector(Uint32Array, 2);
  const floats = device.vector(Float32Array, 2);
  const closed = device.vector(Uint32Array, 2);
  const image = device.image({ width: 1, height: 1 });
  closed.close();
  const invalidCalls = [
    [() => copy.run(a, a), /argument 2 \(out\) is missing/],
    [() => copy.run(a, a, out, a), /takes 3 arguments \(a, b, out\), not 4/],
    [() => copy.run(a, other.vector(Uint32Array, 2), out), /1 \(b\) belongs to another device/],
    [() => copy.run(a, closed, out), /1 \(b\) is closed/],
    [() => copy.run(out, a, out), /2 \(out\) is also argument 0 \(a\)/],
    [
      () => copy.run(a, floats, out),
      /1 \(b\) is declared .*got a vector of f32; pass a device.vector of u32/,
    ],
    [() => copy.run(a, u32(1), out), /got u32\(1\)/],
    [() => copy.run(a, image, out), /got an image of rgba8/],
    [() => copy.run(a, null, out), /got null/],
    [() => floats.map(scale, 2), /1 \(factor\) is declared .*got 2; pass f32\(number\)/],
    [() => floats.map(scale, f64(2)), /got f64\(2\)/],
    [() => floats.map(scale, a), /got a vector of u32/],
    [() => floats.map((x) => x), /it takes a kernel, not a function/],
    [() => device.vector(Uint8Array, 4).map(scale), /it holds bytes/],
  ];
  for (const [call, message] of invalidCalls) {
    await assert.rejects(call, { name: "TypeError", message });
  }
  await copy.run(a, a, out);
  assert.deepEqual(await out.read(), Uint32Array.of(1, 2));

  device.vector(new Uint8Array(5).fill(255)).close();
  const bytes = device.vector(Uint8Array.of(9, 8, 7, 6, 5));
  await copy.run(bytes, a, out);
  assert.deepEqual(await out.read(), Uint32Array.of(0x06070809, 5));
});

testOn(BOTH, "kernels read images of both formats, and write RGBA", async (device) => {
  const mask = await only(device, {
    wgsl: `${
      bind(
        " photo: texture_2d<f32>",
        " mask: texture_2d<f32>",
        " out: texture_storage_2d<rgba8unorm, write>",
      )
    }
      @compute @workgroup_size(1) fn apply(${ID}) {
        textureStore(out, id.xy, vec4f(textureLoad(photo, id.xy, 0).bgr, textureLoad(mask, id.xy, 0).r));
      }`,
    opencl:
      `__kernel void apply(read_only image2d_t photo, read_only image2d_t mask, write_only image2d_t out) {
        int2 at = (int2)(get_global_id(0), get_global_id(1));
        write_imagef(out, at, (float4)(read_imagef(photo, at).zyx, read_imagef(mask, at).x));
      }`,
  });
  const size = { width: 3, height: 2 };
  const launch = mask.global(3, 2);
  using photo = device.image({ ...size, data: Uint8Array.from({ length: 24 }, (_, i) => i) });
  using alpha = device.image({
    ...size,
    format: "r8",
    data: Uint8Array.of(250, 251, 252, 253, 254, 255),
  });
  using out = device.image(size);
  await launch.run(photo, alpha, out);
  const expected = [0, 1, 2, 3, 4, 5].flatMap((i) => [4 * i + 2, 4 * i + 1, 4 * i, 250 + i]);
  assert.deepEqual([...await out.read()], expected);
  await assert.rejects(launch.run(out, alpha, out), /is also argument 0/);
  if (device.info.backend === "opencl") {
    await launch.run(photo, photo, alpha);
    assert.deepEqual([...await alpha.read()], [2, 6, 10, 14, 18, 22]);
  } else await assert.rejects(launch.run(photo, photo, alpha), /pass an image of rgba8$/);
});

testLargeOn(BOTH, "timers fire while the device works", async (device) => {
  const spin = await only(device, {
    wgsl: `${bind("<storage, read_write> x: array<f32>")}
      @compute @workgroup_size(64) fn spin(${ID}) {
        var value = x[id.x];
        for (var i = 0; i < 1000; i++) { value = sin(value) + 1; }
        x[id.x] = value;
      }`,
    opencl: `__kernel void spin(__global float* x) {
        float value = x[get_global_id(0)];
        for (int i = 0; i < 100; i++) value = sin(value) + 1;
        x[get_global_id(0)] = value;
      }`,
  });
  using x = device.vector(Float32Array, 16384);
  for (const wait of [() => x.read(), () => device.finish()]) {
    // However long the work, a wait that blocks leaves only Deno's polling pause of 10 ms.
    let ticks = 0;
    for (let launches = 1; ticks <= 15; launches *= 2) {
      assert.ok(launches <= (device.info.type === "cpu" ? 64 : 2 ** 16), `${ticks} ticks`);
      for (let i = 0; i < launches; i++) await x.map(spin);
      ticks = 0;
      const timer = setInterval(() => ticks++, 1);
      await wait().finally(() => clearInterval(timer));
    }
  }
});

testOn(["webgpu"], "a module's kernels take only the bindings that they need", async (device) => {
  using program = await device.compile({
    wgsl: `struct Line { slope: f32, offset: f32 }
      struct Tally { count: atomic<u32>, total: f32, rest: array<vec2f> }
      ${bind("<storage, read_write> x: array<vec2f, 1>", "<uniform> line: Line")}
      @group(0) @binding(0) var<storage, read_write> tally: Tally;
      fn moved(v: vec2f) -> vec2f { return v * line.slope + line.offset; }
      @compute @workgroup_size(1) fn affine() { x[0] = moved(x[0]); }
      @compute @workgroup_size(1) fn flip() { x[0] = x[0].yx; }
      @compute @workgroup_size(5) fn count() { atomicAdd(&tally.count, 1u); }`,
  });
  const run = (name, ...args) => program.kernel(name).global(1).run(...args);
  using x = device.vector(Float32Array.of(1, 2));
  using tally = device.vector(Uint32Array, 4);
  await run("affine", x, device.vector(Float32Array.of(10, 5)));
  await run("flip", x);
  await run("count", tally);
  assert.deepEqual([...await x.read(), (await tally.read())[0]], [25, 15, 5]);
  await assert.rejects(run("affine", x), /\(line\) is missing/);
  await assert.rejects(run("affine", x, device.vector(Float32Array, 1e6)), /Line takes at most/);
  await assert.rejects(run("count", device.vector(Uint32Array, 3)), /Tally takes at least 16/);
  await assert.rejects(run("flip", tally), /array<vec2f, 1>, and got a vector of u32/);
});

testOn(["webgpu"], "compile() rejects a kernel that cannot be launched", async (device) => {
  const main = (body, size = 1) => `@compute @workgroup_size(${size}) fn main() { ${body} }`;
  const invalidCalls = [
    [`${bind(" t: texture_3d<f32>")} ${main("_ = t;")}`, /t is a texture_3d<f32>; an image is/],
    [`var<workgroup> s: array<u32, 60000>; ${main("s[0] = 1;")}`, /240000 bytes in var<workgroup>/],
    [
      `override n = 300; struct P { a: vec3f } var<workgroup> s: array<P, n * n>; ${
        main("_ = s[0];")
      }`,
      /1440000 bytes/,
    ],
    [main("", 100_000), /workgroup size/i],
  ];
  for (const [wgsl, log] of invalidCalls) {
    await assert.rejects(device.compile({ wgsl }), { name: "GpuCompileError", log });
  }
  await device.finish();
});

testOn(["webgpu"], "an error that only the driver sees fails the next wait", async (device) => {
  // Past the checks, to the driver: a buffer that is too small for the kernel.
  using x = device.vector(Float32Array.of(1));
  const { kernels: [kernel] } = await x.session.driver.compile(
    `${bind("<storage, read_write> x: vec4f")} @compute @workgroup_size(1) fn f() { x.w = 1; }`,
    { constants: new Map() },
  );
  kernel.launch([x.memory], [1]);
  await assert.rejects(x.read(), { name: "GpuError", code: "GPUValidationError" });
  await assert.rejects(x.read(), { code: "GPUValidationError" }, "and every later read of it");
  x.write(Float32Array.of(2));
  assert.deepEqual(await x.read(), Float32Array.of(2));
});

testOn(
  ["opencl"],
  "doubles, bytes and structs run; other arguments are rejected with a reason",
  async (device) => {
    if (!device.info.float64) return assert.throws(() => device.vector(Float64Array, 1), /64-bit/);
    using program = await device.compile({
      opencl: `typedef struct { int count; float weight; } Item;
      __kernel void weigh(__global double* out, double by, __global uchar* bytes, __global Item* item) {
        *out = by * bytes[4] * item->count;
      }
      __kernel void volume(read_only image3d_t image) {}`,
    });
    const run = (name, ...args) => program.kernel(name).global(1).run(...args);
    using out = device.vector(Float64Array, 1);
    using bytes = device.vector(Uint8Array.of(9, 8, 7, 6, 2));
    await run("weigh", out, f64(Math.PI), bytes, device.vector(Int32Array.of(4, 0)));
    assert.deepEqual(await out.read(), Float64Array.of(8 * Math.PI));
    await assert.rejects(run("volume", out), /declared .*image3d_t.*a kernel takes pointers/);
  },
);
