/**
 * Plinth: what Deno's `@std` leaves out. Each module is also a subpath, such as `@plinth/std/yaml`,
 * which loads only its own dependencies.
 *
 * @module
 */
export * as android from "./android/mod.ts";
export * as cli from "./cli/mod.ts";
export * as context from "./context/mod.ts";
export * as crypto from "./crypto/mod.ts";
export * as datatypes from "./datatypes/mod.ts";
export * as db from "./db/mod.ts";
export * as documents from "./documents/mod.ts";
export * as gpu from "./gpu/mod.ts";
export * as json from "./json/mod.ts";
export * as nlp from "./nlp/mod.ts";
export * as pdf from "./pdf/mod.ts";
export * as sessions from "./sessions/mod.ts";
export * as time from "./time/mod.ts";
export * as web from "./web/mod.ts";
export * as yaml from "./yaml/mod.ts";
