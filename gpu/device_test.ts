import assert from "node:assert/strict";
import { ALL_DRIVERS, DRIVERS, SIMULATED, testOn } from "../_testing/gpu.ts";
import { testWith } from "../_testing/requirements.ts";
import { evaluate, f32, f64, i32, listDevices, openDevice, sum, u32 } from "./mod.ts";
import { checkStatus, getStatusName } from "./opencl/_status.ts";

const ALL = ["cpu", "webgpu", "opencl"];

testWith(ALL_DRIVERS, "devices are listed, described, filtered and opened", async () => {
  const devices = await listDevices();
  const findDevice = (backend) => devices.find((info) => info.backend === backend);
  const [opencl, cpu, webgpu] = ["opencl", "cpu", "webgpu"].map(findDevice);
  // A GPU precedes the CPU back end, and emulated WebGPU follows it.
  const expectedOrder = webgpu.type === "gpu" ? [opencl, webgpu, cpu] : [opencl, cpu, webgpu];
  assert.deepEqual(devices.filter((info) => expectedOrder.includes(info)), expectedOrder);
  assert.match(opencl.version, /^OpenCL \d/);
  assert.match(opencl.languageVersion, /^OpenCL C \d/);
  assert.equal(opencl.profile, "FULL_PROFILE");
  assert.ok(opencl.float64 && opencl.extensions.includes("cl_khr_fp64") && opencl.driverVersion);
  assert.match(webgpu.vendor, webgpu.type === "cpu" ? /^Mesa$/ : /^[A-Z]/);
  assert.deepEqual([webgpu.language, webgpu.float64], ["wgsl", false]);
  assert.ok(webgpu.limits.maxWorkgroupSize > 256, "the adapter's limits, not the defaults");

  assert.deepEqual((await listDevices({ backend: "opencl", type: opencl.type }))[0], opencl);
  assert.deepEqual(await listDevices({ backend: "cpu", type: "gpu" }), []);
  const choices = [
    [{}, devices[0]],
    [{ language: "wgsl", type: webgpu.type }, webgpu],
    [JSON.parse(JSON.stringify(opencl)), opencl],
    [{ id: "cpu:0" }, cpu],
  ];
  for (const [options, expected] of choices) {
    await using device = await openDevice(options);
    assert.deepEqual(device.info, expected);
  }
});

Deno.test("a choice that nothing meets, or that means nothing, is an error", async () => {
  await assert.rejects(openDevice({ backend: "cpu", language: "wgsl" }), {
    name: "GpuUnavailableError",
    reason: "no-device",
    message: /none matches \{"backend":"cpu","language":"wgsl"\}; choose one from listDevices/,
  });
  await assert.rejects(
    openDevice({ backend: "cuda" }),
    /one of "opencl", "webgpu", "cpu", received "cuda"/,
  );
  await assert.rejects(openDevice("cpu"), /`options` must be an object/);
  await assert.rejects(openDevice({ backends: "cpu" }), /did you mean "backend"/);
  await assert.rejects(listDevices({ openclPath: [1] }), /openclPath takes strings/);
});

testWith(DRIVERS.opencl, "openclPath names libraries to try in order", async () => {
  const missing = "/nonexistent/libOpenCL.so";
  const [found] = await listDevices({ backend: "opencl", openclPath: [missing, "libOpenCL.so.1"] });
  assert.equal(found.openclPath, "libOpenCL.so.1");
  assert.deepEqual(await listDevices({ backend: "opencl", openclPath: "libm.so.6" }), []);
  await assert.rejects(openDevice({ backend: "opencl", openclPath: missing }), {
    reason: "no-library",
    message: /from \/nonexistent\/libOpenCL.so; install .*pocl-opencl-icd/,
  });
});

