// Checks the sizes of a launch against the kernel and the device.
import { validateInteger } from "../../_internal/validation.ts";
import type { DeviceInfo } from "../device_info.ts";
import type { DriverKernel } from "./_interface.ts";

export function checkSizes(
  { name, fixedLocal, maxLocal }: DriverKernel,
  { backend, limits }: DeviceInfo,
  globalInput: unknown[],
  localInput: unknown[] | undefined,
): { global: number[]; local: readonly number[] | undefined } {
  const action = `run ${name}`;
  const throwRangeError = (reason: string): never => {
    throw new RangeError(`Cannot ${action}: ${reason}`);
  };
  const requestedLocal = localInput?.map((size) => validateInteger(action, "local", size, 1));
  const sizes = globalInput.map((size) => validateInteger(action, "global", size));
  const rank = Math.max(sizes.length, requestedLocal?.length ?? 0);
  if (rank > 3) throwRangeError(`a launch has 1 to 3 dimensions, not ${rank}`);
  if (requestedLocal && fixedLocal?.some((size, axis) => size !== (requestedLocal[axis] ?? 1))) {
    throwRangeError(
      `local is ${requestedLocal.join(" × ")}, but its source fixes ${fixedLocal.join(" × ")}`,
    );
  }
  const chosen = requestedLocal ?? fixedLocal;
  const length = Math.max(rank, (chosen?.findLastIndex((size) => size > 1) ?? 0) + 1);
  const padSizes = (list: readonly number[]): number[] => [...list, 1, 1].slice(0, length);
  const global = padSizes(sizes);
  const local = chosen && padSizes(chosen);
  const items = local?.reduce((product, size) => product * size) ?? 1;
  if (items > maxLocal) {
    throwRangeError(`a workgroup of ${items} items is past the limit of ${maxLocal}`);
  }
  for (const [axis, size] of global.entries()) {
    const step = local?.[axis] ?? 1;
    if (backend === "opencl" && size % step !== 0) {
      throwRangeError(
        `global ${size} is no multiple of local ${step}; round it up and guard the index`,
      );
    }
    const groups = Math.ceil(size / step);
    if (backend === "webgpu" && groups * step > 2 ** 32) {
      throwRangeError(
        `global ${size} exceeds 2^32 work items in one dimension; use more dimensions`,
      );
    }
    if (groups > limits.maxWorkgroups) {
      throwRangeError(
        `it needs ${groups.toLocaleString("en")} workgroups in one dimension, and the limit is ` +
          `${limits.maxWorkgroups.toLocaleString("en")}; use larger workgroups or more dimensions`,
      );
    }
  }
  return { global, local };
}
