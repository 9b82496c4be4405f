// Kernels for a processor: a work item is a thread's long run of memory, in vector registers.
// They read and write whole vectors, into the padding that every buffer has.
import type { Reduction } from "../driver/_interface.ts";
import type { Numeric } from "../driver/_elements.ts";
import { type BuiltIn, emitCombine, emitTreeReduction, range } from "../builtins/_kernels.ts";
import type { KernelSet } from "../builtins/_plans.ts";
import { getReductionParameters } from "../builtins/_reduce_kernels.ts";
import { getPrefixParameters } from "../builtins/_scan_kernels.ts";
import { planSerialSort } from "../builtins/_sort_kernels.ts";
import { C_TYPES, createCpuFormulaKernel } from "./_source.ts";

const WIDTH = 16;
const SPAN = 4096;

function defineVectorTypes(type: Numeric): string {
  return `typedef ${C_TYPES[type]} T; typedef ${C_TYPES[type]}${WIDTH} V;
    #define AT(buffer, i) (*(__global V*)(buffer + i))`;
}

/** No running sum has more than 16 terms, which keeps floats about as accurate as a tree does. */
function createReduceKernel(kind: Reduction, type: Numeric): BuiltIn {
  const neutral = kind === "min" || kind === "max" ? "(V)(x[0])" : "(V)(0)";
  const lanes = range(WIDTH).map((lane) => `total.s${lane.toString(16)}`);
  const body = `
    const uint end = min((item + 1) * ${SPAN}, n);
    const V neutral = ${neutral};
    V total = neutral;
    for (uint block = item * ${SPAN}; block < end; block += ${WIDTH * 16}) {
      V part = neutral;
      for (uint i = block; i < min(block + ${WIDTH * 16}, end); i += ${WIDTH}) {
        V term = AT(x, i)${kind === "dot" ? " * AT(y, i)" : ""};
        if (end - i < ${WIDTH}) term = (V)(${range(WIDTH)}) < (V)((T)(end - i)) ? term : neutral;
        part = ${emitCombine(kind, "part", "term")};
      }
      total = ${emitCombine(kind, "total", "part")};
    }
    out[item] = ${emitTreeReduction(kind, lanes)};`;
  const prelude = defineVectorTypes(type);
  return { ...getReductionParameters(kind, type), prelude, body, local: 1 };
}

/** Each vector is scanned in its register, by adding it to itself shifted by 1, 2, 4 and 8. */
function createPrefixKernel(type: Numeric): BuiltIn {
  const zeros = (count: number): string => range(count).map(() => "(T)0").join();
  const body = `
    const uint end = min((item + 1) * ${SPAN}, n);
    T before = item > 0 ? totals[item - 1] : 0;
    for (uint block = item * ${SPAN}; block < end; block += ${WIDTH * 16}) {
      T carried = 0;
      for (uint i = block; i < min(block + ${WIDTH * 16}, end); i += ${WIDTH}) {
        V v = AT(x, i);
        v += (V)(${zeros(1)}, v.lo, v.s89ab, v.scd, v.se);
        v += (V)(${zeros(2)}, v.lo, v.s89ab, v.scd);
        v += (V)(${zeros(4)}, v.lo, v.s89ab);
        v += (V)(${zeros(8)}, v.lo);
        AT(out, i) = before + (carried + v);
        carried += v.sf;
      }
      before += carried;
    }`;
  return { ...getPrefixParameters(type), prelude: defineVectorTypes(type), body, local: 1 };
}

const PARTITION = { itemsPerBlock: 1, getSpan: (): number => SPAN };

export const CPU_KERNELS: Omit<KernelSet, "matmul"> = {
  maxLanes: 1,
  evaluate: (formula) => createCpuFormulaKernel(formula, WIDTH, SPAN),
  reduce: (kind, type) => ({ ...PARTITION, kernels: [createReduceKernel(kind, type)] }),
  scan: (type) => ({
    ...PARTITION,
    kernels: [createReduceKernel("sum", type), createPrefixKernel(type)],
  }),
  sort: (type) => planSerialSort(type, 1, 65536),
};
