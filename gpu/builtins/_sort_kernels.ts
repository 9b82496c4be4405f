// One pass of a stable radix sort, in the shared subset of WGSL. The keys are split into runs. `count`
// gives a histogram row for each run. `offsets` sums down each digit's column, and adds a row of
// totals. From those, `scatter` knows where each run's keys of each digit go.
import type { Numeric } from "../driver/_elements.ts";
import { type BuiltIn, emitLines, range } from "./_kernels.ts";
import type { BlockPartition } from "./_reduce_kernels.ts";
import { scanLanes } from "./_scan_kernels.ts";

export interface SortPlan extends BlockPartition {
  kernels: [count: BuiltIn, offsets: BuiltIn, scatter: BuiltIn];
  /** The bits of a digit. The number of passes must be even. */
  bits: number;
  /** The work items of the `offsets` kernel. */
  offsetItems: number;
}

/** An unsigned key, in the order of the value whose bits are `raw`. Every NaN gets the greatest. */
const KEYS: Record<Numeric, (raw: string) => string> = {
  u32: (raw) => raw,
  i32: (raw) => `${raw} ^ 0x80000000u`,
  f32: (raw) => `select(${raw} ^ ((0u - (${raw} >> 31u)) | 0x80000000u), 0xffffffffu,
      (${raw} & 0x7fffffffu) > 0x7f800000u)`,
  f64: (
    raw,
  ) => `select(${raw} ^ ((0ul - (${raw} >> 63u)) | 0x8000000000000000ul), 0xfffffffffffffffful,
      (${raw} & 0x7ffffffffffffffful) > 0x7ff0000000000000ul)`,
};

/** Bits whose key is all ones, which fill the last tile and stay at its end. */
const PADDING_BITS: Record<Numeric, string> = {
  u32: "0xffffffffu",
  i32: "0x7fffffffu",
  f32: "0x7fffffffu",
  f64: "0x7ffffffffffffffful",
};

const NUMBERS = { n: "u32", span: "u32", runs: "u32", shift: "u32" } as const;

/** The keys that one lane holds in registers. */
const KEYS_PER_LANE = 16;
/** 16 counters of 16 bits take 8 words a lane. A ninth avoids bank conflicts in their scan. */
const COUNTER_WORDS = 9;
/** Enough runs to fill a GPU. */
const MAX_RUNS = 1024;

function getWordType(type: Numeric): string {
  return type === "f64" ? "u64" : "u32";
}

function extractDigit(type: Numeric, raw: string, digits: number, shift = "shift"): string {
  return `(u32((${KEYS[type](raw)}) >> ${shift}) & ${digits - 1}u)`;
}

type KernelBody = Pick<BuiltIn, "body" | "shared">;

function createPassKernels(
  wordType: string,
  local: number,
  [count, offsets, scatter]: [KernelBody, KernelBody, KernelBody],
): SortPlan["kernels"] {
  const common = { numbers: NUMBERS, local };
  return [
    { ...common, out: "u32", inputs: { x: wordType }, ...count },
    { ...common, out: "u32", inputs: { x: "u32" }, ...offsets },
    { ...common, out: wordType, inputs: { x: wordType, offsets: "u32" }, ...scatter },
  ];
}

/** A workgroup takes `width` columns, and splits their rows into segments among its lanes. */
function createOffsetsBody(digits: number, lanes: number, width: number): KernelBody {
  const segments = lanes / width;
  const eachRun = "for (var run: u32 = first; run < end; run++)";
  const body = `
    let digit: u32 = group * ${width}u + lane % ${width}u;
    let segment: u32 = lane / ${width}u;
    let rows: u32 = (runs + ${segments - 1}u) / ${segments}u;
    let first: u32 = segment * rows;
    let end: u32 = min(first + rows, runs);
    var total: u32 = 0u;
    ${eachRun} { total += x[run * ${digits}u + digit]; }
    totals[lane] = total;
    workgroupBarrier();
    total = 0u;
    for (var i: u32 = lane % ${width}u; i < lane; i += ${width}u) { total += totals[i]; }
    ${eachRun} {
      let count: u32 = x[run * ${digits}u + digit];
      out[run * ${digits}u + digit] = total;
      total += count;
    }
    if (segment == ${segments - 1}u) { out[runs * ${digits}u + digit] = total; }`;
  return { shared: { totals: { type: "u32", length: lanes } }, body };
}

