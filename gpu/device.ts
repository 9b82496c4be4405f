import type { DeviceInfo } from "./device_info.ts";
import type { Image, ImageFormat, ImageOptions, Sampler, SamplerOptions } from "./image.ts";
import type { KernelSource, Program } from "./kernel.ts";
import type { Vector } from "./kernel.ts";
import type { ArrayOf, ElementArray, ElementArrayType } from "./arrays.ts";

/** An open device. Its work happens in the order of the calls, awaited or not. */
export interface Device extends AsyncDisposable {
  /** Its entry in `listDevices`. */
  readonly info: DeviceInfo;
  /** Makes a vector that holds a copy of `data`. */
  vector<T extends ElementArray>(data: T): Vector<ArrayOf<T>>;
  /** Makes a vector of zeros. */
  vector<T extends ElementArray>(type: ElementArrayType<T>, length: number): Vector<ArrayOf<T>>;
  /** Makes a 2D image of any format. */
  image<F extends ImageFormat>(
    options: ImageOptions<F> & { format: F },
  ): Image<F extends "rgba8" | "r8" ? "rgba8" | "r8" : F>;
  /** Makes a 2D image of bytes. */
  image(options: ImageOptions): Image;
  /** Makes a sampler, through which a kernel reads images. */
  sampler(options?: SamplerOptions): Sampler;
  /** Compiles the source in the device's language, or rejects with a `GpuCompileError`. */
  compile(source: KernelSource): Promise<Program>;
  /** Waits for all work so far. */
  finish(): Promise<void>;
  /** Waits for all work, pending reads too, and frees everything on the device. */
  close(): Promise<void>;
}
