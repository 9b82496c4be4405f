// Matrix-vector products in the shared subset of WGSL, for results with few rows or few columns.
// Each split of `span` terms writes its own `m` by `n` matrix in `out`.
import type { Numeric } from "../driver/_elements.ts";
import { type BuiltIn, COMPONENTS, emitLines, emitTreeReduction, range } from "./_kernels.ts";

/**
 * Which operand is the large matrix: `a` times a few columns, a few rows times `b`, or one row of
 * ones times `b`, which sums the columns of `b`.
 */
export type MatvecKind = "matrix-vector" | "vector-matrix" | "column-sum";

/** The terms that a lane loads in one iteration, for each of its four sums. */
const UNROLL = 4;

/**
 * A workgroup is a grid of lanes: `termLanes`, a power of two, share the terms of four sums. Adjacent
 * lanes take adjacent elements of the large matrix.
 */
export function createMatvecKernel(kind: MatvecKind, type: Numeric, lanes: number): BuiltIn {
  const byRows = kind === "matrix-vector";
  const vector = `${type}x4`;
  const loadTerm = (d: string): string => {
    const loads = range(4).map((c) => byRows ? `a[offset${c} + ${d}]` : `b[${d} * n + offset${c}]`);
    const factor = byRows ? ` * b[${d} * n + vector]` : ` * a[vector * k + ${d}]`;
    return `${vector}(${loads.join(", ")})${kind === "column-sum" ? "" : factor}`;
  };
  const getResultIndex = (c: number): string =>
    byRows ? `(split * m + index${c}) * n + vector` : `(split * m + vector) * n + index${c}`;
  const body = `
    let sumCount: u32 = ${byRows ? "m" : "n"};
    let vectorCount: u32 = ${byRows ? "n" : "m"};
    let sumLanes: u32 = ${lanes}u / termLanes;
    let termLane: u32 = ${byRows ? "lane % termLanes" : "lane / sumLanes"};
    let sumLane: u32 = ${byRows ? "lane / termLanes" : "lane % sumLanes"};
    let blockCount: u32 = (sumCount + 4u * sumLanes - 1u) / (4u * sumLanes);
    let vector: u32 = group % vectorCount;
    let block: u32 = group / vectorCount % blockCount;
    let split: u32 = group / vectorCount / blockCount;
    if (split * span >= k) { return; }
    let end: u32 = min(split * span + span, k);
    ${
      emitLines(4, (c) => `
    let index${c}: u32 = (block * 4u + ${c}u) * sumLanes + sumLane;
    let offset${c}: u32 = min(index${c}, sumCount - 1u)${byRows ? " * k" : ""};`)
    }
    var total: ${vector} = ${vector}(0);
    var d: u32 = split * span + termLane;
    for (; d + ${UNROLL - 1}u * termLanes < end; d += ${UNROLL}u * termLanes) {
      total += ${
        emitTreeReduction("sum", range(UNROLL).map((u) => loadTerm(`(d + ${u}u * termLanes)`)))
      };
    }
    for (; d < end; d += termLanes) { total += ${loadTerm("d")}; }
    for (var distance: u32 = termLanes / 2u; distance > 0u; distance /= 2u) {
      if (termLane >= distance && termLane < 2u * distance) { totals[lane] = total; }
      workgroupBarrier();
      if (termLane < distance) { total += totals[lane + distance${byRows ? "" : " * sumLanes"}]; }
    }
    ${
      emitLines(4, (c) => `
    if (termLane == 0u && index${c} < sumCount) { out[${getResultIndex(c)}] = total.${
      COMPONENTS[c]
    }; }`)
    }`;
  return {
    out: type,
    inputs: kind === "column-sum" ? { b: type } : { a: type, b: type },
    numbers: { m: "u32", k: "u32", n: "u32", span: "u32", termLanes: "u32" },
    shared: { totals: { type: vector, length: lanes } },
    body,
    local: lanes,
  };
}
