import { type Device, matmul, openDevice } from "@plinth/std/gpu";
import { isSelected, OURS } from "../_harness.ts";
import { onDevice, race, randomFloats, startPython, timed } from "./peers.ts";
import { rawWebGpu } from "./raw_webgpu.ts";

function product(device: Device, n: number) {
  const a = randomFloats(n * n, 1), b = randomFloats(n * n, 2);
  const x = device.vector(a), y = device.vector(b);
  return { a, b, multiply: () => matmul(x, y, { m: n, k: n, n }) };
}

async function againstClBlast(name: string, n: number): Promise<void> {
  if (!isSelected(name)) return;
  await using device = await openDevice({ backend: "opencl" });
  await using python = startPython(device);
  const { a, b, multiply } = product(device, n);
  await race(
    name,
    { [OURS]: onDevice(device, multiply), "CLBlast": python.contender("matmul", n, { a, b }) },
    { tolerance: 1e-5, runs: 7 },
  );
}

async function againstNaive(name: string, n: number): Promise<void> {
  if (!isSelected(name)) return;
  await using device = await openDevice({ backend: "webgpu" });
  await using cpu = await openDevice({ backend: "cpu" });
  const { a, b, multiply } = product(device, n);
  using naive = await rawWebGpu(
    `@group(0) @binding(0) var<storage, read_write> c: array<f32>;
    @group(0) @binding(1) var<storage> a: array<f32>;
    @group(0) @binding(2) var<storage> b: array<f32>;
    @compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
      var total = 0.0;
      for (var d = 0u; d < ${n}; d++) { total += a[id.y * ${n} + d] * b[d * ${n} + id.x]; }
      c[id.y * ${n} + id.x] = total;
    }`,
    [new Float32Array(n * n), a, b],
  );
  await race(
    name,
    {
      [OURS]: timed(async () => {
        using c = await multiply();
        return await c.read();
      }),
      "naive WGSL": timed(() => naive.run(1, n / 8, n / 8)),
      "plinth's CPU back end": onDevice(cpu, product(cpu, n).multiply),
    },
    { tolerance: 1e-5, runs: 3 },
  );
}

export async function compareMatmul(): Promise<void> {
  await againstClBlast("OpenCL matmul, 1024 square", 1024);
  await againstClBlast("OpenCL matmul, 1000 square", 1000);
  await againstNaive("WebGPU matmul, 512 square, with the read", 512);
}
