// The built-in operations on a real GPU, beside PyTorch and CuPy where `python3` has them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import * as gpu from "@plinth/std/gpu";
import { createTempDirectory } from "../../_testing/files.ts";
import { isSelected, median, OURS, report } from "../_harness.ts";
import { randomFloats } from "./peers.ts";

const LENGTH = 2 ** 26;
const ROUNDS = 7;
/** A prime, so that the compared elements cover all rows and columns. */
const SAMPLE_STRIDE = 997;

type Inputs = Record<"x" | "y", Float32Array<ArrayBuffer>> & { keys: Int32Array<ArrayBuffer> };
type Result = number | gpu.NumberArray | gpu.Vector<gpu.NumberArray> | void;
/** The calls of a batch end with one wait. */
type Row = [job: string, sizes: number[], batchSize: number];

const ROWS: Row[] = [
  ["axpy", [LENGTH], 100],
  ["axpy", [1024], 1000],
  ["sine", [LENGTH], 100],
  ["sum", [LENGTH], 20],
  ["sum", [1024], 20],
  ["dot", [LENGTH], 20],
  ["scan", [LENGTH], 100],
  ["scan", [1_000_003], 100],
  ["sort", [LENGTH], 10],
  ["sort", [2 ** 20], 100],
  ["matmul", [256, 256, 256], 100],
  ["matmul", [1024, 1024, 1024], 100],
  ["matmul", [1000, 999, 1001], 100],
  ["matmul", [4096, 4096, 4096], 10],
  ["matmul", [8192, 8192, 8192], 2],
  ["matmul", [3001, 517, 2203], 100],
  ["matmul", [100_000, 384, 1], 100],
  ["matmul", [1, 4096, 4096], 100],
  ["matmul", [16, 4096, 4096], 100],
  ["matmul", [64, 100_000, 64], 100],
  ["upload", [LENGTH], 1],
  ["download", [LENGTH], 1],
  ["download into", [LENGTH], 1],
];

function prepareJob(
  device: gpu.Device,
  inputs: Inputs,
  [job, sizes]: Row,
  stack: DisposableStack,
): () => Result | Promise<Result> {
  const [m = 0, k = 1, n = m] = sizes;
  const x = stack.use(device.vector(inputs.x.subarray(0, m * k)));
  const y = stack.use(device.vector(inputs.y.subarray(0, k * n)));
  const keys = stack.use(device.vector(inputs.keys.subarray(0, m)));
  const into = new Float32Array(job === "download into" ? m : 0);
  const jobs: Record<string, () => Result | Promise<Result>> = {
    "axpy": () => gpu.evaluate("a * x + y", { a: 2, x, y }),
    "sine": () => gpu.evaluate("a * x + sin(y)", { a: 2, x, y }),
    "sum": () => gpu.sum(x),
    "dot": () => gpu.dot(x, y),
    "scan": () => gpu.scan(keys),
    "sort": () => gpu.sort(keys),
    "matmul": () => gpu.matmul(x, y, { m, k, n }),
    "upload": () => x.write(inputs.x),
    "download": () => x.read(),
    "download into": () => x.read({ into }),
  };
  return jobs[job]!;
}

function isVector(result: Result): result is gpu.Vector<gpu.NumberArray> {
  return typeof result === "object" && "read" in result;
}

async function assertAgrees(result: Result, expected: number[], name: string): Promise<void> {
  if (result === undefined) return;
  const actual = isVector(result)
    ? await result.read()
    : typeof result === "number"
    ? [result]
    : result;
  const tolerance = actual instanceof Int32Array ? 0 : 1e-5;
  for (const [index, value] of expected.entries()) {
    const error = Math.abs(actual[index * SAMPLE_STRIDE]! - value);
    assert.ok(error <= tolerance * Math.max(1, Math.abs(value)), `${name}: off by ${error}`);
  }
  if (isVector(result)) result.close();
}

/** Returns `undefined` if `python3` lacks PyTorch, CuPy or a CUDA device. */
async function startPeer(inputs: Inputs, stack: AsyncDisposableStack) {
  const directory = stack.use(createTempDirectory());
  for (const [name, data] of Object.entries(inputs)) {
    Deno.writeFileSync(directory.join(name), new Uint8Array(data.buffer));
  }
  const args = [join(import.meta.dirname!, "torch_peer.py"), directory.path];
  const child = stack.use(
    new Deno.Command("python3", { args, stdin: "piped", stdout: "piped" }).spawn(),
  );
  const writer = child.stdin.getWriter();
  const replies = createInterface(Readable.from(child.stdout))[Symbol.asyncIterator]();
  const greeting = await replies.next();
  if (greeting.done) return undefined;
  console.log(`PyTorch and CuPy use ${JSON.parse(greeting.value)}`);
  return async (
    [job, sizes, batchSize]: Row,
    stride?: number,
  ): Promise<{ ms: number; sample: number[] }> => {
    await writer.write(
      new TextEncoder().encode(`${JSON.stringify({ job, sizes, batchSize, stride })}\n`),
    );
    return JSON.parse((await replies.next()).value);
  };
}

export async function compareOnGpu(): Promise<void> {
  const getName = ([job, sizes]: Row): string => `GPU ${job}, ${sizes.join(" × ")}`;
  const rows = ROWS.filter((row) => isSelected(getName(row)));
  if (rows.length === 0) return;
  const infos = await gpu.listDevices({ type: "gpu" });
  if (infos.length === 0) return console.log("There is no GPU, so its rows are left out.");
  await using stack = new AsyncDisposableStack();
  const devices: Record<string, gpu.Device> = {};
  for (const [index, info] of infos.entries()) {
    const name = index === 0 ? OURS : `${OURS} on ${info.id}`;
    console.log(`${name} uses ${info.name}, through ${info.backend} ${info.driverVersion}`);
    devices[name] = stack.use(await gpu.openDevice(info));
  }
  const x = randomFloats(LENGTH, 1);
  const y = randomFloats(LENGTH, 2);
  const inputs = {
    x,
    y,
    keys: new Int32Array(LENGTH).map((_, i) => x[i]! * 2 ** 32 + y[i]! * 256),
  };
  const runPeer = await startPeer(inputs, stack);
  for (const row of rows) {
    const [job, , batchSize] = row;
    using vectors = new DisposableStack();
    const expected = (await runPeer?.(row, SAMPLE_STRIDE))?.sample ?? [];
    const contenders: Record<string, () => Promise<number>> = {};
    for (const [name, device] of Object.entries(devices)) {
      const run = prepareJob(device, inputs, row, vectors);
      await assertAgrees(await run(), expected, `${getName(row)}, ${name}`);
      contenders[name] = async () => {
        const start = performance.now();
        for (let call = 0; call < batchSize; call++) {
          const result = await run();
          if (isVector(result)) result.close();
        }
        await device.finish();
        return (performance.now() - start) / batchSize;
      };
    }
    if (runPeer) {
      contenders[job === "sort" ? "CuPy" : "PyTorch"] = async () => (await runPeer(row)).ms;
    }
    const medians: Record<string, number> = {};
    // One contender at a time, since a GPU takes time to switch between processes and contexts.
    for (const [name, timeBatch] of Object.entries(contenders)) {
      const times: number[] = [];
      for (let round = 0; round < ROUNDS; round++) times.push(await timeBatch());
      medians[name] = median(times);
    }
    report(getName(row), medians);
  }
}

if (import.meta.main) await compareOnGpu();
