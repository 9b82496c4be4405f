// Splits a matrix product into the tasks of the kernel that suits its shape.
import { getElementSize, type Numeric } from "../driver/_elements.ts";
import type { Memory } from "../driver/_interface.ts";
import type { MatmulVariant } from "../driver/_matmul_variant.ts";
import type { MatmulShape } from "../matmul_shape.ts";
import { createView } from "./_memory.ts";
import { createMatmulKernel, MATMUL_SCRATCH, planBlocks } from "./kernels/_matmul.ts";
import {
  createMatrixVectorKernel,
  createVectorMatrixKernel,
  TASK_ROW_BYTES,
  TASK_ROWS,
  VECTOR_MATRIX_SCRATCH,
} from "./kernels/_matvec.ts";
import type { Routines } from "./wasm/_assembler.ts";

interface MatmulJob {
  tasks: number;
  scratchBytes: number;
  /** The kernel's arguments after `m`, `k` and `n`. */
  extraArguments?: number[];
  /** Fills the scratch memory, and returns the memory that is passed as the scratch argument. */
  prepare?(b: Memory, scratch: Memory): Memory;
}

export interface MatmulStrategy {
  name: string;
  createKernel(type: Numeric): Routines;
  /** About the multiplications in one nanosecond of one thread. */
  throughput: number;
  createJob(type: Numeric, shape: MatmulShape, maxThreads: number): MatmulJob;
}

const TILED: MatmulStrategy = {
  name: "tiled",
  createKernel: createMatmulKernel,
  throughput: 24,
  createJob(type, shape, maxThreads) {
    const { rows, columns, tasks } = planBlocks(type, shape, maxThreads);
    const scratchBytes = Math.min(maxThreads, tasks) * MATMUL_SCRATCH;
    return { tasks, scratchBytes, extraArguments: [rows, columns] };
  },
};

const MATRIX_VECTOR: MatmulStrategy = {
  name: "matrix-vector",
  createKernel: createMatrixVectorKernel,
  throughput: 4,
  createJob: (type, { m, k, n }) => ({
    tasks: Math.ceil(m / TASK_ROWS),
    scratchBytes: n === 1 ? 0 : k * n * getElementSize(type),
    prepare(b, scratch): Memory {
      if (n === 1) return b;
      const source = createView(type, b);
      const transposed = createView(type, scratch);
      for (let d = 0; d < k; d++) {
        for (let column = 0; column < n; column++) {
          transposed[column * k + d] = source[d * n + column]!;
        }
      }
      return scratch;
    },
  }),
};

const VECTOR_MATRIX: MatmulStrategy = {
  name: "vector-matrix",
  createKernel: createVectorMatrixKernel,
  throughput: 4,
  createJob: (type, { m, n }, maxThreads) => ({
    tasks: m * Math.ceil(n * getElementSize(type) / TASK_ROW_BYTES),
    scratchBytes: maxThreads * VECTOR_MATRIX_SCRATCH,
  }),
};

export const MATMUL_STRATEGIES: Record<MatmulVariant, MatmulStrategy> = {
  "large-tiles": TILED,
  "small-tiles": TILED,
  "matrix-vector": MATRIX_VECTOR,
  "vector-matrix": VECTOR_MATRIX,
};
