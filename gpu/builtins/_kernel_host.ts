// What a plan needs from its driver, and how it fits kernels to the device.
import type { DeviceInfo } from "../device_info.ts";
import type { Allocator, Memory, Prepared } from "../driver/_interface.ts";
import { type BuiltIn, getSharedBytes, LANES } from "./_kernels.ts";

/** Enqueues at least `items` work items, with `out` and the inputs, then the numbers. */
export type Launcher = Prepared<[items: number, buffers: Memory[], numbers: number[]]> & {
  /** The largest workgroup that the compiled kernel can have. */
  readonly maxLocal: number;
};

export interface KernelHost {
  readonly info: DeviceInfo;
  build(kernel: BuiltIn): Promise<Launcher>;
}

/** Builds a plan with the largest workgroups, up to `maxLanes`, that the device and compiler take. */
export async function buildPlan<Plan extends { kernels: BuiltIn[] }>(
  host: KernelHost,
  createPlan: (lanes: number) => Plan,
  maxLanes = LANES,
): Promise<Plan & { launchers: Launcher[] }> {
  const { limits } = host.info;
  const isTooLarge = (kernel: BuiltIn): boolean =>
    kernel.local > limits.maxWorkgroupSize || getSharedBytes(kernel) > limits.maxLocalBytes;
  for (let lanes = maxLanes;; lanes /= 2) {
    const plan = createPlan(lanes);
    if (lanes > 1 && plan.kernels.some(isTooLarge)) continue;
    const launchers: Launcher[] = [];
    for (const kernel of plan.kernels) launchers.push(await host.build(kernel));
    const fits = plan.kernels.every(({ local }, index) => local <= launchers[index]!.maxLocal);
    if (fits || lanes === 1) return { ...plan, launchers };
    for (const launcher of launchers) launcher.release?.();
  }
}

/** `buildPlan` for a single kernel. */
export async function buildKernel<Kernel extends BuiltIn>(
  host: KernelHost,
  createKernel: (lanes: number) => Kernel,
  maxLanes = LANES,
): Promise<{ kernel: Kernel; launch: Launcher }> {
  const plan = await buildPlan(host, (lanes) => ({ kernels: [createKernel(lanes)] }), maxLanes);
  return { kernel: plan.kernels[0]!, launch: plan.launchers[0]! };
}

/** Returns a host that compiles each kernel once, and keeps it until the device closes. */
export function cacheKernels(host: KernelHost): KernelHost {
  const launchers = new Map<string, Promise<Launcher>>();
  return {
    info: host.info,
    build: (kernel) =>
      launchers.getOrInsertComputed(JSON.stringify(kernel), (key) =>
        host.build(kernel).then(
          (launch) => Object.assign(launch, { release: undefined }),
          (error) => {
            launchers.delete(key);
            throw error;
          },
        )),
  };
}

/** Calls `callback` with a temporary buffer. */
export function withScratch<T>(
  scratch: Allocator,
  bytes: number,
  callback: (memory: Memory) => T,
): T {
  const memory = scratch.allocate(bytes);
  try {
    return callback(memory);
  } finally {
    scratch.release(memory);
  }
}
