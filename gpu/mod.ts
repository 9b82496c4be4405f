/**
 * One compute interface on WebGPU, OpenCL and the CPU: vectors and images that live on a device,
 * your own kernels, and built-in operations that run on any machine.
 *
 * ```ts
 * import { evaluate, openDevice, sum } from "@plinth/std/gpu";
 * import assert from "node:assert/strict";
 *
 * await using device = await openDevice();
 * using x = device.vector(Float32Array.of(1, 2, 3));
 * using y = await evaluate("a * x + 1", { a: 2, x });
 * assert.deepEqual(await y.read(), Float32Array.of(3, 5, 7));
 * assert.equal(await sum(y), 15);
 * ```
 *
 * @module
 */
export { bytesOf, type ByValue, i64, u64 } from "./by_value.ts";
export type { Device } from "./device.ts";
export type { Backend, DeviceInfo, DeviceLimits, DeviceType, Language } from "./device_info.ts";
export {
  ExpressionError,
  GpuCompileError,
  GpuError,
  GpuUnavailableError,
  type UnavailableReason,
} from "./errors.ts";
export { evaluate } from "./evaluate.ts";
export type {
  FloatFormat,
  Image,
  ImageFormat,
  ImageOptions,
  PixelData,
  Sampler,
  SamplerOptions,
} from "./image.ts";
export type { Kernel, KernelArgument, KernelSource, Launch, Program } from "./kernel.ts";
export { type DeviceOptions, listDevices, openDevice } from "./open_device.ts";
export { dot, matmul, max, min, scan, sort, sum } from "./operations.ts";
export type { MatmulShape } from "./matmul_shape.ts";
export { f32, f64, i32, type Scalar, u32 } from "./scalar.ts";
export { type Scratch, scratch } from "./scratch.ts";
export type { ReadIntoOptions, ReadOptions, Vector, WriteOptions } from "./kernel.ts";
export type { ArrayOf, ElementArray, ElementArrayType, NumberArray } from "./arrays.ts";