Deno.test("every OpenCL status has its name", () => {
  const names = {
    "-1": "DEVICE_NOT_FOUND",
    "-11": "BUILD_PROGRAM_FAILURE",
    "-19": "KERNEL_ARG_INFO_NOT_AVAILABLE",
    "-30": "INVALID_VALUE",
    "-54": "INVALID_WORK_GROUP_SIZE",
    "-61": "INVALID_BUFFER_SIZE",
    "-71": "INVALID_SPEC_ID",
    "-1001": "PLATFORM_NOT_FOUND_KHR",
    "-9999": "STATUS_-9999",
  };
  for (const [status, name] of Object.entries(names)) {
    assert.equal(getStatusName(+status), `CL_${name}`);
  }
  assert.throws(() => checkStatus(-5, "run"), {
    name: "GpuError",
    code: "CL_OUT_OF_RESOURCES",
    message: "Cannot run: OpenCL reports CL_OUT_OF_RESOURCES (-5)",
  });
});

testOn(ALL, "vectors round-trip their data exactly", async (device) => {
  const big = Uint8Array.of(0, 9, 8, 7, 6, 5, 4, 3);
  const arrays = [
    Uint8Array.of(9, 8, 7, 6, 5),
    big.subarray(1, 6),
    Uint32Array.of(16777217, 2 ** 32 - 1),
    Int32Array.of(1, -2, 3, 4).subarray(1),
    Float32Array.of(0.1, -0, Infinity),
    new Float32Array(0),
    ...device.info.float64 ? [Float64Array.of(Math.PI, 2 ** 53 - 1)] : [],
  ];
  for (const data of arrays) {
    using x = device.vector(data);
    assert.equal(x.length, data.length);
    const copy = await x.read();
    assert.deepEqual(copy, data);
    assert.equal(copy.buffer.byteLength, data.byteLength);
  }
  const shared = new Int32Array(new SharedArrayBuffer(8)).fill(7);
  assert.deepEqual(await device.vector(shared).read(), Int32Array.of(7, 7));
  if (device.info.float64) return;
  assert.throws(() => device.vector(Float64Array.of(1)), { name: "TypeError", message: /64-bit/ });
  assert.throws(() => device.vector(Float64Array, 1), TypeError);
});

testOn(ALL, "a new vector holds zeros, even in memory that was used", async (device) => {
  device.vector(Uint8Array.of(1, 2, 3, 4, 5)).close();
  using zeros = device.vector(Uint8Array, 5);
  assert.deepEqual(await zeros.read(), new Uint8Array(5));
});

testOn(ALL, "more freed vectors than are kept leave the others whole", async (device) => {
  const vectors = Array.from(
    { length: 80 },
    (_, i) => device.vector(new Int32Array(i + 1).fill(i)),
  );
  const last = vectors.pop();
  const pending = vectors[1].read();
  for (const vector of vectors) vector.close();
  assert.deepEqual(await pending, Int32Array.of(1, 1));
  assert.deepEqual(await last.read(), new Int32Array(80).fill(79));
});

testOn(ALL, "reads are owned copies, of the moment of the call", async (device) => {
  const data = Int32Array.of(1, 2);
  using x = device.vector(data);
  data.fill(9);
  const reads = [x.read(), x.read()];
  x.write(data);
  const [a, b, after] = await Promise.all([...reads, x.read()]);
  a[0] = 5;
  assert.deepEqual([a, b, after], [Int32Array.of(5, 2), Int32Array.of(1, 2), data]);
});

testOn(ALL, "read({ into }) fills the caller's array and nothing around it", async (device) => {
  for (const length of [0, 3, SIMULATED ? 5 : 100_000]) {
    const data = Int32Array.from({ length: length + 1 }, (_, i) => i + 1);
    using x = device.vector(data);
    const buffer = new Int32Array(length + 2);
    const into = buffer.subarray(1, -1);
    assert.equal(await x.read({ start: 1, into }), into);
    assert.deepEqual(buffer, Int32Array.from([0, ...data.subarray(1), 0]));
    await assert.rejects(x.read({ into }), { name: "RangeError", option: "into.length" });
    await assert.rejects(x.read({ into: new Uint32Array(length + 1) }), { option: "into" });
  }
});

