// Prefix sums in the shared subset of WGSL: `total` sums each block, and `prefix` scans each block,
// starting from the scanned totals of the blocks before it.
import type { Numeric } from "../driver/_elements.ts";
import { type BuiltIn, COMPONENTS, emitLines, range } from "./_kernels.ts";
import {
  BLOCK_NUMBERS,
  type BlockPartition,
  forEachTile,
  LOADS_PER_TILE,
  loadTile,
  planGroupReduce,
  planSerialReduce,
  SERIAL_SPAN,
} from "./_reduce_kernels.ts";

export interface ScanPlan extends BlockPartition {
  kernels: [total: BuiltIn, prefix: BuiltIn];
}

/** The parameters of a `prefix` kernel that loads and stores its elements as `elementType`. */
export function getPrefixParameters(
  type: Numeric,
  elementType: string = type,
): Pick<BuiltIn, "out" | "inputs" | "numbers"> {
  return { out: elementType, inputs: { x: elementType, totals: type }, numbers: BLOCK_NUMBERS };
}

/**
 * Scans `value` across the workgroup, and declares `exclusive`, the sum of the lower lanes' values,
 * and `groupTotal`. Every lane must reach it, and pass a barrier before it comes here again. It uses
 * the shared array `sums`, of `2 * lanes` values, as a double buffer.
 */
export function scanLanes(lanes: number, type: string, value: string): string {
  const stepCount = Math.ceil(Math.log2(lanes) / 2);
  const getIndex = (step: number): string => `lane + ${step % 2 * lanes}u`;
  const publish = (step: number): string =>
    `sums[${getIndex(step)}] = inclusive; workgroupBarrier();`;
  const accumulate = (step: number): string =>
    range(3).map((i) => (i + 1) * 4 ** step).filter((distance) => distance < lanes)
      .map((distance) =>
        `if (lane >= ${distance}u) { inclusive += sums[${getIndex(step)} - ${distance}u]; }`
      ).join("\n");
  return `
    var inclusive: ${type} = ${value};
    ${emitLines(stepCount, (step) => publish(step) + accumulate(step))}
    ${publish(stepCount)}
    var exclusive: ${type} = ${type}(0);
    if (lane > 0u) { exclusive = sums[${getIndex(stepCount)} - 1u]; }
    let groupTotal: ${type} = sums[${stepCount % 2 * lanes + lanes - 1}];`;
}

/** For a GPU. A tile has four rows, and each row is scanned in one component of a vector. */
export function planGroupScan(type: Numeric, lanes: number): ScanPlan {
  const { kernels: [total], ...partition } = planGroupReduce("sum", type, lanes);
  const rowTotals = range(LOADS_PER_TILE).map((j) => `v${j}.w`).join(", ");
  const storeRow = (j: number): string => `
    if (i${j} * 4u < end) { out[i${j}] = before + ((carry + exclusive.${COMPONENTS[j]}) + v${j}); }
    carry += groupTotal.${COMPONENTS[j]};`;
  const scanTile = `
    ${loadTile(type, lanes, `${type}(0)`, (index) => `x[${index}]`)}
    ${
      emitLines(
        LOADS_PER_TILE,
        (j) => `v${j}.y += v${j}.x; v${j}.z += v${j}.y; v${j}.w += v${j}.z;`,
      )
    }
    ${scanLanes(lanes, `${type}x4`, `${type}x4(${rowTotals})`)}
    ${emitLines(LOADS_PER_TILE, storeRow)}
    workgroupBarrier();`;
  const prefix: BuiltIn = {
    ...getPrefixParameters(type, `${type}x4`),
    shared: { sums: { type: `${type}x4`, length: 2 * lanes } },
    body: `
      var before: ${type} = ${type}(0);
      if (group > 0u) { before = totals[group - 1u]; }
      var carry: ${type} = ${type}(0);
      ${forEachTile(lanes, scanTile)}`,
    local: lanes,
  };
  return { ...partition, kernels: [total, prefix] };
}

/** For an emulated GPU, where barriers are slow: each work item has its own block. */
export function planSerialScan(type: Numeric, lanes: number): ScanPlan {
  const { kernels: [total], ...partition } = planSerialReduce("sum", type, lanes, true);
  const body = `
    let start: u32 = item * ${SERIAL_SPAN}u;
    if (start >= n) { return; }
    var before: ${type} = ${type}(0);
    if (item > 0u) { before = totals[item - 1u]; }
    var total: ${type} = ${type}(0);
    for (var i: u32 = start; i < min(start + ${SERIAL_SPAN}u, n); i++) {
      total += x[i];
      out[i] = before + total;
    }`;
  return { ...partition, kernels: [total, { ...getPrefixParameters(type), body, local: lanes }] };
}
