import { Mutex } from "../../_internal/mutex.ts";
import { getAddress } from "../../_internal/runtime/ffi.ts";
import type { Memory } from "../driver/_interface.ts";
import type { Numeric } from "../driver/_elements.ts";
import { GpuCompileError } from "../errors.ts";
import {
  allocateFixed,
  createObject,
  createSizeArray,
  type Handle,
  type OpenCl,
  Properties,
} from "./_library.ts";
import { BUILD_PROGRAM_FAILURE, checkStatus, INVALID_BUILD_OPTIONS } from "./_status.ts";

export interface Context {
  readonly cl: OpenCl;
  readonly device: Handle;
  readonly context: Handle;
  /** Work items along the first dimension of a workgroup. */
  readonly maxItems: number;
}

export interface ClMemory extends Memory {
  /** The handle, as `clSetKernelArg` takes it. */
  readonly cell: BigUint64Array<ArrayBuffer>;
  /** Why it does not hold what was written to it. */
  failure?: unknown;
}

export function getHandle(memory: Memory): Handle {
  const { cell, failure } = memory as ClMemory;
  if (failure) throw failure;
  return cell[0]!;
}

const PROGRAM_BUILD_LOG = 0x1183;
const KERNEL = { name: 0x1190, maxLocal: 0x11b0, fixedLocal: 0x11b1, localBytes: 0x11b2 };

const scalars = allocateFixed(8);
const CELLS = {
  f32: new Float32Array(scalars),
  f64: new Float64Array(scalars),
  i32: new Int32Array(scalars),
  u32: new Uint32Array(scalars),
};
const globalSizes = createSizeArray(0, 0, 0);
const localSizes = createSizeArray(0, 0, 0);

export class ClKernel {
  readonly handle: Handle;
  readonly name: string;
  readonly maxLocal: number;
  readonly fixedLocal: number[] | undefined;
  readonly localBytes: number;
  readonly #cl: OpenCl;
  /** OpenCL keeps a kernel's arguments, so only those that change are set. */
  readonly #current: (Memory | number | undefined)[] = [];

  constructor({ cl, device }: Context, handle: Handle) {
    this.#cl = cl;
    this.handle = handle;
    const action = "describe the kernel";
    const kernel = new Properties(action, (...rest) => cl.clGetKernelInfo(handle, ...rest));
    const group = new Properties(
      action,
      (...rest) => cl.clGetKernelWorkGroupInfo(handle, device, ...rest),
    );
    const fixedLocal = group.numbers(KERNEL.fixedLocal);
    this.name = kernel.text(KERNEL.name);
    this.maxLocal = group.number(KERNEL.maxLocal);
    this.fixedLocal = fixedLocal[0] ? fixedLocal : undefined;
    this.localBytes = group.number(KERNEL.localBytes);
  }

  setMemory(index: number, memory: Memory): void {
    const { cell, failure } = memory as ClMemory;
    if (failure) throw failure;
    if (this.#current[index] !== memory) this.#set(index, memory, 8n, cell);
  }

  setBytes(index: number, data: ArrayBufferView): void {
    this.#set(index, undefined, BigInt(data.byteLength), data as BufferSource);
  }

  setLocal(index: number, bytes: number): void {
    this.#set(index, undefined, BigInt(bytes), null);
  }

  setNumber(index: number, value: number, type: Numeric): void {
    if (Object.is(this.#current[index], value)) return;
    CELLS[type][0] = value;
    this.#set(index, value, type === "f64" ? 8n : 4n, CELLS[type]);
  }

  /** Gives the status. */
  enqueue(queue: Handle, global: readonly number[], local?: readonly number[]): number {
    for (let axis = 0; axis < global.length; axis++) {
      globalSizes[axis] = BigInt(global[axis]!);
      if (local) localSizes[axis] = BigInt(local[axis]!);
    }
    return this.#cl.clEnqueueNDRangeKernel(
      queue,
      this.handle,
      global.length,
      null,
      globalSizes,
      local ? localSizes : null,
      0,
      null,
      null,
    );
  }

  #set(
    index: number,
    value: Memory | number | undefined,
    size: bigint,
    cell: BufferSource | null,
  ): void {
    const status = this.#cl.clSetKernelArg(this.handle, index, size, cell);
    if (status !== 0) checkStatus(status, `set argument ${index} of the kernel`);
    this.#current[index] = value;
  }
}

export interface ClProgram {
  readonly kernels: ClKernel[];
  release(): void;
}

function toCString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

/** Compilers write a position as `file:3:5`, and some as `line 3`. */
function createCompileError(log: string, options: string): GpuCompileError {
  // PoCL names a temporary file, which means nothing to the user.
  const cleanLog = log.replace(/\S*[/\\]\S+\.cl(?=:\d)/g, "source");
  const first = cleanLog.split("\n").find((line) => /^(?!warning).*\berror\b/i.test(line)) ?? "";
  const [, line, column] = /:(\d+):(\d+)/.exec(first) ?? /\bline (\d+)/.exec(first) ?? [];
  // With no position in the source, the options may be the cause.
  if (!line) return new GpuCompileError(`${cleanLog} (with the build options ${options})`);
  return new GpuCompileError(cleanLog, Number(line), Number(column) || undefined);
}

/** Compilers keep global state, and not all of them allow concurrent builds. */
const buildMutex = new Mutex();

export function buildProgram(target: Context, source: string, options: string): Promise<ClProgram> {
  return buildMutex.runExclusive(() => buildNow(target, source, options));
}

async function buildNow(
  target: Context,
  source: string,
  options: string,
): Promise<ClProgram> {
  const { cl, device, context } = target;
  const action = "compile";
  // One buffer, which the use of `text` below keeps alive for the compiler's thread.
  const text = toCString(`${source}\0${options}`);
  const flags = text.subarray(text.length - toCString(options).length);
  const devices = createSizeArray(device);
  const address = createSizeArray(getAddress(text));
  const program = createObject(
    action,
    (status) => cl.clCreateProgramWithSource(context, 1, address, null, status),
  );
  try {
    const status = await cl.clBuildProgram(program, 1, devices, flags, null, null);
    if (status === BUILD_PROGRAM_FAILURE) {
      const build = new Properties(
        action,
        (...rest) => cl.clGetProgramBuildInfo(program, devices[0]!, ...rest),
      );
      throw createCompileError(build.text(PROGRAM_BUILD_LOG), options);
    }
    if (status === INVALID_BUILD_OPTIONS) {
      throw new GpuCompileError(`the driver rejects the build options ${options}`);
    }
    checkStatus(status, action);
    // A kernel takes several characters, so this capacity suffices.
    const handles = new BigUint64Array(allocateFixed(8 * (text.length + 1024)));
    const count = new Uint32Array(allocateFixed(4));
    checkStatus(cl.clCreateKernelsInProgram(program, handles.length, handles, count), action);
    const kernels = Array.from(
      handles.subarray(0, count[0]),
      (handle) => new ClKernel(target, handle),
    );
    return {
      kernels,
      release(): void {
        for (const { handle } of kernels) cl.clReleaseKernel(handle);
        cl.clReleaseProgram(program);
      },
    };
  } catch (error) {
    cl.clReleaseProgram(program);
    throw error;
  }
}
