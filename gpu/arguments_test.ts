// Kernels as people write them: names, local memory, values, samplers, float images and options.
import assert from "node:assert/strict";
import { SIMULATED, testOn } from "../_testing/gpu.ts";
import { bytesOf, f32, i32, i64, scratch, u32, u64 } from "./mod.ts";

const BOTH = ["webgpu", "opencl"];
const ID = "@builtin(global_invocation_id) id: vec3u";

const only = async (device, source) => {
  const program = await device.compile(source);
  return program.kernel(program.kernelNames[0]);
};

function assertNear(found, expected, tolerance) {
  assert.equal(found.length, expected.length);
  const suggestion = (value, i) => Math.abs(value - expected[i]) <= tolerance;
  assert.ok(found.every(suggestion), `${found}\nis not\n${expected}`);
}

async function assertRejected(invalidCalls, name = "TypeError") {
  for (const [call, message] of invalidCalls) {
    await assert.rejects(async () => await call(), { name, message });
  }
}

testOn(["opencl"], "a reduction takes __local memory", async (device) => {
  const reduce = await only(device, {
    opencl:
      `__kernel void reduce(__global const float* x, __global float* out, __local float* part) {
      const size_t lane = get_local_id(0);
      part[lane] = x[get_global_id(0)];
      for (size_t reach = get_local_size(0) / 2; reach > 0; reach /= 2) {
        barrier(CLK_LOCAL_MEM_FENCE);
        if (lane < reach) part[lane] += part[lane + reach];
      }
      if (lane == 0) out[get_group_id(0)] = part[0];
    }`,
  });
  using x = device.vector(Float32Array.from({ length: 128 }, (_, i) => i));
  using out = device.vector(Float32Array, 4);
  const launch = reduce.global(128).local(32);
  await launch.run(x, out, scratch(Float32Array, 32));
  assert.deepEqual([...await out.read()], [496, 1520, 2544, 3568]);
  await reduce.global(32).local(16).run({ part: scratch(Uint8Array, 128), out, x });
  assert.deepEqual([...await out.read()], [120, 376, 2544, 3568]);
  await assertRejected([
    [() => launch.run(x, out, x), /__local float\*.*pass scratch\(Float32Array, length\)/],
    [() => launch.run(x, out, scratch(Int32Array, 64)), /got scratch of i32/],
    [() => launch.run(scratch(Float32Array, 1), out, x), /pass a device.vector/],
    [() => scratch(Int16Array, 1), /from Int16Array/],
  ]);
  await assertRejected([
    [() => launch.run(x, out, scratch(Float32Array, 1e8)), /4000000\d\d bytes of local memory/],
    [() => scratch(Float32Array, 0), /at least 1/],
  ], "RangeError");
});

testOn(BOTH, "a blur takes a sampler, and two bind groups", async (device) => {
  const blur = await only(device, {
    wgsl: `@group(0) @binding(0) var linear: sampler;
      @group(0) @binding(3) var<uniform> reach: vec2f;
      @group(2) @binding(1) var photo: texture_2d<f32>;
      @group(2) @binding(2) var out: texture_storage_2d<rgba32float, write>;
      @compute @workgroup_size(2, 2) fn blur(${ID}) {
        let size = vec2f(textureDimensions(photo));
        let at = (vec2f(id.xy) + 0.5) / size;
        textureStore(out, id.xy, (textureSampleLevel(photo, linear, at - reach / size, 0) +
          textureSampleLevel(photo, linear, at + reach / size, 0)) / 2);
      }`,
    opencl: `__kernel void blur(sampler_t linear, float2 reach, read_only image2d_t photo,
        write_only image2d_t out) {
      const int2 id = (int2)(get_global_id(0), get_global_id(1));
      const float2 size = convert_float2(get_image_dim(photo));
      const float2 at = (convert_float2(id) + 0.5f) / size;
      write_imagef(out, id, (read_imagef(photo, linear, at - reach / size) +
        read_imagef(photo, linear, at + reach / size)) / 2);
    }`,
  });
  const size = { width: 4, height: 2 };
  const row = [0, 40, 80, 240];
  const launch = blur.global(4, 2);
  using photo = device.image({ ...size, format: "r8", data: Uint8Array.of(...row, ...row) });
  using out = device.image({ ...size, format: "rgba32float" });
  const reds = async () => (await out.read()).filter((_, i) => i % 4 === 0).map((v) => v * 255);
  const cases = [
    [{ filter: "linear" }, 0.5, [10, 40, 110, 200]],
    [{ filter: "linear", address: "repeat" }, 0.5, [70, 40, 110, 140]],
    [{ address: "mirror-repeat" }, 2, [60, 120, 120, 60]],
    [undefined, 2, [40, 120, 120, 140]],
  ];
  for (const [options, distance, expected] of cases) {
    using linear = device.sampler(options);
    const reach = bytesOf(Float32Array.of(distance, 0));
    await launch.run({ out, photo, reach, linear });
    assertNear(await reds(), [...expected, ...expected], 1.5);
    await launch.run(linear, reach, photo, out);
    assertNear(await reds(), [...expected, ...expected], 1.5);
  }
  const linear = device.sampler();
  const closed = device.sampler();
  const all = { out, photo, linear, reach: bytesOf(new Float32Array(2)) };
  closed.close();
  await assertRejected([
    [() => launch.run({ ...all, linear: closed }), /0 \(linear\) is closed/],
    [() => launch.run({ ...all, linear: all.reach }), /pass device.sampler\(\)/],
    [() => launch.run({ ...all, photo: undefined }), /2 \(photo\) is missing/],
    [() => launch.run({ ...all, phot: photo }), /no argument "phot"; did you mean photo\?/],
    [() => launch.run({ ...all, reach: f32(1) }), /bytesOf\(Float32Array\) with 8 bytes/],
    [() => launch.run({ ...all, reach: bytesOf(Int32Array.of(1, 0)) }), /8 bytes of Int32Array/],
    [() => device.sampler({ filter: "cubic" }), /one of "nearest", "linear", received "cubic"/],
    [() => device.sampler({ address: "repeat", normalized: false }), /only with "clamp"/],
  ]);
});

