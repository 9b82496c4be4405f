// The CPU device against TensorFlow.js on WebAssembly, and OpenBLAS as the limit.
import * as gpu from "@plinth/std/gpu";
import * as tf from "@tensorflow/tfjs-core";
import { setThreadsCount } from "@tensorflow/tfjs-backend-wasm";
import { isSelected, OURS } from "../_harness.ts";
import { type Contender, onDevice, race, randomFloats, timed } from "./peers.ts";

const SIDE = 1024, LENGTH = 2 ** 24;
const ROWS = {
  matmul: `matmul, ${SIDE} square`,
  matrixVector: "matmul, 65536 × 256 × 1",
  vectorMatrix: "matmul, 1 × 4096 × 4096",
  sine: "a * x + sin(y), 2^24 elements",
  axpy: "a * x + y, 2^24 elements",
  sum: "sum, 2^24 elements",
  scan: "scan, 2^24 elements",
  sort: "sort, 2^24 elements",
};
type Job = keyof typeof ROWS;
type Inputs = Record<"a" | "b" | "x" | "y", Float32Array<ArrayBuffer>> & { keys: Uint32Array };

function plinth(device: gpu.Device, inputs: Inputs): Record<Job, Contender> {
  const [a, b, x, y] = [inputs.a, inputs.b, inputs.x, inputs.y].map((data) => device.vector(data));
  const keys = device.vector(inputs.keys), operands = { a: 2, x: x!, y: y! };
  const column = device.vector(inputs.y.subarray(0, 256));
  const row = device.vector(inputs.y.subarray(0, 4096));
  return {
    matmul: onDevice(device, () => gpu.matmul(a!, b!, { m: SIDE, k: SIDE, n: SIDE })),
    matrixVector: onDevice(device, () => gpu.matmul(x!, column, { m: 65536, k: 256, n: 1 })),
    vectorMatrix: onDevice(device, () => gpu.matmul(row, x!, { m: 1, k: 4096, n: 4096 })),
    sine: onDevice(device, () => gpu.evaluate("a * x + sin(y)", operands)),
    axpy: onDevice(device, () => gpu.evaluate("a * x + y", operands)),
    sum: timed(async () => Float32Array.of(await gpu.sum(x!))),
    scan: onDevice(device, () => gpu.scan(x!)),
    sort: onDevice(device, () => gpu.sort(keys)),
  };
}

/** It has no sort. */
async function tensorFlow(inputs: Inputs): Promise<Partial<Record<Job, Contender>>> {
  setThreadsCount(1);
  if (!await tf.setBackend("wasm")) throw new Error("TensorFlow.js has no WebAssembly back end");
  const [a, b] = [inputs.a, inputs.b].map((data) => tf.tensor2d(data, [SIDE, SIDE]));
  const x = tf.tensor1d(inputs.x), y = tf.tensor1d(inputs.y), two = tf.scalar(2);
  const column = tf.tensor2d(inputs.y.slice(0, 256), [256, 1]);
  const row = tf.tensor2d(inputs.y.slice(0, 4096), [1, 4096]);
  const contender = (work: () => tf.Tensor): Contender => async (keep) => {
    const start = performance.now();
    const tensor = tf.tidy(work), ms = performance.now() - start;
    const result = keep ? (await tensor.data()).slice().buffer : undefined;
    tensor.dispose();
    return { ms, result };
  };
  return {
    matmul: contender(() => tf.matMul(a!, b!)),
    matrixVector: contender(() => tf.matMul(tf.reshape(x, [65536, 256]), column)),
    vectorMatrix: contender(() => tf.matMul(row, tf.reshape(x, [4096, 4096]))),
    sine: contender(() => tf.add(tf.mul(two, x), tf.sin(y))),
    axpy: contender(() => tf.add(tf.mul(two, x), y)),
    sum: contender(() => tf.sum(x)),
    scan: contender(() => tf.cumsum(x)),
  };
}

function openBlas({ a, b }: Inputs, threads: number): Contender {
  const matrix = ["buffer", "i32"] as const;
  const { symbols } = Deno.dlopen("libopenblas.so.0", {
    openblas_set_num_threads: { parameters: ["i32"], result: "void" },
    cblas_sgemm: {
      parameters: [
        "i32",
        "i32",
        "i32",
        "i32",
        "i32",
        "i32",
        "f32",
        ...matrix,
        ...matrix,
        "f32",
        ...matrix,
      ],
      result: "void",
    },
  });
  const ROW_MAJOR = 101, AS_IS = 111, n = SIDE, c = new Float32Array(n * n);
  const multiply = timed(() => {
    symbols.openblas_set_num_threads(threads);
    symbols.cblas_sgemm(ROW_MAJOR, AS_IS, AS_IS, n, n, n, 1, a, n, b, n, 0, c, n);
    return c;
  });
  return async (keep) => {
    const run = await multiply(keep);
    // Its threads spin for a while, which would slow the next contender.
    await new Promise((resolve) => setTimeout(resolve, 200));
    return run;
  };
}

export async function compareCpu(): Promise<void> {
  const getName = (job: Job, threads: number): string =>
    `CPU ${ROWS[job]}, ${threads === 1 ? "1 thread" : `${threads} threads`}`;
  const rows = (Object.keys(ROWS) as Job[]).flatMap((job) => [[job, 1], [job, 2]] as const)
    .filter(([job, threads]) => isSelected(getName(job, threads)));
  if (rows.length === 0) return;
  const x = randomFloats(LENGTH, 1), y = randomFloats(LENGTH, 2);
  const keys = new Uint32Array(LENGTH).map((_, i) => x[i]! * 2 ** 32 + y[i]! * 256);
  const inputs = { a: x.slice(0, SIDE ** 2), b: y.slice(0, SIDE ** 2), x, y, keys };

  await using one = await gpu.openDevice({ backend: "cpu", threads: 1 });
  await using two = await gpu.openDevice({ backend: "cpu", threads: 2 });
  const tfjs = await tensorFlow(inputs);
  const ours = { 1: plinth(one, inputs), 2: plinth(two, inputs) };
  for (const [job, threads] of rows) {
    await race(
      getName(job, threads),
      {
        [OURS]: ours[threads][job],
        ...threads === 1 && tfjs[job] && { "tfjs-backend-wasm": tfjs[job] },
        ...job === "matmul" && { OpenBLAS: openBlas(inputs, threads) },
      },
      { tolerance: job === "sort" ? 0 : job === "sum" || job === "scan" ? 1e-3 : 1e-5, runs: 7 },
    );
  }
}
