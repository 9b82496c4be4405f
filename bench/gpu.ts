// Every contender has compiled, and has its input on the device, before it is timed.
import { compareCpu } from "./gpu/cpu.ts";
import { compareOnGpu } from "./gpu/cuda.ts";
import { compareLaunches } from "./gpu/launches.ts";
import { compareMatmul } from "./gpu/matmul.ts";
import { compareVectors } from "./gpu/vectors.ts";

await compareOnGpu();
await compareCpu();
await compareMatmul();
await compareVectors();
await compareLaunches();