const TONE_MAP = {
  wgsl: `override gain: f32;
    @id(7) override invert = false;
    override side = 1;
    @group(0) @binding(0) var hdr: texture_2d<f32>;
    @group(0) @binding(1) var out: texture_storage_2d<rgba16float, write>;
    @compute @workgroup_size(side, side) fn map(${ID}) {
      let light = textureLoad(hdr, id.xy, 0).r * gain;
      textureStore(out, id.xy, vec4f(select(light, 1, invert) / (1 + light), light, -2, 1));
    }`,
  opencl: `__kernel __attribute__((reqd_work_group_size(SIDE, SIDE, 1)))
    void map(read_only image2d_t hdr, write_only image2d_t out) {
      const int2 id = (int2)(get_global_id(0), get_global_id(1));
      const float light = read_imagef(hdr, id).x * GAIN;
      write_imagef(out, id, (float4)((INVERT ? 1 : light) / (1 + light), light, -2, 1));
    }`,
};

testOn(BOTH, "a tone map takes overrides or options, and float images", async (device) => {
  const size = { width: 2, height: 2 };
  const data = Float32Array.of(0, 0.5, 1.5, 500);
  using hdr = device.image({ ...size, format: "r32float", data });
  using out = device.image({ ...size, format: "rgba16float" });
  for (const invert of [false, true]) {
    const map = await only(device, {
      ...TONE_MAP,
      constants: { gain: 2, side: 2, invert },
      options: `-D GAIN=2 -DSIDE=2 -D INVERT=${Number(invert)}`,
    });
    await map.global(2, 2).local(2, 2).run({ hdr, out });
    const pixel = (value) => [(invert ? 1 : 2 * value) / (1 + 2 * value), 2 * value, -2, 1];
    assertNear(await out.read(), [...data].flatMap(pixel), 1e-3);
  }
  await assertRejected([
    [() => device.compile({ ...TONE_MAP, options: ["-w"] }), /options is text/],
    [() => device.compile({ ...TONE_MAP, constants: { gain: "2" } }), /gain is a finite number/],
  ]);
  const mistakes = device.info.backend === "opencl" ? [[{}, /SIDE/]] : [
    [{ constants: { gian: 2 } }, /no override "gian"; did you mean gain\?/],
    [{ constants: { gain: 2, side: 1.5 } }, /side, 1.5 does not fit i32/],
    [{}, /gain/],
  ];
  for (const [rest, log] of mistakes) {
    await assert.rejects(device.compile({ ...TONE_MAP, ...rest }), {
      name: "GpuCompileError",
      log,
    });
  }
});

