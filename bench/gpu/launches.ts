import { type Device, f32, openDevice } from "@plinth/std/gpu";
import { isSelected, OURS } from "../_harness.ts";
import { type Contender, race, startPython, timed } from "./peers.ts";
import { rawWebGpu } from "./raw_webgpu.ts";

const COUNT = 1000;
const LENGTH = 256;
const SOURCE = {
  wgsl: `@group(0) @binding(0) var<storage, read_write> x: array<f32>;
    @group(0) @binding(1) var<uniform> step: f32;
    @compute @workgroup_size(64) fn add(@builtin(global_invocation_id) id: vec3u) {
      x[id.x] += step;
    }`,
  opencl: "__kernel void add(__global float* x, float step) { x[get_global_id(0)] += step; }",
};

async function ours(device: Device): Promise<Contender> {
  const add = (await device.compile(SOURCE)).kernel("add");
  return timed(async () => {
    using x = device.vector(Float32Array, LENGTH);
    for (let i = 0; i < COUNT; i++) await add.global(LENGTH).local(64).run(x, f32(1));
    return await x.read();
  });
}

export async function compareLaunches(): Promise<void> {
  const options = { tolerance: 0, runs: 41 };
  const [onWebGpu, onOpenCl] = ["WebGPU", "OpenCL"].map((on) => `${on}, 1,000 launches and a read`);
  if (isSelected(onWebGpu!)) {
    await using device = await openDevice({ backend: "webgpu" });
    using raw = await rawWebGpu(SOURCE.wgsl, [new Float32Array(LENGTH), Float32Array.of(1)]);
    await race(onWebGpu!, {
      [OURS]: await ours(device),
      "hand-written WebGPU": timed(() => raw.run(COUNT, LENGTH / 64, 1)),
    }, options);
  }
  if (isSelected(onOpenCl!)) {
    await using device = await openDevice({ backend: "opencl" });
    await using python = startPython(device);
    await race(onOpenCl!, {
      [OURS]: await ours(device),
      "PyOpenCL": python.contender("launches", COUNT),
    }, options);
  }
}
