// The shared tests again, on drivers that are stricter than PoCL and lavapipe. A driver is chosen
// by variables that it reads as it loads, so each gets a process.
import assert from "node:assert/strict";
import { createTempDirectory } from "../_testing/files.ts";
import { OCLGRIND } from "../_testing/gpu.ts";
import { CONFIG_FLAG, runCommand, runScript } from "../_testing/process.ts";
import { requireSystemFile, testWith } from "../_testing/requirements.ts";

const SWIFTSHADER = "/usr/lib/chromium/vk_swiftshader_icd.json";
const RUSTICL = "/etc/OpenCL/vendors/rusticl.icd";
const SHARED = ["arguments", "device", "evaluate", "kernel", "operations"];

/** What the `oclgrind` command would set. It only reports what it finds, on standard error. */
const CHECKING = {
  PLINTH_OPENCL_PATH: OCLGRIND,
  OCLGRIND_DATA_RACES: "1",
  OCLGRIND_CHECK_API: "1",
};

const STRICT = [
  {
    name: "SwiftShader",
    backend: "webgpu",
    needs: requireSystemFile(SWIFTSHADER, "chromium"),
    env: { VK_ICD_FILENAMES: SWIFTSHADER },
    shows: /SwiftShader/,
  },
  {
    name: "Rusticl, as a GPU",
    backend: "opencl",
    needs: requireSystemFile(RUSTICL, "mesa-opencl-icd"),
    env: {
      OCL_ICD_VENDORS: RUSTICL,
      RUSTICL_ENABLE: "llvmpipe",
      RUSTICL_DEVICE_TYPE: "gpu",
    },
    shows: /"gpu","name":"llvmpipe/,
  },
  {
    name: "Oclgrind, with a GPU's kernels and the race detector",
    backend: "opencl",
    needs: requireSystemFile(OCLGRIND, "oclgrind"),
    env: CHECKING,
    shows: /Oclgrind/,
  },
  {
    name: "Oclgrind, with 32 work items a group and 1 KB of local memory",
    backend: "opencl",
    needs: requireSystemFile(OCLGRIND, "oclgrind"),
    env: {
      ...CHECKING,
      OCLGRIND_MAX_WGSIZE: "32",
      OCLGRIND_LOCAL_MEM_SIZE: "1024",
    },
    shows: /"maxWorkgroupSize":32,"maxLocalBytes":1024/,
    files: ["evaluate", "operations"],
  },
];

/** Oclgrind's reports of errors in kernels and in calls. Some tests give it source that must fail. */
const findings = (stderr) =>
  stderr.match(/^.*(?:\n\t.*)+/gm)?.filter((text) => !text.includes("clBuildProgram")) ?? [];

for (const { name, backend, needs, env, shows, files = SHARED } of STRICT) {
  testWith([needs], `the shared tests pass on ${name}`, async () => {
    const listed = await runScript(
      `import { listDevices } from "@plinth/std/gpu";
      console.log(JSON.stringify((await listDevices({ backend: "${backend}" }))[0]));`,
      { flags: ["-A"], env },
    );
    assert.match(listed.stdout, shows);
    const paths = files.map((file) => `${import.meta.dirname}/${file}_test.ts`);
    const test = ["test", "-A", "--no-check", CONFIG_FLAG, "--filter", `/^${backend}: /`, ...paths];
    const { code, stdout, stderr } = await runCommand(Deno.execPath(), test, { env });
    assert.equal(code, 0, stdout + stderr);
    assert.match(stdout, /^ok \| [1-9]\d* passed/m);
    assert.deepEqual(findings(stderr).slice(0, 3), []);
  });
}

testWith([requireSystemFile(OCLGRIND, "oclgrind")], "Oclgrind's findings are seen", async () => {
  using dir = createTempDirectory({
    "a_test.ts": `import { openDevice } from "@plinth/std/gpu";
      Deno.test("faults", async () => {
        await using device = await openDevice({ backend: "opencl" });
        const opencl = "__kernel void f(__global int* x) { x[0] = get_global_id(0); x[99] = 1; }";
        const x = device.vector(Int32Array, 4);
        await x.map((await device.compile({ opencl })).kernel("f"));
        try {
          x.session.driver.write(x.memory, new Uint8Array(4), 4096);
        } catch {}
      });`,
  });
  const test = ["test", "-A", "--no-check", CONFIG_FLAG, dir.join("a_test.ts")];
  const found = findings((await runCommand(Deno.execPath(), test, { env: CHECKING })).stderr)
    .join();
  for (const finding of [/data race/, /Invalid write/, /clEnqueue(Copy|Write)Buffer/]) {
    assert.match(found, finding);
  }
});