testOn(ALL, "images of any width round-trip their pixels", async (device) => {
  for (const [format, channels] of [["rgba8", 4], ["r8", 1]]) {
    const data = Uint8Array.from({ length: 67 * 3 * channels }, (_, i) => i * 7);
    using image = device.image({ width: 67, height: 3, format, data });
    using blank = device.image({ width: 67, height: 3, format });
    assert.deepEqual(await image.read(), data);
    assert.deepEqual(await blank.read(), new Uint8Array(data.length));
    blank.write(new Uint8ClampedArray(data));
    assert.deepEqual(await blank.read(), data);
  }
});

testOn(ALL, "a size past a limit throws, naming both sizes", (device) => {
  const { maxBytes, maxImageSize } = device.info.limits;
  assert.throws(() => device.vector(Float32Array, maxBytes / 4 + 1), {
    name: "RangeError",
    message: new RegExp(`needs ${maxBytes + 4} bytes, and the device's limit is ${maxBytes}`),
  });
  assert.throws(() => device.image({ width: maxImageSize + 1, height: 1 }), {
    name: "RangeError",
    message: new RegExp(`${maxImageSize + 1} by 1 pixels.* ${maxImageSize} a side`),
  });
});

testOn(["cpu"], "bad data is rejected", (device) => {
  const x = device.vector(Float32Array, 2);
  const size = { width: 2, height: 2 };
  const invalidCalls = [
    [() => device.vector([1, 2]), TypeError, /from an array: use one of Float32Array/],
    [() => device.vector(Int16Array, 2), TypeError, /from Int16Array/],
    [() => device.vector(Float32Array), TypeError, /`length` must be an integer/],
    [() => device.vector(Float32Array, -1), RangeError, /received -1/],
    [() => device.vector(Float32Array.of(1), 4), TypeError, /a length goes with a class/],
    [() => x.write(Int32Array.of(1, 2)), TypeError, /Float32Array, not an Int32Array/],
    [() => x.write(Float32Array.of(1)), RangeError, /has 2 elements, and the data has 1/],
    [() => device.image({ ...size, height: 0 }), RangeError, /`height` must be/],
    [() => device.image({ ...size, format: "rgb8" }), TypeError, /received "rgb8"/],
    [() => device.image({ ...size, data: new Uint8Array(12) }), RangeError, /16 bytes.* has 12/],
    [() => device.image({ ...size, data: [] }), TypeError, /not an array/],
    [() => u32(-1), RangeError, /-1 does not fit u32/],
    [() => i32(2 ** 31), RangeError, /does not fit i32/],
    [() => f32(1e39), RangeError, /too large/],
    [() => f64("1"), TypeError, /takes a number/],
  ];
  for (const [call, { name }, message] of invalidCalls) assert.throws(call, { name, message });
});

testOn(ALL, "closing completes pending work, and rejects later calls", async (device) => {
  const x = device.vector(Float32Array.of(1, 2));
  const closed = device.vector(Float32Array, 1);
  closed.close();
  closed.close();
  await assert.rejects(closed.read(), /Cannot read the vector: it is closed/);
  await device.finish();
  const pending = [x.read(), sum(x)];
  await Promise.all([device.close(), device.close()]);
  assert.deepEqual(await Promise.all(pending), [Float32Array.of(1, 2), 3]);
  const calls = [
    () => x.read(),
    () => x.write(Float32Array.of(1, 2)),
    () => evaluate("x", { x }),
    () => device.vector(Float32Array, 1),
    () => device.compile({}),
    () => device.finish(),
  ];
  for (const call of calls) await assert.rejects(async () => await call(), /the device is closed/);
  x.close();
});

testOn(
  ["cpu"],
  "kernel source is rejected, with a hint",
  (device) =>
    assert.rejects(device.compile({ wgsl: "" }), /no kernel source; use openDevice\(\{ language/),
);
