// Vectors and kernels share a file, since each takes the other.
import type { ArrayOf, ElementArray } from "./arrays.ts";
import type { ByValue } from "./by_value.ts";
import type { Image, ImageFormat, Sampler } from "./image.ts";
import type { Scalar } from "./scalar.ts";
import type { Scratch } from "./scratch.ts";

/** The part of a vector to read, in elements. */
export interface ReadOptions {
  /** Default: 0. */
  start?: number;
  /** Default: up to the end. */
  length?: number;
}

/** An array to read into, in place of a new one. */
export interface ReadIntoOptions<T extends ElementArray> extends ReadOptions {
  /**
   * Receives the elements, and must have exactly their type and count. Do not use or transfer it
   * until the read settles.
   */
  into: T;
}

/** Where in a vector to write. */
export interface WriteOptions {
  /** The first element to replace. Default: the data replaces all, and has the vector's length. */
  start?: number;
}

/** A typed array in a device's memory. */
export interface Vector<T extends ElementArray = ElementArray> extends Disposable {
  /** The number of elements. */
  readonly length: number;
  /** The type of each. */
  readonly type: "f32" | "f64" | "i32" | "u32" | "u8";
  /** Replaces the contents, or a part, with a copy of an array of the same type. */
  write(data: T, options?: WriteOptions): void;
  /** Waits for the work before it, and fills and returns `into`. */
  read<Target extends ArrayOf<T>>(options: ReadIntoOptions<Target>): Promise<Target>;
  /** Waits for the work before it, and gives a copy that the caller owns. */
  read(options?: ReadOptions): Promise<ArrayOf<T, ArrayBuffer>>;
  /** Runs a kernel with one work item an element, and this vector as its first argument. */
  map(kernel: Kernel, ...rest: KernelArgument[]): Promise<void>;
  /** Frees the memory, once the work that uses it is done. */
  close(): void;
}

/** One program in either language or both. A device compiles the one that it knows. */
export interface KernelSource {
  /** WGSL, whose arguments are its bindings, in the order of `@group` and `@binding`. */
  wgsl?: string;
  /** OpenCL C. */
  opencl?: string;
  /** OpenCL's build options, such as `"-D N=4"`. WebGPU ignores them. */
  options?: string;
  /** The values of WGSL's `override` declarations, by name or `@id`. OpenCL ignores them. */
  constants?: Readonly<Record<string, number | boolean>>;
}

/** All that a kernel can take. */
export type KernelArgument = Vector | Scalar | Image<ImageFormat> | Sampler | ByValue | Scratch;

/** Compiled source. */
export interface Program extends Disposable {
  /** The names of its kernels. */
  readonly kernelNames: readonly string[];
  /** The kernel of that name. */
  kernel(name: string): Kernel;
  /** Frees the program and its kernels, once the work that uses them is done. */
  close(): void;
}

/** One entry point of a program. */
export interface Kernel {
  /** Its name in the source. */
  readonly name: string;
  /** Sets the number of work items, in 1 to 3 dimensions. */
  global(x: number, y?: number, z?: number): Launch;
}

/** A kernel with its sizes. It can run any number of times. */
export interface Launch {
  /** Sets the size of a workgroup. Default: the one in the source, else the driver's choice. */
  local(x: number, y?: number, z?: number): Launch;
  /** Runs with arguments by their names in the source. Unused bindings may be left out. */
  run(args: Readonly<Record<string, KernelArgument>>): Promise<void>;
  /** Checks the sizes and arguments, and settles once the work is accepted, in order. */
  run(...args: KernelArgument[]): Promise<void>;
}
