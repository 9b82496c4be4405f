// What a back end implements. Its callers have checked everything, and call in the work's order.
import type { Element, Numeric } from "./_elements.ts";
import type { Formula } from "./_formula.ts";
import type { MatmulVariant } from "./_matmul_variant.ts";
import type { DeviceInfo } from "../device_info.ts";
import type { ImageFormat, Sampler } from "../image.ts";
import type { MatmulShape } from "../matmul_shape.ts";
import type { Scalar } from "../scalar.ts";
import type { ElementArray } from "../arrays.ts";

export interface ImageShape {
  readonly width: number;
  readonly height: number;
  readonly format: ImageFormat;
}

/** A buffer, or an image if it has a shape. Each back end adds its own handle. */
export interface Memory {
  readonly bytes: number;
  readonly shape?: ImageShape;
}

export type Sampling = Pick<Sampler, "filter" | "address" | "normalized">;

/** What a type takes when it is passed by value. */
export interface ValueLayout {
  /** Its bytes, and those without the padding at its end. */
  size: number;
  minSize: number;
  /** The typed array that matches all of its fields, if one does. */
  array?: string;
}

/** One argument of a user's kernel, as its source declares it. */
export type Parameter =
  & { name: string; declared: string; writes: boolean; unused?: boolean; byValue?: ValueLayout }
  & (
    | { kind: "vector"; elements?: readonly Element[]; minBytes: number; maxBytes?: number }
    | { kind: "image"; formats: readonly ImageFormat[] }
    | { kind: "scalar"; type: Numeric }
    | { kind: "value" }
    | { kind: "scratch"; element?: Element }
    // Whether the kernel uses it with integer coordinates, and on integer pixels.
    | { kind: "sampler"; wholePixels?: boolean; integers?: boolean }
    | { kind: "unsupported"; hint: string }
  );

export type Argument = Memory | Scalar | Uint8Array | Sampling | { localBytes: number };

export interface DriverKernel {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** How many a launch by position must pass. The others belong to the program's other kernels. */
  readonly required: number;
  /** The workgroup's size in three dimensions, if the source fixes it. */
  readonly fixedLocal?: readonly number[];
  readonly maxLocal: number;
  /** The local memory that its source declares. */
  readonly localBytes: number;
  /** An argument is absent only if its parameter is `unused`. */
  launch(args: Argument[], global: readonly number[], local?: readonly number[]): void;
}

export interface BuildSettings {
  readonly options: string;
  readonly constants: ReadonlyMap<string, number>;
}

export interface DriverProgram {
  readonly kernels: readonly DriverKernel[];
  release(): void;
}

export type Reduction = "sum" | "min" | "max" | "dot";

/** A compiled operation. Only those of `evaluate` are ever released before the device closes. */
export type Prepared<Args extends unknown[], Result = void> =
  & ((...args: Args) => Result)
  & { release?(): void };

/** Each compiles an operation, which then enqueues its work without waiting. No length is 0. */
export interface Operations {
  evaluate(
    formula: Formula,
  ): Promise<Prepared<[out: Memory, length: number, vectors: Memory[], numbers: number[]]>>;
  /** The operation gives a few partial results, for the caller to combine. */
  reduce(
    kind: Reduction,
    type: Numeric,
  ): Promise<Prepared<[inputs: Memory[], length: number], Promise<ElementArray>>>;
  scan(type: Numeric): Promise<Prepared<[out: Memory, x: Memory, length: number]>>;
  sort(type: Numeric): Promise<Prepared<[out: Memory, x: Memory, length: number]>>;
  matmul(
    type: Numeric,
    variant: MatmulVariant,
  ): Promise<Prepared<[out: Memory, a: Memory, b: Memory, shape: MatmulShape]>>;
}

export interface Allocator {
  /** The contents are arbitrary. */
  allocate(bytes: number, shape?: ImageShape): Memory;
  /** Work that is already enqueued may still use it. */
  release(memory: Memory): void;
}

export interface Driver extends Allocator {
  readonly info: DeviceInfo;
  /** Why the device can do no more, once that is known. */
  readonly lost?: Error;
  /** Pending while a command is on its way to the queue, and no other may overtake it. */
  readonly blocked?: Promise<void>;
  /** Marks a buffer as kept for reuse, which lets the driver free it if memory runs out. */
  markReusable?(memory: Memory): void;
  /** Returns the reusable buffer, or a new one if it was evicted. */
  reuse?(memory: Memory): Memory;
  /** Compiles a kernel that clears a buffer, where `clear` is unsafe for one of this size. */
  prepareClear?(memory: Memory): (() => Promise<Prepared<[memory: Memory]>>) | undefined;
  clear(memory: Memory): void;
  /** Has copied `data` when it returns. An image is written and read whole. */
  write(memory: Memory, data: Uint8Array, offset: number): void;
  read(memory: Memory, offset: number, bytes: number): Promise<ArrayBuffer>;
  /** Like `read`, into memory that the caller leaves alone until the promise settles. */
  readInto(memory: Memory, offset: number, target: Uint8Array): Promise<void>;
  /** Absent where the back end runs no source. */
  compile?(source: string, settings: BuildSettings): Promise<DriverProgram>;
  createOperations(scratch: Allocator): Operations;
  finish(): Promise<void>;
  /** Frees everything. No read or compilation is pending. */
  close(): Promise<void>;
}

/** A back end's devices. There is at least one: finding none throws `GpuUnavailableError`. */
export interface Discovery {
  readonly devices: readonly DeviceInfo[];
  open(info: DeviceInfo, options?: { threads?: number }): Promise<Driver>;
  /** Frees what looking took, unless an open device has taken it over. */
  close?(): Promise<void>;
}