testOn(BOTH, "integer pixels go with rgba8uint, and only with it", async (device) => {
  const brighten = await only(device, {
    wgsl: `@group(0) @binding(0) var photo: texture_2d<u32>;
      @group(0) @binding(1) var out: texture_storage_2d<rgba8uint, write>;
      @compute @workgroup_size(1) fn brighten(${ID}) {
        textureStore(out, id.xy, textureLoad(photo, id.xy, 0) + 100);
      }`,
    opencl: `#define PUT(pixel) WRITE(out, at, pixel)
      uint4 get(int2 at, read_only image2d_t from) { return read_imageui(from, at); }
      __kernel void brighten(read_only image2d_t photo, write_only image2d_t out) {
        const int2 at = (int2)(get_global_id(0), 0); // write_imagef(out, at, 0);
        PUT(get(at, photo) + 100);
      }`,
    options: "-D WRITE=write_imageui",
  });
  const size = { width: 1, height: 1 };
  const launch = brighten.global(1);
  using photo = device.image({ ...size, format: "rgba8uint", data: Uint8Array.of(1, 2, 3, 155) });
  using out = device.image({ ...size, format: "rgba8uint" });
  using plain = device.image(size);
  await launch.run(photo, out);
  assert.deepEqual(await out.read(), Uint8Array.of(101, 102, 103, 255));
  await assertRejected([
    [() => launch.run(photo, plain), /1 \(out\).*an image of rgba8; pass an image of rgba8uint$/],
    [() => launch.run(plain, out), /0 \(photo\).*pass an image of rgba8uint$/],
  ]);
});

testOn(["opencl"], "a sampler counts pixels where the coordinates do", async (device) => {
  using program = await device.compile({
    opencl: `__kernel void whole(read_only image2d_t photo, sampler_t s, __global float* out) {
        *out = read_imagef(photo, s, (int2)(1, 0)).x;
      }
      __kernel void part(read_only image2d_t photo, sampler_t s, __global float* out) {
        *out = read_imagef(photo, s, (float2)(2.0f, 0.5f)).x;
      }`,
  });
  const size = { width: 3, height: 1 };
  using photo = device.image({ ...size, format: "r32float", data: Float32Array.of(1, 2, 4) });
  using out = device.vector(Float32Array, 1);
  const sampled = async (name, options, image = photo) => {
    await program.kernel(name).global(1).run(image, device.sampler(options), out);
    return (await out.read())[0];
  };
  assert.equal(await sampled("whole", {}), 2);
  assert.equal(await sampled("part", { filter: "linear", normalized: false }), 3);
  await assertRejected([
    [() => sampled("whole", { filter: "linear" }), /integer coordinates take only "nearest"/],
    [() => sampled("whole", {}, device.image({ ...size, format: "rgba8uint" })), /read_imagef/],
  ]);
});

testOn(["opencl"], "vectors, small and long integers and structs go by value", async (device) => {
  const kernel = await only(device, {
    opencl: `typedef struct { char flag; int count; float weight; } Item;
      #ifdef WIDE
      typedef long number;
      #else
      typedef float number;
      #endif
      __kernel void take(__global int* out, float3 v, ushort small, ulong big, long below, Item item,
          number n) {
        out[0] = v.z; out[1] = small; out[2] = big >> 40; out[3] = below;
        out[4] = item.count * item.weight + item.flag; out[5] = n;
      }`,
  });
  const item = new DataView(new ArrayBuffer(12));
  item.setInt32(4, 4, true);
  item.setFloat32(8, 2.5, true);
  item.setInt8(0, 1);
  using out = device.vector(Int32Array, 6);
  const v = Float32Array.of(1, 2, 3);
  const small = bytesOf(Uint16Array.of(65535));
  const all = { out, v: bytesOf(v), small, big: u64(5n << 40n), below: i64(-5), n: f32(9) };
  v.fill(0);
  const run = (changes) => kernel.global(1).run({ ...all, item: bytesOf(item), ...changes });
  await run({});
  assert.deepEqual([...await out.read()], [3, 65535, 5, -5, 11, 9]);
  await assertRejected([
    [() => run({ item: bytesOf(item.buffer.slice(0, 9)) }), /Item, and got 9 bytes.*12 bytes/],
    [() => run({ big: u32(1) }), /pass u64\(bigint\)/],
    [() => run({ below: u64(1n) }), /pass i64\(bigint\)/],
    [() => run({ n: i32(9) }), /pass f32\(number\)/],
    [() => run({ out: u64(1n) }), /pass a device.vector/],
    [() => bytesOf([1, 2]), /bytes of an array/],
  ]);
  await assertRejected([[() => u64(-1n), /outside 0/], [() => i64(2 ** 60), /safe/]], "RangeError");
  // Oclgrind takes any option.
  if (SIMULATED) return;
  await assert.rejects(device.compile({ opencl: "__kernel void f() {}", options: "--nonsense" }), {
    name: "GpuCompileError",
    message: /nonsense/,
  });
});

