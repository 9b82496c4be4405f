// The OpenCL 1.2 calls that are used, and where their library is.
import { formatValue } from "../../_internal/format_value.ts";
import { HAS_FFI, type NativeLibrary, openLibrary } from "../../_internal/runtime/ffi.ts";
import { getVariableIfGranted, isGranted, os } from "../../_internal/runtime/host.ts";
import { GpuUnavailableError } from "../errors.ts";
import { checkStatus } from "./_status.ts";

/** An OpenCL object. It is passed as an integer, which is cheaper than a pointer object. */
export type Handle = bigint;

const HANDLE = "usize";
const SIZE = "usize";
const INFO = ["u32", SIZE, "buffer", "buffer"] as const;
/** The events to wait for, and the one to make. */
const EVENTS = ["u32", "buffer", "buffer"] as const;
const RELEASE = { parameters: [HANDLE], result: "i32" } as const;

/** What can take long runs off the event loop. Its buffers must stay alive until it settles. */
const SYMBOLS = {
  clGetPlatformIDs: { parameters: ["u32", "buffer", "buffer"], result: "i32", nonblocking: true },
  clGetDeviceIDs: {
    parameters: [HANDLE, "u64", "u32", "buffer", "buffer"],
    result: "i32",
    nonblocking: true,
  },
  clGetPlatformInfo: { parameters: [HANDLE, ...INFO], result: "i32" },
  clGetDeviceInfo: { parameters: [HANDLE, ...INFO], result: "i32" },
  clCreateContext: {
    parameters: ["buffer", "u32", "buffer", "buffer", "buffer", "buffer"],
    result: HANDLE,
    nonblocking: true,
  },
  clCreateCommandQueue: { parameters: [HANDLE, HANDLE, "u64", "buffer"], result: HANDLE },
  clCreateBuffer: { parameters: [HANDLE, "u64", SIZE, "buffer", "buffer"], result: HANDLE },
  clCreateImage: {
    parameters: [HANDLE, "u64", "buffer", "buffer", "buffer", "buffer"],
    result: HANDLE,
  },
  clCreateSampler: { parameters: [HANDLE, "u32", "u32", "u32", "buffer"], result: HANDLE },
  clCreateProgramWithSource: {
    parameters: [HANDLE, "u32", "buffer", "buffer", "buffer"],
    result: HANDLE,
  },
  clBuildProgram: {
    parameters: [HANDLE, "u32", "buffer", "buffer", "buffer", "buffer"],
    result: "i32",
    nonblocking: true,
  },
  clGetProgramBuildInfo: { parameters: [HANDLE, HANDLE, ...INFO], result: "i32" },
  clCreateKernelsInProgram: { parameters: [HANDLE, "u32", "buffer", "buffer"], result: "i32" },
  clGetKernelInfo: { parameters: [HANDLE, ...INFO], result: "i32" },
  clGetKernelArgInfo: { parameters: [HANDLE, "u32", ...INFO], result: "i32" },
  clGetKernelWorkGroupInfo: { parameters: [HANDLE, HANDLE, ...INFO], result: "i32" },
  clSetKernelArg: { parameters: [HANDLE, "u32", SIZE, "buffer"], result: "i32" },
  clEnqueueNDRangeKernel: {
    parameters: [HANDLE, HANDLE, "u32", "buffer", "buffer", "buffer", ...EVENTS],
    result: "i32",
  },
  clEnqueueFillBuffer: {
    parameters: [HANDLE, HANDLE, "buffer", SIZE, SIZE, SIZE, ...EVENTS],
    result: "i32",
  },
  clEnqueueCopyBuffer: {
    parameters: [HANDLE, HANDLE, HANDLE, SIZE, SIZE, SIZE, ...EVENTS],
    result: "i32",
  },
  clEnqueueCopyBufferToImage: {
    parameters: [HANDLE, HANDLE, HANDLE, SIZE, "buffer", "buffer", ...EVENTS],
    result: "i32",
  },
  clEnqueueReadBuffer: {
    parameters: [HANDLE, HANDLE, "u32", SIZE, SIZE, "buffer", ...EVENTS],
    result: "i32",
    nonblocking: true,
  },
  clEnqueueReadBufferSync: {
    name: "clEnqueueReadBuffer",
    parameters: [HANDLE, HANDLE, "u32", SIZE, SIZE, "buffer", ...EVENTS],
    result: "i32",
  },
  clEnqueueWriteBuffer: {
    parameters: [HANDLE, HANDLE, "u32", SIZE, SIZE, "buffer", ...EVENTS],
    result: "i32",
  },
  clEnqueueWriteImage: {
    parameters: [HANDLE, HANDLE, "u32", "buffer", "buffer", SIZE, SIZE, "buffer", ...EVENTS],
    result: "i32",
  },
  clEnqueueReadImage: {
    parameters: [HANDLE, HANDLE, "u32", "buffer", "buffer", SIZE, SIZE, "buffer", ...EVENTS],
    result: "i32",
    nonblocking: true,
  },
  clEnqueueMarkerWithWaitList: { parameters: [HANDLE, ...EVENTS], result: "i32" },
  clGetEventInfo: { parameters: [HANDLE, ...INFO], result: "i32" },
  clWaitForEvents: { parameters: ["u32", "buffer"], result: "i32", nonblocking: true },
  clFlush: RELEASE,
  clFinish: RELEASE,
  clReleaseEvent: RELEASE,
  clReleaseMemObject: RELEASE,
  clReleaseSampler: RELEASE,
  clReleaseKernel: RELEASE,
  clReleaseProgram: RELEASE,
  clReleaseCommandQueue: RELEASE,
  clReleaseContext: RELEASE,
} as const;