/** An index into the shared `tile`, which is padded to spread each lane's keys over the banks. */
function padIndex(index: string): string {
  return `(${index}) + (${index}) / 32u`;
}

/** Sorts the shared `tile` by the 4 bits at `shift + bit`, with 16 packed counters in each lane. */
function sortTileByNibble(type: Numeric, lanes: number): string {
  const countKey = (j: number): string => `
    let key${j}: ${getWordType(type)} = tile[keyStart + ${j}u];
    let nibble${j}: u32 = ${extractDigit(type, `key${j}`, 16, "(shift + bit)")};
    let counter${j}: u32 = (nibble${j} & 7u) * ${lanes}u + lane;
    let bitOffset${j}: u32 = (nibble${j} & 8u) * 2u;
    let rank${j}: u32 = counters[counter${j}];
    counters[counter${j}] = rank${j} + (1u << bitOffset${j});`;
  const moveKey = (j: number): string => `
    let to${j}: u32 = ((counters[counter${j}] + rank${j}) >> bitOffset${j}) & 0xffffu;
    tile[${padIndex(`to${j}`)}] = key${j};`;
  const counter = (i: number): string => `counters[lane * ${COUNTER_WORDS}u + ${i}u]`;
  return `
    ${emitLines(COUNTER_WORDS, (i) => `counters[${i * lanes}u + lane] = 0u;`)}
    ${emitLines(KEYS_PER_LANE, countKey)}
    workgroupBarrier();
    ${emitLines(COUNTER_WORDS, (i) => `let count${i}: u32 = ${counter(i)};`)}
    ${scanLanes(lanes, "u32", range(COUNTER_WORDS).map((i) => `count${i}`).join(" + "))}
    exclusive += groupTotal << 16u;
    ${emitLines(COUNTER_WORDS, (i) => `${counter(i)} = exclusive; exclusive += count${i};`)}
    workgroupBarrier();
    ${emitLines(KEYS_PER_LANE, moveKey)}
    workgroupBarrier();`;
}

/**
 * For a GPU. A workgroup loads its run tile by tile, in order, and sorts each tile in shared memory,
 * so that the keys of a digit are stored contiguously.
 */
