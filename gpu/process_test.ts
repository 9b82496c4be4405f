// What shows only in a process of its own: permissions, missing drivers, output and exits.
import assert from "node:assert/strict";
import { createTempDirectory } from "../_testing/files.ts";
import { ALL_DRIVERS, DRIVERS } from "../_testing/gpu.ts";
import {
  assertTypeChecks,
  CONFIG_FLAG,
  runCommand,
  runForOutput,
  runScript,
} from "../_testing/process.ts";
import { testWith } from "../_testing/requirements.ts";

const IMPORT = `import * as gpu from "@plinth/std/gpu";`;

const ABSENCES = `${IMPORT}
  const reasons = {};
  for (const backend of ["webgpu", "opencl"]) {
    reasons[backend] = await gpu.openDevice({ backend }).then(() => "", (e) => e.reason + ": " + e.message);
  }
  const device = await gpu.openDevice();
  const total = await gpu.sum(device.vector(Int32Array.of(1, 2)));
  console.log(JSON.stringify({ ...reasons, total, listed: (await gpu.listDevices()).map((d) => d.backend) }));`;

const NO_ADAPTER = { VK_ICD_FILENAMES: "/nonexistent", DENO_WEBGPU_BACKEND: "vulkan" };

Deno.test("without an adapter, a library or a permission, the CPU remains", async () => {
  const cases = [
    [[], {}, /^no-permission: .*--allow-ffi/],
    [
      ["-A"],
      { PLINTH_OPENCL_PATH: "/nonexistent/a.so:/nonexistent/b.so" },
      /^no-library: .*a\.so, .*b\.so; install/,
    ],
  ];
  for (const [flags, env, reason] of cases) {
    const { stdout } = await runScript(ABSENCES, { flags, env: { ...NO_ADAPTER, ...env } });
    const { webgpu, opencl, ...rest } = JSON.parse(stdout);
    assert.match(webgpu, /^no-adapter: .*mesa-vulkan-drivers/);
    assert.match(opencl, reason);
    assert.deepEqual(rest, { total: 3, listed: ["cpu"] });
  }
});

testWith(DRIVERS.opencl, "a library without drivers is told apart from none", async () => {
  using vendors = createTempDirectory();
  const env = {
    ...NO_ADAPTER,
    OCL_ICD_VENDORS: vendors.path,
    PLINTH_OPENCL_PATH: "/nonexistent/a.so:libOpenCL.so.1",
  };
  const { stdout } = await runScript(ABSENCES, { flags: ["-A"], env });
  assert.match(
    JSON.parse(stdout).opencl,
    /^no-device: .*libOpenCL.so.1 has no OpenCL device; install/,
  );
});

/** A new kernel is in no cache, so the driver is still compiling it when this is over. */
const busy = () =>
  `await gpu.evaluate("x * ${Math.random()}", { x }); await new Promise((go) => setTimeout(go, 5));`;

for (const backend of ["webgpu", "opencl"]) {
  // Other tests, in threads of this process, may have set the variable for a moment.
  const OPEN = `${IMPORT}
    Deno.env.delete("WAYLAND_DISPLAY");
    const device = await gpu.openDevice({ backend: "${backend}" });
    if (Deno.env.has("WAYLAND_DISPLAY")) throw new Error("the environment has changed");
    const x = device.vector(new Float32Array(1 << 20).fill(1));`;
  const flags = ["--allow-ffi", "--allow-env", "--v8-flags=--expose-gc"];

  testWith(DRIVERS[backend], `${backend}: the process ends cleanly however it closes`, async () => {
    const endings = [
      ["await device.close(); await device.close();", ""],
      ["", ""],
      ["x.read().then((data) => console.log(data[5])); device.close();", "1\n"],
      [busy(), ""],
      [`${busy()} x.read(); Deno.exit(0);`, ""],
    ];
    for (const [ending, printed] of endings) {
      const { code, stdout, stderr } = await runScript(OPEN + ending, { flags });
      assert.deepEqual(
        { ending, code, stdout, stderr },
        { ending, code: 0, stdout: printed, stderr: "" },
      );
    }
  });

  testWith(DRIVERS[backend], `${backend}: collecting garbage harms no data`, async () => {
    const { stdout, stderr } = await runScript(
      `${OPEN}
      for (let i = 0; i < 20; i++) {
        await gpu.scan(x);
        x.write(new Float32Array(x.length).fill(i));
        gc();
        new Float32Array(x.length).fill(-1);
        await new Promise((resolve) => setTimeout(resolve));
      }
      console.log(new Set(await x.read()));`,
      { flags },
    );
    assert.equal(stdout + stderr, "Set(1) { 19 }\n");
  });
}

// A process that ends while the driver is being unloaded crashes, but only now and then.
testWith(DRIVERS.webgpu, "webgpu: the driver is unloaded before the process can end", async () => {
  const { stdout } = await runScript(
    `${IMPORT}
    const show = () => console.log(Deno.readTextFileSync("/proc/self/maps").includes("libvulkan_"));
    const device = await gpu.openDevice({ backend: "webgpu" });
    show();
    await device.close();
    show();
    await gpu.openDevice({ backend: "webgpu" });
    addEventListener("unload", show);`,
    { flags: ["-A"] },
  );
  assert.equal(stdout, "true\nfalse\nfalse\n");
});