export type OpenCl = NativeLibrary<typeof SYMBOLS>["symbols"];

const PATH_VARIABLE = "PLINTH_OPENCL_PATH";

const DEFAULT_PATHS: Record<string, string[]> = {
  darwin: ["/System/Library/Frameworks/OpenCL.framework/OpenCL", "libOpenCL.dylib"],
  windows: ["OpenCL.dll"],
  android: ["libOpenCL.so", "/vendor/lib64/libOpenCL.so", "/system/vendor/lib64/libOpenCL.so"],
};
const UNIX_PATHS = [
  "libOpenCL.so.1",
  "libOpenCL.so",
  "/usr/local/lib/libOpenCL.so.1",
  "/usr/local/cuda/lib64/libOpenCL.so.1",
  "/opt/rocm/lib/libOpenCL.so.1",
  "/run/opengl-driver/lib/libOpenCL.so.1",
];

export const INSTALL_HINT =
  "install an OpenCL driver (Debian: ocl-icd-libopencl1, and pocl-opencl-icd " +
  "or the GPU vendor's)";

function listCandidatePaths(option: string | readonly string[] | undefined): readonly string[] {
  const requested = [option ?? []].flat();
  if (requested.some((path) => typeof path !== "string")) {
    throw new TypeError(
      `Cannot look for devices: openclPath takes strings, not ${formatValue(option)}`,
    );
  }
  if (requested.length > 0) return requested;
  const listed = (getVariableIfGranted(PATH_VARIABLE) ?? "").split(os === "windows" ? ";" : ":")
    .filter(Boolean);
  return listed.length > 0 ? listed : DEFAULT_PATHS[os] ?? UNIX_PATHS;
}

/** Libraries stay loaded: drivers run threads of their own, which unloading would crash. */
const loaded = new Map<string, OpenCl>();

export function loadLibrary(option?: string | readonly string[]): { cl: OpenCl; path: string } {
  const paths = listCandidatePaths(option);
  if (!HAS_FFI) {
    const hint = "run on Deno or Node, or choose another back end";
    throw new GpuUnavailableError("no-library", "OpenCL needs the FFI of Deno or Node", hint);
  }
  // Passing the address of source text takes the whole permission, not one for a path.
  if (!isGranted({ name: "ffi" })) {
    throw new GpuUnavailableError("no-permission", "OpenCL is not allowed", "run with --allow-ffi");
  }
  for (const path of paths) {
    try {
      const cl = loaded.get(path) ?? openLibrary(path, SYMBOLS).symbols;
      loaded.set(path, cl);
      return { cl, path };
    } catch {
      // It is absent, or not OpenCL 1.2; the next one may do.
    }
  }
  throw new GpuUnavailableError(
    "no-library",
    `no OpenCL 1.2 library loads from ${paths.join(", ")}`,
    `${INSTALL_HINT}, or name the library in ${PATH_VARIABLE}`,
  );
}

/** A buffer for the driver to use. A small typed array made by length could move in memory. */
export function allocateFixed(bytes: number): ArrayBuffer {
  return new ArrayBuffer(bytes);
}

export function createSizeArray(...values: (number | bigint)[]): BigUint64Array<ArrayBuffer> {
  const array = new BigUint64Array(allocateFixed(values.length * 8));
  values.forEach((value, index) => array[index] = BigInt(value));
  return array;
}

const status = new Int32Array(allocateFixed(4));

/** Makes an object through a call that reports its status in its last argument. */
export function createObject(
  action: string,
  call: (status: Int32Array<ArrayBuffer>) => Handle,
): Handle {
  const handle = call(status);
  checkStatus(status[0]!, action);
  return handle;
}

/** One of the `clGet…Info` calls, with its object bound. */
export type InfoCall = (
  name: number,
  size: bigint,
  value: BufferSource | null,
  sizeOut: BufferSource | null,
) => number;

/** Reads the properties of one object. */
export class Properties {
  readonly #call: InfoCall;
  readonly #action: string;

  constructor(action: string, call: InfoCall) {
    this.#action = action;
    this.#call = call;
  }

  text(name: number): string {
    return new TextDecoder().decode(this.#bytes(name)).replace(/\0.*/s, "").trim();
  }

  /** A list of sizes, or one integer of 32 or 64 bits. */
  numbers(name: number): number[] {
    const bytes = this.#bytes(name);
    if (bytes.byteLength === 4) return [...new Uint32Array(bytes)];
    return Array.from(new BigUint64Array(bytes), Number);
  }

  number(name: number): number {
    return this.numbers(name)[0]!;
  }

  #bytes(name: number): ArrayBuffer {
    const size = createSizeArray(0);
    checkStatus(this.#call(name, 0n, null, size), this.#action);
    const value = new Uint8Array(allocateFixed(Number(size[0])));
    if (value.length > 0) checkStatus(this.#call(name, size[0]!, value, null), this.#action);
    return value.buffer;
  }
}