export function planGroupSort(type: Numeric, lanes: number, localBytes: number): SortPlan {
  const bits = localBytes < 4096 ? 4 : 8;
  const digits = 2 ** bits;
  const wordType = getWordType(type);
  const tileSize = lanes * KEYS_PER_LANE;
  const eachDigit = `for (var d: u32 = lane; d < ${digits}u; d += ${lanes}u)`;
  const eachKey = (line: (index: string, j: number) => string): string =>
    emitLines(KEYS_PER_LANE, (j) => line(`(lane + ${j * lanes}u)`, j));
  const eachTile = (body: string): string => `
    let end: u32 = min(group * span + span, n);
    for (var start: u32 = group * span; start < end; start += ${tileSize}u) {
      ${
        eachKey((index, j) => `
      var raw${j}: ${wordType} = ${PADDING_BITS[type]};
      if (start + ${index} < end) { raw${j} = x[start + ${index}]; }`)
      }
      ${body}
    }`;
  const countKey = (index: string, j: number): string => `
    if (start + ${index} < end) {
      atomicAdd(&histogram[${extractDigit(type, `raw${j}`, digits)}], 1u);
    }`;
  const count = {
    shared: { histogram: { type: "atomic<u32>", length: digits } },
    body: `
      ${eachDigit} { atomicStore(&histogram[d], 0u); }
      workgroupBarrier();
      ${eachTile(eachKey(countKey))}
      workgroupBarrier();
      ${eachDigit} { out[group * ${digits}u + d] = atomicLoad(&histogram[d]); }`,
  };

  // Within a tile, a digit's `targets` entry is lowered by its start, and then raised by its end.
  const markBoundary = (index: string, j: number): string => `
    raw${j} = tile[${padIndex(index)}];
    let digit${j}: u32 = ${extractDigit(type, `raw${j}`, digits)};
    let left${j}: ${wordType} = tile[${padIndex(`max(${index}, 1u) - 1u`)}];
    let leftDigit${j}: u32 = ${extractDigit(type, `left${j}`, digits)};
    if (leftDigit${j} != digit${j}) { targets[digit${j}] -= ${index}; ends[leftDigit${j}] = ${index}; }`;
  const storeKey = (index: string, j: number): string =>
    `if (start + ${index} < end) { out[targets[digit${j}] + ${index}] = raw${j}; }`;
  const scatterTile = `
    ${eachKey((index, j) => `tile[${padIndex(index)}] = raw${j};`)}
    workgroupBarrier();
    for (var bit: u32 = 0u; bit < ${bits}u; bit += 4u) { ${sortTileByNibble(type, lanes)} }
    ${eachKey(markBoundary)}
    if (lane == ${lanes - 1}u) { ends[digit${KEYS_PER_LANE - 1}] = ${tileSize}u; }
    workgroupBarrier();
    ${eachKey(storeKey)}
    workgroupBarrier();
    ${eachDigit} { targets[d] += ends[d]; ends[d] = 0u; }`;
  const perDigit = { type: "u32", length: digits };
  const scatter = {
    shared: {
      tile: { type: wordType, length: tileSize + Math.ceil(tileSize / 32) },
      counters: { type: "u32", length: COUNTER_WORDS * lanes },
      sums: { type: "u32", length: 2 * lanes },
      targets: perDigit,
      ends: perDigit,
    },
    body: `
      let keyStart: u32 = ${padIndex(`lane * ${KEYS_PER_LANE}u`)};
      var lowerDigitCount: u32 = 0u;
      for (var base: u32 = 0u; base < ${digits}u; base += ${lanes}u) {
        let d: u32 = base + lane;
        var digitCount: u32 = 0u;
        if (d < ${digits}u) { digitCount = offsets[runs * ${digits}u + d]; }
        ${scanLanes(lanes, "u32", "digitCount")}
        if (d < ${digits}u) {
          targets[d] = lowerDigitCount + exclusive + offsets[group * ${digits}u + d];
          ends[d] = 0u;
        }
        lowerDigitCount += groupTotal;
        workgroupBarrier();
      }
      ${eachTile(scatterTile)}`,
  };
  const width = Math.min(lanes, 16);
  const offsets = createOffsetsBody(digits, lanes, width);
  return {
    kernels: createPassKernels(wordType, lanes, [count, offsets, scatter]),
    bits,
    itemsPerBlock: lanes,
    offsetItems: digits / width * lanes,
    getSpan: (length) => tileSize * Math.ceil(length / tileSize / MAX_RUNS),
  };
}

/** For a CPU: each work item has its own run of `span` keys. */
export function planSerialSort(type: Numeric, local: number, span: number): SortPlan {
  const bits = 8;
  const digits = 2 ** bits;
  const head = `
    if (item >= runs) { return; }
    let end: u32 = min((item + 1u) * span, n);
    var targets: array<u32, ${digits}>;`;
  const eachDigit = `for (var d: u32 = 0u; d < ${digits}u; d++)`;
  const eachKey = (statement: string): string => `
    for (var i: u32 = item * span; i < end; i++) {
      let raw: ${getWordType(type)} = x[i];
      let digit: u32 = ${extractDigit(type, "raw", digits)};
      let index: u32 = targets[digit];
      targets[digit] = index + 1u;
      ${statement}
    }`;
  const count = `${head} ${eachKey("")} ${eachDigit} { out[item * ${digits}u + d] = targets[d]; }`;
  const scatter = `${head}
    var before: u32 = 0u;
    ${eachDigit} {
      targets[d] = before + offsets[item * ${digits}u + d];
      before += offsets[runs * ${digits}u + d];
    }
    ${eachKey("out[index] = raw;")}`;
  const offsets = createOffsetsBody(digits, local, local);
  return {
    kernels: createPassKernels(getWordType(type), local, [{ body: count }, offsets, {
      body: scatter,
    }]),
    bits,
    itemsPerBlock: 1,
    offsetItems: digits,
    getSpan: () => span,
  };
}