testWith(DRIVERS.webgpu, "webgpu: the worker's thread ends before the process", async () => {
  const { stdout } = await runScript(
    `${IMPORT}
    const tasks = () => [...Deno.readDirSync("/proc/self/task")].map(({ name }) => +name);
    const isWorker = (id) => Deno.readTextFileSync("/proc/self/task/" + id + "/comm").startsWith("worker");
    const device = await gpu.openDevice({ backend: "webgpu" });
    const worker = tasks().sort((a, b) => a - b).find(isWorker);
    console.log(tasks().includes(worker));
    await device.close();
    addEventListener("unload", () => console.log(tasks().includes(worker)));
    Deno.exit();`,
    { flags: ["-A"] },
  );
  assert.equal(stdout, "true\nfalse\n");
});

testWith(DRIVERS.webgpu, "webgpu: a device closes under deno test --coverage", async () => {
  using dir = createTempDirectory({
    "a_test.ts": `${IMPORT}
      Deno.test("closes", async () => (await gpu.openDevice({ backend: "webgpu" })).close());`,
  });
  const test = ["test", "-A", "--no-check", "--coverage", "--coverage-raw-data-only", CONFIG_FLAG];
  const printed = await runForOutput("timeout", ["60", Deno.execPath(), ...test, "a_test.ts"], {
    cwd: dir.path,
  });
  assert.match(printed, /1 passed/);
});

testWith(ALL_DRIVERS, "a minified bundle runs alone, and WebGPU needs no permission", async () => {
  using dir = createTempDirectory({
    "main.ts": `${IMPORT}
      for (const info of await gpu.listDevices({ type: "cpu" })) {
        await using device = await gpu.openDevice(info);
        const x = await gpu.evaluate("x * 2", { x: device.vector(Int32Array.of(1, 2)) });
        const wgsl = "@compute @workgroup_size(1) fn idle() {}";
        const names = info.language === "wgsl" ? (await device.compile({ wgsl })).kernelNames : [];
        console.log(info.backend, ...await x.read(), ...names);
      }`,
  });
  const bundle = ["bundle", "--quiet", "--minify", CONFIG_FLAG, "-o", "out.js", "main.ts"];
  await runForOutput(Deno.execPath(), bundle, { cwd: dir.path });
  const { stdout } = await runCommand(Deno.execPath(), ["run", "--no-prompt", "out.js"], {
    cwd: dir.path,
  });
  assert.equal(stdout, "cpu 2 4\nwebgpu 2 4 idle\n");
});

Deno.test("importing loads no back end and no dependency", async () => {
  const entry = import.meta.resolve("./mod.ts");
  const { modules } = JSON.parse(
    await runForOutput(Deno.execPath(), ["info", "--json", CONFIG_FLAG, entry]),
  );
  const loaded = new Set([entry]);
  for (const specifier of loaded) {
    const { dependencies = [] } = modules.find((module) => module.specifier === specifier);
    for (const { code, isDynamic } of dependencies) {
      if (code && !isDynamic) loaded.add(code.specifier);
    }
  }
  assert.ok(loaded.size > 5);
  assert.deepEqual(
    [...loaded].filter((url) => !/\/(gpu(\/driver|\/builtins)?|_internal)\/\w+\.ts$/.test(url)),
    [],
  );
});

Deno.test("results have their operands' types", () =>
  assertTypeChecks(`${IMPORT}
    const device = await gpu.openDevice((await gpu.listDevices())[0]);
    const x = device.vector(Float32Array.of(1)), zeros = device.vector(Float32Array, 1);
    const y = await gpu.evaluate("a * x + zeros", { a: 2, x, zeros });
    const data: Float32Array = await (await gpu.sort(y)).read();
    zeros.write(data);
    x.write(data);
    await gpu.dot(x, zeros);
    const annotated: gpu.Vector<Float32Array> = x;
    const read = await device.vector(Int32Array, 1).read();
    same<typeof read, Int32Array<ArrayBuffer>>(true);
    const size = { width: 1, height: 1 };
    let image = device.image({ ...size, format: "r8" });
    image = device.image({ ...size, data: new Uint8ClampedArray(4) });
    same<typeof image, gpu.Image>(true);
    same<ReturnType<gpu.Device["image"]>["format"], "rgba8" | "r8">(true);
    const hdr = device.image({ ...size, format: "r32float", data }), pixels = await hdr.read();
    same<typeof pixels, Float32Array<ArrayBuffer>>(true);
    const launch = (await device.compile({ options: "-w", constants: { a: 1 } })).kernel("f").global(1);
    await launch.run({ x, hdr, s: device.sampler(), n: gpu.u64(1n) });
    await launch.run(image, gpu.scratch(Float32Array, 4), gpu.bytesOf(data), gpu.f32(1));
    // @ts-expect-error: a float image takes floats
    hdr.write(new Uint8Array(4));
    // @ts-expect-error: a number needs its type
    await launch.run({ x, factor: 2 });
    // @ts-expect-error: bytes have no sum
    await gpu.sum(device.vector(Uint8Array, 1));
    // @ts-expect-error: another type
    x.write(Int32Array.of(1));
    // @ts-expect-error: two types
    await gpu.dot(x, device.vector(Int32Array, 1));`));
