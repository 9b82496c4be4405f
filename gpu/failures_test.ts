// Devices that run out of memory, fail or lag. Each is a real driver, with a few calls wrapped.
import assert from "node:assert/strict";
import {
  DRIVERS,
  openAsGpu,
  openWrappedWebGpu,
  stubInfoCall,
  wrapOpenCl,
} from "../_testing/gpu.ts";
import { runScript } from "../_testing/process.ts";
import { requireProgram, testWith } from "../_testing/requirements.ts";
import { evaluate, listDevices, max, openDevice, scan, sort, sum } from "./mod.ts";

const MB = 2 ** 20;
const ALLOCATION_FAILURE = -4;

const openWrapped = (replace) => openDevice({ backend: "opencl", openclPath: wrapOpenCl(replace) });

/** A device of 100 MB. A `lazy` one takes a buffer's memory at its first use, as NVIDIA's does. */
const smallOpenCl = (lazy) =>
  openWrapped((cl) => {
    const sizes = new Map();
    const resident = new Set();
    const hasCapacity = (handle) => {
      resident.add(handle);
      const used = [...resident].reduce((total, one) => total + sizes.get(one), 0);
      return used <= 100 * MB || !resident.delete(handle);
    };
    const needing = (call, ...places) => (...args) =>
      places.every((index) => hasCapacity(args[index])) ? call(...args) : ALLOCATION_FAILURE;
    return {
      clCreateBuffer(...args) {
        const handle = cl.clCreateBuffer(...args);
        sizes.set(handle, Number(args[2]));
        if (lazy || hasCapacity(handle)) return handle;
        cl.clReleaseMemObject(handle);
        args[4][0] = ALLOCATION_FAILURE;
        return 0n;
      },
      clReleaseMemObject: (handle) => (resident.delete(handle), cl.clReleaseMemObject(handle)),
      clEnqueueFillBuffer: needing(cl.clEnqueueFillBuffer, 1),
      clEnqueueWriteBuffer: needing(cl.clEnqueueWriteBuffer, 1),
      clEnqueueCopyBuffer: needing(cl.clEnqueueCopyBuffer, 2, 1),
    };
  });

/** Past 100 MB it asks the real driver for too much, and gets a real invalid buffer. */
const smallWebGpu = () =>
  openWrappedWebGpu(() => {
    const { createBuffer } = GPUDevice.prototype;
    const { destroy } = GPUBuffer.prototype;
    const live = new Set();
    GPUDevice.prototype.createBuffer = function (options) {
      const used = [...live].reduce((total, { size }) => total + size, options.size);
      if (used > 100 * 2 ** 20) return createBuffer.call(this, { ...options, size: 2 ** 40 });
      const buffer = createBuffer.call(this, options);
      live.add(buffer);
      return buffer;
    };
    GPUBuffer.prototype.destroy = function () {
      live.delete(this);
      destroy.call(this);
    };
  });

const SMALL = [
  ["webgpu", "webgpu", smallWebGpu],
  ["opencl", "opencl", () => smallOpenCl(false)],
  ["opencl", "opencl that allocates late", () => smallOpenCl(true)],
];

for (const [backend, name, open] of SMALL) {
  testWith(DRIVERS[backend], `${name}: a full device loses nothing, and recovers`, async () => {
    await using device = await open();
    using x = device.vector(Float32Array.of(1, 2, 3));
    using doubled = await evaluate("x * 2", { x });
    const others = [];
    await assert.rejects(async () => {
      while (others.length < 4) others.push(device.vector(Float32Array, 30 * MB / 4));
      await device.finish();
    }, { name: "GpuError" });
    assert.deepEqual(await doubled.read(), Float32Array.of(2, 4, 6));
    if (others.length === 4) {
      // What never had memory is never read as zeros, nor is anything computed from it.
      await assert.rejects(others[3].read({ length: 1 }), { name: "GpuError" });
      await assert.rejects(sum(others[3]), { name: "GpuError" });
    }
    for (const other of others) other.close();
    for (let more = 0; more < 6; more++) {
      using again = device.vector(new Float32Array(30 * MB / 4 + more).fill(more + 1));
      assert.equal(await max(again), more + 1);
    }
    // There is no memory for a second copy of this one.
    using large = device.vector(new Uint32Array(60 * MB / 4).fill(7));
    assert.deepEqual(await large.read({ start: large.length - 1 }), Uint32Array.of(7));
  });
}

