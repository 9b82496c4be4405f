/**
 * The `plinth` command. Run it with `deno run -A jsr:@plinth/std/tool --help`, or from a program:
 *
 * ```ts
 * import { plinth } from "@plinth/std/tool";
 * import assert from "node:assert/strict";
 *
 * assert.match((await plinth.run(["--help"])).stdout, /doctor/);
 * ```
 *
 * @module
 */
import { plinth } from "./app.ts";

export { plinth };

if (import.meta.main) await plinth.main();