testOn(["webgpu"], "structs go by value, in WGSL's layout", async (device) => {
  const kernel = await only(device, {
    wgsl: `const WORD = 4; alias Rows = array<vec4<u32>, (WORD << 3) + 8,>;
      struct Settings { count: u32, @align(WORD * 4,) tint: vec3f, @size(2 * 10) scale: f32, last: f32 }
      @group(0,) @binding(WORD - 4) var<storage, read_write,> out: array<f32>;
      @binding(1u) @group(0) var<uniform> settings: Settings;
      @group(1) @binding(0) var<uniform> rows: Rows;
      @compute @workgroup_size(1,) fn take() {
        out[0] = f32(settings.count) + settings.tint.z * settings.scale + settings.last;
        out[1] = f32(rows[39].w);
      }`,
  });
  const settings = new Float32Array(13).fill(0.5);
  const rows = new Uint32Array(160).fill(7, 159);
  new Uint32Array(settings.buffer)[0] = 3;
  using out = device.vector(Float32Array, 2);
  await kernel.global(1).run(out, bytesOf(settings), bytesOf(rows));
  assert.deepEqual([...await out.read()], [3.75, 7]);
  await assert.rejects(
    kernel.global(1).run(out, bytesOf(settings.subarray(0, 6)), bytesOf(rows)),
    /got 24 bytes.*with 52 to 64 bytes/,
  );
});

testOn(["webgpu"], "a kernel needs the bindings that it uses, wherever it does", async (device) => {
  using program = await device.compile({
    wgsl: `diagnostic(off, derivative_uniformity);
      @group(0) @binding(0) var<storage, read_write> x: u32;
      @group(0) @binding(1) var<uniform> limit: u32;
      @group(1) @binding(0) var cube: texture_cube<f32>;
      struct Bounds { limit: u32 };
      @fragment fn shade() -> @location(0) vec4f { return vec4f(f32(textureNumLevels(cube))); }
      @compute @workgroup_size(1) fn count() {
        loop { continuing { x += 1; break if x >= limit; } }
      }
      fn twice(limit: u32) -> u32 { return limit */* limit */2; }
      @compute @workgroup_size(1) fn shadow() {
        for (var limit = 0u; limit < 2; limit++) { x += limit; }
        { let limit = Bounds(3); x = twice(x + limit.limit); }
      }
      @compute @workgroup_size(1) fn outer() {
        for (var limit = 0u; limit < 1; limit++) {}
        let limit = limit + 1;
        x += limit;
      }`,
  });
  const run = (name, args) => program.kernel(name).global(1).run(args);
  using x = device.vector(Uint32Array, 1);
  await run("count", { x, limit: u32(5) });
  await run("shadow", { x });
  await run("outer", { x, limit: u32(100) });
  assert.deepEqual([...await x.read()], [119]);
  for (const name of ["count", "outer"]) {
    await assert.rejects(run(name, { x }), /limit\) is missing/);
  }
});

testOn(["cpu", ...BOTH], "a part of a vector is read and written", async (device) => {
  for (const Type of [Uint8Array, Float32Array]) {
    const expected = Type.from({ length: 14 }, (_, i) => i);
    using x = device.vector(expected);
    for (const [start, length] of [[0, 14], [1, 2], [3, 7], [4, 4], [13, 1], [14, 0], [0, 3]]) {
      const data = Type.from({ length }, (_, i) => 100 + 10 * start + i);
      x.write(data, { start });
      expected.set(data, start);
      assert.deepEqual(await x.read({ start, length }), data);
      assert.deepEqual(await x.read(), expected);
    }
    assert.deepEqual(await x.read({ start: 9 }), expected.slice(9));
    assert.deepEqual(await x.read({ length: 2 }), expected.slice(0, 2));
    await assertRejected([
      [() => x.read({ start: 15 }), /0 elements from 15 go past its length of 14/],
      [() => x.read({ start: -1 }), /`start` must be an integer/],
      [() => x.write(new Type(3), { start: 12 }), /3 elements from 12 go past/],
      [() => x.write(new Type(3)), /pass \{ start \}/],
    ], "RangeError");
    await assertRejected([[() => x.read(2), /`options` must be an object/]]);
  }
});

testOn(["cpu", ...BOTH], "float images round-trip their pixels", async (device) => {
  const size = { width: 5, height: 3 };
  for (const [format, channels] of [["r32float", 1], ["rgba16float", 4], ["rgba32float", 4]]) {
    const data = Float32Array.from({ length: 15 * channels }, (_, i) => (i - 7) / 4);
    using image = device.image({ ...size, format });
    assert.deepEqual(await image.read(), new Float32Array(data.length));
    image.write(data);
    assert.deepEqual(await image.read(), data);
    assert.throws(() => image.write(new Uint8Array(data.length)), /its data is Float32Array/);
  }
  const data = new Float32Array(60).fill(1e5);
  assert.throws(() => device.image({ ...size, format: "rgba16float", data }), /too large/);
});
