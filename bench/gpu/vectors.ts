import { type Device, evaluate, openDevice, scan, sort, sum } from "@plinth/std/gpu";
import { isSelected, OURS } from "../_harness.ts";
import { type Contender, onDevice, race, randomFloats, startPython, timed } from "./peers.ts";

const LENGTH = 2 ** 24;

function sine(z: Float32Array, a: number, x: Float32Array, y: Float32Array): Float32Array {
  for (let i = 0; i < z.length; i++) z[i] = a * x[i]! + Math.sin(y[i]!);
  return z;
}

function axpy(z: Float32Array, a: number, x: Float32Array, y: Float32Array): Float32Array {
  for (let i = 0; i < z.length; i++) z[i] = a * x[i]! + y[i]!;
  return z;
}

const ROWS = {
  sine: "evaluate a * x + sin(y)",
  axpy: "evaluate a * x + y",
  sum: "sum",
  scan: "scan",
  sort: "sort",
} as const;
type Job = keyof typeof ROWS;

export async function compareVectors(): Promise<void> {
  const getName = (job: Job): string => `OpenCL ${ROWS[job]}, 2^24 elements`;
  const jobs = (Object.keys(ROWS) as Job[]).filter((job) => isSelected(getName(job)));
  if (jobs.length === 0) return;
  const x = randomFloats(LENGTH, 1), y = randomFloats(LENGTH, 2), z = new Float32Array(LENGTH);
  // PyOpenCL's radix sort takes unsigned keys.
  const keys = new Uint32Array(LENGTH).map((_, i) => x[i]! * 2 ** 32 + y[i]! * 256);

  function ours(device: Device): Record<Job, Contender> {
    const operands = { a: 2, x: device.vector(x), y: device.vector(y) };
    const unsorted = device.vector(keys);
    return {
      sine: onDevice(device, () => evaluate("a * x + sin(y)", operands)),
      axpy: onDevice(device, () => evaluate("a * x + y", operands)),
      sum: timed(async () => Float32Array.of(await sum(operands.x))),
      scan: onDevice(device, () => scan(operands.x)),
      sort: onDevice(device, () => sort(unsorted)),
    };
  }

  await using device = await openDevice({ backend: "opencl" });
  await using webgpu = await openDevice({ backend: "webgpu" });
  await using cpu = await openDevice({ backend: "cpu" });
  await using python = startPython(device);
  const [onOpenCl, onWebGpu, onCpu] = [ours(device), ours(webgpu), ours(cpu)];
  for (const job of jobs) {
    const loop = job === "sine" ? sine : job === "axpy" ? axpy : undefined;
    const inputs: Record<string, Float32Array | Uint32Array> = job === "sort" ? { keys } : { x, y };
    await race(
      getName(job),
      {
        [OURS]: onOpenCl[job],
        "PyOpenCL": python.contender(job, LENGTH, inputs),
        ...loop && { "JavaScript loop": timed(() => loop(z, 2, x, y)) },
        "plinth's CPU back end": onCpu[job],
        "plinth on WebGPU": onWebGpu[job],
      },
      { tolerance: job === "sort" ? 0 : 1e-4, runs: job === "sort" ? 3 : 5 },
    );
  }
}
