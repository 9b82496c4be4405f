// The matrix product for a processor. A slab of `b` is packed into panels that fit the first cache,
// and each work item keeps a block of results in vector registers.
import type { Allocator, Operations } from "../driver/_interface.ts";
import { getElementSize, type Numeric } from "../driver/_elements.ts";
import { type BuiltIn, emitLines, getWrappingType } from "../builtins/_kernels.ts";
import { MATMUL_NUMBERS } from "../builtins/_matmul_kernels.ts";
import type { KernelHost } from "../builtins/_kernel_host.ts";
import { C_TYPES } from "./_source.ts";

/** Six rows of 64 bytes take 12 of AVX2's 16 registers, which leaves four for the operands. */
const ROWS = 6;
const PANEL_BYTES = 64;
/** Terms in one slab. */
const DEPTH = 256;

function createKernels(type: Numeric, width: number): { pack: BuiltIn; multiply: BuiltIn } {
  const common = {
    out: type,
    numbers: MATMUL_NUMBERS,
    prelude: `typedef ${C_TYPES[type]} T; typedef ${C_TYPES[type]}${width} V;`,
    local: 1,
  };
  const pack = `
    const uint left = item * ${width}, depth = last - first;
    for (uint d = 0; d < depth; d++) {
      __global const T* from = b + (size_t)(first + d) * n + left;
      __global T* to = out + ((size_t)item * depth + d) * ${width};
      if (left + ${width} <= n) *(__global V*)to = vload${width}(0, from);
      else for (uint j = 0; j < ${width}; j++) to[j] = left + j < n ? from[j] : 0;
    }`;
  const multiply = `
    const uint blocks = (m + ${ROWS - 1}) / ${ROWS}, depth = last - first;
    const uint top = item % blocks * ${ROWS}, left = item / blocks * ${width};
    __global const V* panel = (__global const V*)(panels + (size_t)left * depth);
    ${
      emitLines(
        ROWS,
        (i) => `__global const T* a${i} = a + (size_t)min(top + ${i}, m - 1) * k + first;`,
      )
    }
    ${emitLines(ROWS, (i) => `V c${i} = 0;`)}
    for (size_t d = 0; d < depth; d++) {
      const V terms = panel[d];
      ${emitLines(ROWS, (i) => `c${i} += a${i}[d] * terms;`)}
    }
    ${
      emitLines(
        ROWS,
        (i) =>
          `if (top + ${i} < m) store(out + (size_t)(top + ${i}) * n + left, c${i}, n - left, first);`,
      )
    }`;
  const store = `
    typedef V Unaligned __attribute__((aligned(4)));
    static inline __attribute__((always_inline)) void store(__global T* to, V sums, uint room, uint add) {
      if (room >= ${width}) {
        *(__global Unaligned*)to = add ? *(__global Unaligned*)to + sums : sums;
        return;
      }
      union { V all; T each[${width}]; } lanes = { sums };
      for (uint j = 0; j < room; j++) to[j] = add ? to[j] + lanes.each[j] : lanes.each[j];
    }`;
  return {
    pack: { ...common, inputs: { b: type }, body: pack },
    multiply: {
      ...common,
      inputs: { a: type, panels: type },
      prelude: common.prelude + store,
      body: multiply,
    },
  };
}

export async function planPackedMatmul(
  host: KernelHost,
  scratch: Allocator,
  type: Numeric,
): ReturnType<Operations["matmul"]> {
  const width = PANEL_BYTES / getElementSize(type);
  const sources = createKernels(getWrappingType(type), width);
  const pack = await host.build(sources.pack);
  const multiply = await host.build(sources.multiply);
  return (out, a, b, { m, k, n }) => {
    const count = Math.ceil(n / width);
    const panels = scratch.allocate(count * Math.min(k, DEPTH) * PANEL_BYTES);
    try {
      for (let first = 0; first < k; first += DEPTH) {
        const numbers = [m, k, n, first, Math.min(first + DEPTH, k)];
        pack(count, [panels, b], numbers);
        multiply(count * Math.ceil(m / ROWS), [out, a, panels], numbers);
      }
    } finally {
      scratch.release(panels);
    }
  };
}