testWith(
  [...DRIVERS.webgpu, requireProgram("prlimit", "util-linux")],
  "webgpu: real memory runs out",
  async () => {
    const { stdout, stderr } = await runScript(
      `import * as gpu from "@plinth/std/gpu";
    await using device = await gpu.openDevice({ backend: "webgpu" });
    const x = device.vector(Float32Array.of(1, 2, 3));
    await gpu.sum(await gpu.evaluate("x * 2", { x }));
    const used = /VmData:\\s*(\\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))[1] * 1024;
    const args = ["--pid", String(Deno.pid), "--data=" + (used + 300 * 2 ** 20)];
    await new Deno.Command("prlimit", { args }).output();
    const doubled = await gpu.evaluate("x * 2", { x });
    const others = Array.from({ length: 6 }, () => device.vector(Float32Array, 2 ** 25));
    const shown = (reading) => reading.then(String, (error) => error.code);
    for (let i = 0; i < 2; i++) console.log(await shown(doubled.read()));
    console.log(await shown(others[5].read({ length: 1 })));
    others.forEach((other) => other.close());
    console.log(await shown(device.vector(Float32Array, 2 ** 25).read({ length: 1 })));`,
      { flags: ["-A"] },
    );
    assert.equal(stdout, "GPUOutOfMemoryError\n2,4,6\nGPUOutOfMemoryError\n0\n", stderr);
  },
);

const LOSING = {
  webgpu: () =>
    openWrappedWebGpu(() => {
      const { createBuffer } = GPUDevice.prototype;
      GPUDevice.prototype.createBuffer = function (options) {
        const buffer = createBuffer.call(this, options);
        if (options.size === 4 * 668) this.destroy();
        return buffer;
      };
    }),
  opencl: () =>
    openWrapped((cl) => {
      let faulty = false;
      return {
        clEnqueueFillBuffer: (...args) => (faulty = true, cl.clEnqueueFillBuffer(...args)),
        // Only once, as the status of one command.
        clGetEventInfo(...args) {
          const status = cl.clGetEventInfo(...args);
          if (faulty) args[3][0] = -5;
          faulty = false;
          return status;
        },
        async clWaitForEvents(...args) {
          const status = await cl.clWaitForEvents(...args);
          return faulty ? (faulty = false, -5) : status;
        },
      };
    }),
};

for (const [backend, open] of Object.entries(LOSING)) {
  testWith(DRIVERS[backend], `${backend}: on a lost device everything rejects`, async () => {
    await using device = await open();
    const x = device.vector(Float32Array.of(1));
    assert.equal(await sum(x), 1);
    device.vector(Float32Array, 668);
    const calls = [
      () => device.finish(),
      () => device.finish(),
      () => x.read(),
      () => sum(x),
      () => evaluate("x", { x }),
      () => device.compile({ wgsl: "", opencl: "" }),
      () => device.vector(Float32Array, 1),
    ];
    for (const call of calls) {
      await assert.rejects(async () => await call(), { name: "GpuError", message: /is lost/ });
    }
  });
}

testWith(
  DRIVERS.opencl,
  "opencl: an old device, or one with no compiler, is skipped",
  async () => {
    const text = (words) => new TextEncoder().encode(`${words}\0`);
    const defects = [
      ["clGetDeviceInfo", { 0x102f: text("OpenCL 1.1 Mesa") }, /has only OpenCL 1.1/],
      ["clGetPlatformInfo", { 0x0901: text("OpenCL 1.0") }, /has only OpenCL 1.0/],
      ["clGetDeviceInfo", { 0x1028: Uint32Array.of(0) }, /has no compiler/],
    ];
    for (const [call, answers, message] of defects) {
      const openclPath = wrapOpenCl((cl) => ({ [call]: stubInfoCall(cl[call], answers) }));
      await assert.rejects(openDevice({ backend: "opencl", openclPath }), { message });
      assert.equal((await listDevices({ type: "cpu", openclPath }))[0].backend, "cpu");
    }
  },
);

