// Counts the launches and loads of the kernels for GPUs, which needs no GPU.
import assert from "node:assert/strict";
import { DRIVERS, openAsGpu, wrapOpenCl } from "../../_testing/gpu.ts";
import { testWith } from "../../_testing/requirements.ts";
import { dot, evaluate, matmul, scan, sort, sum } from "../mod.ts";

testWith(DRIVERS.opencl, "a sort of 2^20 keys takes 12 launches, and 24 for doubles", async () => {
  let launches = 0;
  const path = wrapOpenCl(() => ({ clEnqueueNDRangeKernel: () => (launches++, 0) }));
  await using device = await openAsGpu("opencl", path);
  for (const [Type, expected] of [[Float32Array, 12], [Float64Array, 24]]) {
    launches = 0;
    await sort(device.vector(Type, 2 ** 20));
    assert.equal(launches, expected);
  }
});

testWith(DRIVERS.opencl, "a reduction takes one launch, and a scan three", async () => {
  let launchCount = 0;
  const path = wrapOpenCl(() => ({ clEnqueueNDRangeKernel: () => (launchCount++, 0) }));
  await using device = await openAsGpu("opencl", path);
  using x = device.vector(Float32Array, 2 ** 24);
  await sum(x);
  assert.equal(launchCount, 1);
  await scan(x);
  assert.equal(launchCount, 4);
});

/** A GPU runs a warp of work items in lockstep, and serves its load in sectors of 32 bytes. */
const WARP_SIZE = 32;
const SECTOR_ELEMENTS = 8;
const TRACE_LENGTH = 2 ** 20;

/** Returns the kernel with each load recorded in `trace`: its site, work item, index and width. */
function addTracing(kernel) {
  let { body } = kernel;
  let siteCount = 0;
  const record = (index, width) =>
    `record((__global uint*)trace, ${siteCount++}, ${index}, ${width})`;
  for (const [name, type] of Object.entries(kernel.inputs)) {
    const width = type.endsWith("x4") ? 4 : 1;
    const load = new RegExp(`\\b${name}\\[([^\\]]+)\\]`, "g");
    body = body.replace(load, (_, index) => `${name}[${record(index, width)}]`);
  }
  const prelude = `${kernel.prelude ?? ""}
    uint record(__global uint* trace, uint site, uint index, uint width) {
      vstore4((uint4)(site, get_global_id(0), index, width), 1 + atomic_inc(trace), trace);
      return index;
    }`;
  return { ...kernel, body, prelude, inputs: { ...kernel.inputs, trace: "u32" } };
}

/** Returns the sectors that the loads of one launch need, over those that they touch. */
function computeLoadEfficiency(trace: Uint32Array): number {
  const iterations = new Map();
  const warpLoads = new Map();
  for (let offset = 4; offset <= 4 * trace[0]; offset += 4) {
    const [site, item, index, width] = trace.subarray(offset, offset + 4);
    const iteration = iterations.get(`${site} ${item}`) ?? 0;
    iterations.set(`${site} ${item}`, iteration + 1);
    const key = `${site} ${Math.floor(item / WARP_SIZE)} ${iteration}`;
    const elements = warpLoads.getOrInsertComputed(key, () => new Set());
    for (let i = 0; i < width; i++) elements.add(index * width + i);
  }
  let needed = 0;
  let touched = 0;
  for (const elements of warpLoads.values()) {
    needed += Math.ceil(elements.size / SECTOR_ELEMENTS);
    touched += new Set([...elements].map((index) => Math.floor(index / SECTOR_ELEMENTS))).size;
  }
  return needed / touched;
}

testWith(DRIVERS.opencl, "the loads of every launch coalesce", async () => {
  await using device = await openAsGpu("opencl");
  const x = device.vector(Uint32Array.from({ length: 128 * 128 }, (_, i) => i * 2654435761));
  const row = device.vector(Uint32Array, 128);
  const { driver } = x.session;
  const build = driver.build.bind(driver);
  let traces = [];
  let blank = [];
  driver.build = async (kernel) => {
    const launch = await build(addTracing(kernel));
    return Object.assign((items, buffers, numbers) => {
      const trace = blank.pop();
      traces.push(trace);
      launch(items, [...buffers, trace.memory], numbers);
    }, launch);
  };
  const operations = {
    evaluate: () => evaluate("x * 2", { x }),
    sum: () => sum(x),
    dot: () => dot(x, x),
    scan: () => scan(x),
    sort: () => sort(x),
    matmul: () => matmul(x, x, { m: 128, k: 128, n: 128 }),
    matrixVector: () => matmul(x, row, { m: 128, k: 128, n: 1 }),
    vectorMatrix: () => matmul(row, x, { m: 1, k: 128, n: 128 }),
  };
  for (const [name, run] of Object.entries(operations)) {
    traces = [];
    blank = Array.from({ length: 12 }, () => device.vector(Uint32Array, TRACE_LENGTH));
    await run();
    const efficiencies = await Promise.all(
      traces.map(async (trace) => computeLoadEfficiency(await trace.read())),
    );
    assert.deepEqual(new Set(efficiencies), new Set([1]), `${name}: ${efficiencies}`);
  }
});
