// The messages between a device and the server that calls WebGPU. The server's objects go by number.
import type { Memory } from "../driver/_interface.ts";
import type { ImageFormat } from "../image.ts";

export const TEXTURE_FORMATS: Record<ImageFormat, GPUTextureFormat> = {
  r8: "r8unorm",
  rgba8: "rgba8unorm",
  rgba8uint: "rgba8uint",
  r32float: "r32float",
  rgba16float: "rgba16float",
  rgba32float: "rgba32float",
};

export interface RemoteMemory extends Memory {
  readonly id: number;
}

export function getMemoryId(memory: Memory): number {
  return (memory as RemoteMemory).id;
}

/** The maximum size of a uniform that is passed by value. */
export const MAX_VALUE_BYTES = 4096;

export type LayoutEntry = Pick<
  GPUBindGroupLayoutEntry,
  "buffer" | "texture" | "storageTexture" | "sampler"
>;

export interface Slot {
  group: number;
  binding: number;
  entry: LayoutEntry;
}

export interface PipelineSpec {
  id: number;
  entryPoint: string;
  /** In the order of group. */
  slots: Slot[];
  constants?: Record<string, number>;
  /** Whether bindings include a buffer's padding, which a user's `arrayLength` must not count. */
  bindsPadding?: boolean;
}

export interface MemorySpec {
  bytes: number;
  image?: { width: number; height: number; format: GPUTextureFormat };
  mappable?: boolean;
}

/** A buffer's or texture's number, the 32-bit words of a uniform, or a sampler's `filter/address`. */
export type Binding = number | number[] | string;

/** `allocate` with the number of a recycled buffer takes that back, or makes it anew. */
export type Command =
  | [op: "allocate", id: number, spec: MemorySpec]
  | [op: "recycle", id: number]
  | [op: "release", id: number]
  | [op: "clear", id: number]
  | [op: "write", id: number, data: ArrayBuffer, offset: number]
  | [op: "launch", pipeline: number, x: number, y: number, z: number, ...bindings: Binding[]];

export interface Failure {
  code: string;
  message: string;
}

export interface Adapter {
  vendor: string;
  name: string;
  software: boolean;
  features: string[];
  limits: Record<string, number>;
}

export interface CompileFailure {
  log: string;
  line?: number;
  column?: number;
}

/** The calls that have an answer. */
export interface Calls {
  adapters(): Promise<Adapter[]>;
  open(adapter: number): Promise<void>;
  compile(code: string, pipelines: PipelineSpec[]): Promise<CompileFailure | undefined>;
  /** Starts the work so far, without waiting for it. */
  submit(): void;
  read(id: number, offset: number, bytes: number): Promise<ArrayBuffer>;
  finish(): Promise<void>;
  /**
   * Like `finish`, for a caller that blocks: it changes the shared state from 0 to 1 when the device
   * is idle, and then blocks until the caller changes it again.
   */
  drain(state: Int32Array): Promise<void>;
  close(): Promise<void>;
  /** Lets the worker end, when its work is done. */
  leave(): void;
}

export interface Request {
  id: number;
  /** What comes before the call. */
  commands: Command[];
  call: keyof Calls;
  args: unknown[];
}

/** The server's end of a channel, in the shape of a worker's port. */
export interface Port {
  on(event: "message", listener: (request: Request) => void): void;
  postMessage(reply: Reply, transfers?: ArrayBuffer[]): void;
  unref(): void;
}

/** The device's end. A request to a server that is gone gets a reply with an error. */
export interface Channel {
  request(request: Omit<Request, "id">, transfers: ArrayBuffer[]): Promise<Reply>;
  close(): Promise<void>;
}

export interface Reply {
  id: number;
  value?: unknown;
  error?: Failure;
}
