// The built-in operations as sequences of kernels, for WebGPU and OpenCL alike.
import type { Allocator, Memory, Operations, Reduction } from "../driver/_interface.ts";
import { createArray, getElementSize, type Numeric } from "../driver/_elements.ts";
import type { Formula } from "../driver/_formula.ts";
import {
  buildKernel,
  buildPlan,
  cacheKernels,
  type KernelHost,
  withScratch,
} from "./_kernel_host.ts";
import { type ElementKernel, getWrappingType, LANES } from "./_kernels.ts";
import { createStagedMatmul, type TileKernel } from "./_matmul_kernels.ts";
import { planMatmul } from "./_matmul_plan.ts";
import { MAX_PARTIALS, planGroupReduce, type ReducePlan } from "./_reduce_kernels.ts";
import { planGroupScan, type ScanPlan } from "./_scan_kernels.ts";
import { planGroupSort, type SortPlan } from "./_sort_kernels.ts";

/** The kernels that suit one kind of device, for workgroups of at most `lanes`, a power of two. */
export interface KernelSet {
  maxLanes: number;
  evaluate(formula: Formula, lanes: number): ElementKernel;
  reduce(kind: Reduction, type: Numeric, lanes: number): ReducePlan;
  scan(type: Numeric, lanes: number): ScanPlan;
  sort(type: Numeric, lanes: number, localBytes: number): SortPlan;
  matmul(type: Numeric, lanes: number): TileKernel;
}

export const GPU_KERNELS: Omit<KernelSet, "evaluate"> = {
  maxLanes: LANES,
  reduce: planGroupReduce,
  scan: planGroupScan,
  sort: planGroupSort,
  matmul: createStagedMatmul,
};

interface OperationHost extends KernelHost {
  read(memory: Memory, offset: number, bytes: number): Promise<ArrayBuffer>;
}

export function planOperations(
  host: OperationHost,
  scratch: Allocator,
  set: KernelSet,
): Operations {
  const { maxLanes } = set;
  const cachingHost = cacheKernels(host);
  return {
    async evaluate(formula) {
      const { kernel, launch } = await buildKernel(
        host,
        (lanes) => set.evaluate(formula, lanes),
        maxLanes,
      );
      return Object.assign(
        (out: Memory, length: number, vectors: Memory[], numbers: number[]) =>
          launch(Math.ceil(length / kernel.span), [out, ...vectors], [length, ...numbers]),
        { release: launch.release },
      );
    },

    async reduce(kind, type) {
      const computedType = kind === "min" || kind === "max" ? type : getWrappingType(type);
      const [firstPass, laterPass] = await Promise.all(
        ([kind, kind === "dot" ? "sum" : kind] as const).map((passKind) =>
          buildPlan(cachingHost, (lanes) => set.reduce(passKind, computedType, lanes), maxLanes)
        ),
      );
      function runPass(
        plan: typeof firstPass,
        inputs: Memory[],
        length: number,
      ): Promise<ArrayBuffer> {
        const { getSpan, itemsPerBlock, launchers: [launch] } = plan!;
        const span = getSpan(length);
        const blockCount = Math.ceil(length / span);
        return withScratch(scratch, blockCount * getElementSize(type), (partials) => {
          launch!(blockCount * itemsPerBlock, [partials, ...inputs], [length, span]);
          if (blockCount > MAX_PARTIALS) return runPass(laterPass, [partials], blockCount);
          return host.read(partials, 0, partials.bytes);
        });
      }
      return (inputs, length) =>
        runPass(firstPass, inputs, length).then((data) => createArray(type, data));
    },

    async scan(type) {
      const { getSpan, itemsPerBlock, launchers: [total, prefix] } = await buildPlan(
        cachingHost,
        (lanes) => set.scan(getWrappingType(type), lanes),
        maxLanes,
      );
      return function scan(out, x, length): void {
        const span = getSpan(length);
        const blockCount = Math.ceil(length / span);
        const items = blockCount * itemsPerBlock;
        // A single block reads no totals.
        if (blockCount === 1) return prefix!(items, [out, x, x], [length, span]);
        withScratch(
          scratch,
          blockCount * getElementSize(type),
          (totals) =>
            withScratch(scratch, totals.bytes, (scanned) => {
              total!(items, [totals, x], [length, span]);
              scan(scanned, totals, blockCount);
              prefix!(items, [out, x, scanned], [length, span]);
            }),
        );
      };
    },

    async sort(type) {
      const plan = await buildPlan(
        cachingHost,
        (lanes) => set.sort(type, lanes, host.info.limits.maxLocalBytes),
        maxLanes,
      );
      const { bits, itemsPerBlock, offsetItems, launchers: [count, offsets, scatter] } = plan;
      return (out, x, length) => {
        const span = plan.getSpan(length);
        const runCount = Math.ceil(length / span);
        const tableBytes = (runCount + 1) * 2 ** bits * 4;
        withScratch(
          scratch,
          out.bytes,
          (spare) =>
            withScratch(
              scratch,
              tableBytes,
              (counts) =>
                withScratch(scratch, tableBytes, (targets) => {
                  let source = x;
                  for (let shift = 0; shift < getElementSize(type) * 8; shift += bits) {
                    const destination = source === spare ? out : spare;
                    const numbers = [length, span, runCount, shift];
                    count!(runCount * itemsPerBlock, [counts, source], numbers);
                    offsets!(offsetItems, [targets, counts], numbers);
                    scatter!(runCount * itemsPerBlock, [destination, source, targets], numbers);
                    source = destination;
                  }
                }),
            ),
        );
      };
    },

    matmul: (type, variant) =>
      planMatmul(cachingHost, scratch, {
        type: getWrappingType(type),
        variant,
        maxLanes,
        createTileKernel: set.matmul,
      }),
  };
}
