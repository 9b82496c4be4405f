import assert from "node:assert/strict";
import { join } from "node:path";
import { decode } from "fast-png";
import { createTempDirectory } from "../../_testing/files.ts";
import { ALL_DRIVERS } from "../../_testing/gpu.ts";
import { getDenoArguments, runCommand } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import { plinth } from "../mod.ts";

testWith(ALL_DRIVERS, "gpu devices describes each device", async () => {
  const { stdout } = await plinth.run(["gpu", "devices"]);
  assert.match(stdout, /^opencl:\d+ .*\n( .*\n)* +kernels +OpenCL C/m);
  assert.match(stdout, /^webgpu:0 .*\n( .*\n)* +kernels +WGSL/m);
  const json = await plinth.run(["gpu", "devices", "--json", "--backend", "cpu"]);
  assert.deepEqual(JSON.parse(json.stdout).map(({ id }) => id), ["cpu:0"]);
  const none = await plinth.run(["gpu", "devices", "--backend", "cpu", "--type", "gpu"]);
  assert.equal(none.stdout, "No device matches\n");
});

testWith(ALL_DRIVERS, "both back ends draw the same fractals", async () => {
  using dir = createTempDirectory();
  const width = 123;
  const height = 90;
  // A pixel that is in the set or a hole, and one that has colour.
  const probes = {
    mandelbrot: [[80, 45], [5, 45]],
    julia: [[], [5, 5]],
    sierpinski: [[61, 58], [15, 85]],
  };
  const images = [];
  for (const [kind, [dark, bright]] of Object.entries(probes)) {
    const draw = async (backend) => {
      const out = dir.join(`${backend}.png`);
      const size = [`--width=${width}`, `--height=${height}`];
      const { stderr } = await plinth.run([
        "gpu",
        "fractal",
        kind,
        "-o",
        out,
        ...size,
        "--backend",
        backend,
      ]);
      assert.equal(stderr, "");
      const png = decode(await Deno.readFile(out));
      assert.deepEqual([png.width, png.height], [width, height]);
      return png.data;
    };
    const a = await draw("webgpu");
    const b = await draw("opencl");
    const difference = a.reduce((total, value, i) => total + Math.abs(value - b[i]), 0) / a.length;
    assert.ok(difference < 1, `${kind} differs by ${difference}`);
    const pixel = ([x, y]) => [...a.subarray((y * width + x) * 4).subarray(0, 4)];
    if (dark.length > 0) assert.deepEqual(pixel(dark), [5, 5, 15, 255]);
    assert.ok(pixel(bright)[2] > 20, `${kind}: ${pixel(bright)}`);
    images.push(a.join());
  }
  assert.equal(new Set(images).size, 3);
});

testWith(ALL_DRIVERS, "gpu fractal falls back to WebGPU, and says when nothing draws", async () => {
  using dir = createTempDirectory();
  const tool = getDenoArguments(join(import.meta.dirname, "../mod.ts"), ["-RWE"]);
  const args = [
    ...tool,
    "gpu",
    "fractal",
    "julia",
    "--width=8",
    "--height=8",
    "-o",
    dir.join("a.png"),
  ];
  const drawn = await runCommand(Deno.execPath(), args);
  assert.deepEqual([drawn.code, drawn.stderr], [0, ""]);
  const env = { VK_ICD_FILENAMES: "/nonexistent", DENO_WEBGPU_BACKEND: "vulkan" };
  assert.match((await runCommand(Deno.execPath(), args, { env })).stderr, /no device runs kernels/);
  const huge = await plinth.run([
    "gpu",
    "fractal",
    "julia",
    "-o",
    dir.join("b.png"),
    "--width=99999",
  ]);
  assert.deepEqual([huge.code, /from 1 to 8192/.test(huge.stderr)], [2, true]);
});
