// Reductions in the shared subset of WGSL. A launch reduces each block of `span` elements to one.
import type { Numeric } from "../driver/_elements.ts";
import type { Reduction } from "../driver/_interface.ts";
import {
  type BuiltIn,
  COMPONENTS,
  emitCombine,
  emitLines,
  emitTreeReduction,
  range,
} from "./_kernels.ts";

/** How a vector is partitioned into blocks. */
export interface BlockPartition {
  /** The work items that share a block. */
  itemsPerBlock: number;
  /** Returns the elements in one block of a vector of `length`. */
  getSpan(length: number): number;
}

export interface ReducePlan extends BlockPartition {
  kernels: [BuiltIn];
}

export const BLOCK_NUMBERS = { n: "u32", span: "u32" } as const;

/** Reading this many partial results costs less than another launch. */
export const MAX_PARTIALS = 4096;
/** Enough workgroups to fill a GPU. */
const TARGET_GROUPS = 1024;
/** The length of a work item's running sum, which bounds the rounding error. */
const TILES_PER_BLOCK = 16;
/** The loads of four elements that a work item has in flight. */
export const LOADS_PER_TILE = 4;
export const SERIAL_SPAN = 16;

/** The parameters of a reduction whose inputs are loaded as `inputType`. */
export function getReductionParameters(
  kind: Reduction,
  type: Numeric,
  inputType: string = type,
): Pick<BuiltIn, "out" | "inputs" | "numbers"> {
  const inputs: BuiltIn["inputs"] = kind === "dot"
    ? { x: inputType, y: inputType }
    : { x: inputType };
  return { out: type, inputs, numbers: BLOCK_NUMBERS };
}

/**
 * Declares `v0`…: the work item's elements of the tile at `start`, in fours. Each element from `end`
 * on is `neutral`. `load` gives the expression for the four elements at an index.
 */
export function loadTile(
  type: Numeric,
  lanes: number,
  neutral: string,
  load: (index: string) => string,
): string {
  const loadPartial = (j: number): string => `
    if (i${j} * 4u < end) { v${j} = ${load(`i${j}`)}; }
    ${
      emitLines(4, (c) => `if (i${j} * 4u + ${c}u >= end) { v${j}.${COMPONENTS[c]} = ${neutral}; }`)
    }`;
  return `
    ${emitLines(LOADS_PER_TILE, (j) => `let i${j}: u32 = start / 4u + lane + ${j * lanes}u;`)}
    ${emitLines(LOADS_PER_TILE, (j) => `var v${j}: ${type}x4 = ${type}x4(${neutral});`)}
    if (end - start >= ${getTileSize(lanes)}u) {
      ${emitLines(LOADS_PER_TILE, (j) => `v${j} = ${load(`i${j}`)};`)}
    } else {
      ${emitLines(LOADS_PER_TILE, loadPartial)}
    }`;
}

function getTileSize(lanes: number): number {
  return lanes * LOADS_PER_TILE * 4;
}

/** Runs `body` for each tile of the workgroup's block, with `start` and the block's `end`. */
export function forEachTile(lanes: number, body: string): string {
  return `
    let end: u32 = min(group * span + span, n);
    for (var start: u32 = group * span; start < end; start += ${getTileSize(lanes)}u) { ${body} }`;
}

/** For a GPU: one workgroup a block, and at most `MAX_PARTIALS` blocks, so one launch suffices. */
export function planGroupReduce(kind: Reduction, type: Numeric, lanes: number): ReducePlan {
  const neutral = kind === "min" || kind === "max" ? "x[0].x" : `${type}(0)`;
  const load = (index: string): string => `x[${index}]${kind === "dot" ? ` * y[${index}]` : ""}`;
  const tileTotal = emitTreeReduction(kind, range(LOADS_PER_TILE).map((j) => `v${j}`));
  const body = `
    let neutral: ${type} = ${neutral};
    var total: ${type}x4 = ${type}x4(neutral);
    ${
      forEachTile(
        lanes,
        `${loadTile(type, lanes, "neutral", load)} total = ${
          emitCombine(kind, "total", tileTotal)
        };`,
      )
    }
    totals[lane] = ${emitTreeReduction(kind, COMPONENTS.map((component) => `total.${component}`))};
    ${
      emitLines(Math.log2(lanes), (step) => `
    workgroupBarrier();
    if (lane < ${lanes >> step + 1}u) {
      totals[lane] = ${emitCombine(kind, "totals[lane]", `totals[lane + ${lanes >> step + 1}u]`)};
    }`)
    }
    if (lane == 0u) { out[group] = totals[0]; }`;
  const kernel: BuiltIn = {
    ...getReductionParameters(kind, type, `${type}x4`),
    shared: { totals: { type, length: lanes } },
    body,
    local: lanes,
  };
  const tileSize = getTileSize(lanes);
  function getSpan(length: number): number {
    const tileCount = Math.ceil(length / tileSize);
    const preferred = Math.min(Math.ceil(tileCount / TARGET_GROUPS), TILES_PER_BLOCK);
    return tileSize * Math.max(preferred, Math.ceil(tileCount / MAX_PARTIALS));
  }
  return { kernels: [kernel], itemsPerBlock: lanes, getSpan };
}

/**
 * For an emulated GPU, where barriers are slow: each work item reduces 16 elements. They are
 * consecutive if `contiguous` is set, and otherwise strided so that loads coalesce.
 */
export function planSerialReduce(
  kind: Reduction,
  type: Numeric,
  lanes: number,
  contiguous = false,
): ReducePlan {
  const loadTerm = (j: number): string => {
    const index = `min(i${j}, n - 1u)`;
    if (kind === "min" || kind === "max") return `x[${index}]`;
    return `select(${type}(0), x[${index}]${kind === "dot" ? ` * y[${index}]` : ""}, i${j} < n)`;
  };
  const getIndex = (j: number): string =>
    contiguous ? `item * ${SERIAL_SPAN}u + ${j}u` : `item + ${j}u * items`;
  const body = `
    let items: u32 = (n + ${SERIAL_SPAN - 1}u) / ${SERIAL_SPAN}u;
    if (item >= items) { return; }
    ${emitLines(SERIAL_SPAN, (j) => `let i${j}: u32 = ${getIndex(j)};`)}
    out[item] = ${emitTreeReduction(kind, range(SERIAL_SPAN).map(loadTerm))};`;
  const kernel = { ...getReductionParameters(kind, type), body, local: lanes };
  return { kernels: [kernel], itemsPerBlock: 1, getSpan: () => SERIAL_SPAN };
}