testWith(
  DRIVERS.opencl,
  "opencl: built-ins adapt to a compiler that allows fewer items",
  async () => {
    const path = wrapOpenCl((cl) => ({
      clGetKernelWorkGroupInfo: stubInfoCall(cl.clGetKernelWorkGroupInfo, {
        0x11b0: BigUint64Array.of(48n),
      }),
      clEnqueueNDRangeKernel: (...args) =>
        args[5][0] > 48n ? -54 : cl.clEnqueueNDRangeKernel(...args),
    }));
    await using device = await openAsGpu("opencl", path);
    using x = device.vector(new Uint32Array(1000).fill(1));
    using sums = await scan(x);
    assert.deepEqual(await sums.read(), Uint32Array.from({ length: 1000 }, (_, i) => i + 1));
  },
);

testWith(
  DRIVERS.opencl,
  "opencl: a read that blocks stalls no timer, and keeps its order",
  async () => {
    await using device = await openWrapped((cl) => ({
      clEnqueueReadBuffer: (queue, memory, _, ...rest) =>
        cl.clEnqueueReadBuffer(queue, memory, 1, ...rest),
    }));
    using x = device.vector(new Uint32Array(2 ** 20).fill(1));
    (await sort(x)).close();
    let ticks = 0;
    for (let sorts = 1; ticks <= 15; sorts *= 2) {
      assert.ok(sorts <= 256, `${ticks} ticks`);
      x.write(Uint32Array.of(1), { start: 0 });
      for (let i = 0; i < sorts; i++) (await sort(x)).close();
      ticks = 0;
      const timer = setInterval(() => ticks++, 1);
      const read = x.read({ length: 1 });
      x.write(Uint32Array.of(2), { start: 0 });
      assert.deepEqual(await read.finally(() => clearInterval(timer)), Uint32Array.of(1));
    }
  },
);

testWith(DRIVERS.opencl, "opencl: work is flushed at once, and a kernel zeroes much", async () => {
  const calls = [];
  const watched = ["clFlush", "clEnqueueNDRangeKernel", "clEnqueueFillBuffer"];
  await using device = await openWrapped((cl) =>
    Object.fromEntries(
      watched.map((name) => [name, (...args) => (calls.push(name), cl[name](...args))]),
    )
  );
  const length = 65 * MB + 1;
  device.vector(new Uint8Array(length).fill(255)).close();
  calls.length = 0;
  using zeros = device.vector(Uint8Array, length);
  assert.deepEqual(await zeros.read(), new Uint8Array(length));
  assert.ok(!calls.includes("clEnqueueFillBuffer"));
  await evaluate("x + 1", { x: device.vector(Int32Array, 1) });
  assert.deepEqual(calls.slice(-2), ["clEnqueueNDRangeKernel", "clFlush"]);
});

testWith(DRIVERS.webgpu, "webgpu: work starts while the caller keeps its thread", async () => {
  await using device = await openWrappedWebGpu(() => {
    const { dispatchWorkgroups } = GPUComputePassEncoder.prototype;
    GPUComputePassEncoder.prototype.dispatchWorkgroups = function (...args) {
      dispatchWorkgroups.apply(this, args);
      if (args[0] === 2) Deno.env.set("PLINTH_TEST_DISPATCHED", "1");
    };
  });
  await sum(await evaluate("x + 1", { x: device.vector(Int32Array, 1) }));
  await evaluate("x + 1", { x: device.vector(Int32Array, 512) });
  const deadline = Date.now() + 20_000;
  while (!Deno.env.has("PLINTH_TEST_DISPATCHED")) assert.ok(Date.now() < deadline);
  Deno.env.delete("PLINTH_TEST_DISPATCHED");
});

// The crash came in one run of ten.
testWith(
  DRIVERS.webgpu,
  "webgpu: an uncaught error exits with 1, and a handled one harms nothing",
  async () => {
    const open = `import * as gpu from "@plinth/std/gpu";
    const x = (await gpu.openDevice({ backend: "webgpu" })).vector(Int32Array.of(1, 2));
    await gpu.sum(x);`;
    for (let run = 0; run < 12; run++) {
      const fail = run % 2 ? "throw new Error();" : "setTimeout(() => { throw new Error(); });";
      assert.equal((await runScript(open + fail)).code, 1);
    }
    const { code, stdout } = await runScript(`${open}
    addEventListener("unhandledrejection", (event) => event.preventDefault());
    Promise.reject(1), Promise.reject(2);
    await new Promise((resolve) => setTimeout(resolve, 5));
    console.log(await gpu.sum(x));`);
    assert.deepEqual([code, stdout], [0, "3\n"]);
  },
);
