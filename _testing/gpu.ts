import { OpenDevice } from "../gpu/driver/_device.ts";
import { loadLibrary } from "../gpu/opencl/_library.ts";
import { type Backend, type Device, openDevice } from "../gpu/mod.ts";
import { type MissingRequirement, requireSystemFile, testWith } from "./requirements.ts";

/** The drivers that each back end is tested on. `gpu/drivers_test.ts` adds stricter ones. */
export const DRIVERS: Record<Backend, MissingRequirement[]> = {
  cpu: [],
  webgpu: [requireSystemFile("/usr/share/vulkan/icd.d", "mesa-vulkan-drivers")],
  opencl: [requireSystemFile("/etc/OpenCL/vendors/pocl.icd", "pocl-opencl-icd")],
};

// The library stays loaded, which the resource sanitizer would report if a test loaded it.
const systemOpenCl = DRIVERS.opencl[0] ? undefined : loadLibrary().cl;

export const ALL_DRIVERS: MissingRequirement[] = Object.values(DRIVERS).flat();

export const OCLGRIND = "/usr/lib/oclgrind/liboclgrind-rt.so";

/** Whether OpenCL is Oclgrind, which interprets each instruction, and so gets small inputs. */
export const SIMULATED = Deno.env.get("PLINTH_OPENCL_PATH") === OCLGRIND;

/** A real driver that is told it has a GPU, so that it runs the kernels meant for one. */
export async function openAsGpu(backend: "webgpu" | "opencl", path?: string): Promise<Device> {
  const discovery = await (await import(`../gpu/${backend}/discovery.ts`)).discoverDevices(path);
  return new OpenDevice(await discovery.open({ ...discovery.devices[0], type: "gpu" }));
}

export function openTestDevice(backend: Backend): Promise<Device> {
  return SIMULATED && backend === "opencl" ? openAsGpu(backend) : openDevice({ backend });
}

/** One test on each back end, with a device of its own. */
export function testOn(backends: Backend[], name: string, fn: (device: Device) => unknown) {
  for (const backend of backends) {
    testWith(DRIVERS[backend], `${backend}: ${name}`, async () => {
      await using device = await openTestDevice(backend);
      await fn(device);
    });
  }
}

/** `testOn`, for work that would take Oclgrind minutes. */
export const testLargeOn: typeof testOn = SIMULATED ? () => {} : testOn;

/**
 * An `openclPath` for the real library with some calls replaced, to simulate a driver that cannot
 * be had here. `replace` gets the real calls.
 */
export function wrapOpenCl(replace): string {
  const path = `wrapped-${crypto.randomUUID()}`, dlopen = Deno.dlopen;
  Deno.dlopen = (requestedPath, definitions) => {
    if (requestedPath !== path) return dlopen(requestedPath, definitions);
    Deno.dlopen = dlopen;
    const symbols = systemOpenCl;
    return { symbols: { ...symbols, ...replace(symbols) } };
  };
  return path;
}

/** Wraps one of the `clGet…Info` calls, so that it gives these bytes for these properties. */
export function stubInfoCall(call, answers: Record<number, ArrayBufferView>) {
  return (...args) => {
    const [name, , value, size] = args.slice(-4), answer = answers[name];
    if (!answer) return call(...args);
    if (size) size[0] = BigInt(answer.byteLength);
    value?.set(new Uint8Array(answer.buffer));
    return 0;
  };
}

/** The real WebGPU, in a worker that has first run `setUp`, which may wrap its calls. */
export async function openWrappedWebGpu(setUp: () => void): Promise<Device> {
  const threads = process.getBuiltinModule("node:worker_threads"), { Worker } = threads;
  threads.Worker = function (url) {
    return new Worker(new URL(url.href.replace(",", `,${encodeURIComponent(`(${setUp})();`)}`)));
  };
  try {
    return await openDevice({ backend: "webgpu" });
  } finally {
    threads.Worker = Worker;
  }
}
