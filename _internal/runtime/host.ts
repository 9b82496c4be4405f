// Which runtime this is, and what it offers: its built-in modules, variables and permissions.
import type * as AsyncHooks from "node:async_hooks";
import type * as Buffers from "node:buffer";
import type * as ChildProcess from "node:child_process";
import type * as Crypto from "node:crypto";
import type * as Fs from "node:fs";
import type * as Os from "node:os";
import type * as Path from "node:path";
import type * as Sqlite from "node:sqlite";
import type * as Stream from "node:stream";
import type * as Tty from "node:tty";
import type * as Url from "node:url";
import type * as Util from "node:util";
import type * as WorkerThreads from "node:worker_threads";
import type * as Zlib from "node:zlib";

interface Builtins {
  async_hooks: typeof AsyncHooks;
  buffer: typeof Buffers;
  child_process: typeof ChildProcess;
  crypto: typeof Crypto;
  fs: typeof Fs;
  os: typeof Os;
  path: typeof Path;
  sqlite: typeof Sqlite;
  stream: typeof Stream;
  tty: typeof Tty;
  url: typeof Url;
  util: typeof Util;
  worker_threads: typeof WorkerThreads;
  zlib: typeof Zlib;
}

/** A host with none of Node's modules counts as a browser. */
export type Runtime = "Deno" | "Node" | "Bun" | "browser";

function detectRuntime(): Runtime {
  if (typeof Deno !== "undefined") return "Deno";
  // A bundler may have put a stub for `process` on a page.
  if (typeof globalThis.process?.getBuiltinModule !== "function") return "browser";
  return "Bun" in globalThis ? "Bun" : "Node";
}

export const runtime: Runtime = detectRuntime();

/** The system, by Deno's names: `"linux"`, `"darwin"`, `"windows"`, …, or `"browser"`. */
export const os: string = runtime === "Deno"
  ? Deno.build.os
  : runtime === "browser"
  ? "browser"
  : globalThis.process.platform.replace("win32", "windows");

/** The processor by Deno's names, the runtime with its version, and its engine with its version. */
export function describeHost(): { arch?: string; version: string; engine: string } {
  if (runtime === "browser") return { version: globalThis.navigator?.userAgent ?? "", engine: "" };
  if (runtime === "Deno") {
    const { deno, v8 } = Deno.version;
    return { arch: Deno.build.arch, version: `Deno ${deno}`, engine: `V8 ${v8}` };
  }
  const { arch, versions } = globalThis.process;
  return {
    arch: arch.replace("x64", "x86_64").replace("arm64", "aarch64"),
    version: `${runtime} ${versions.bun ?? versions.node}`,
    engine: runtime === "Bun" ? "JavaScriptCore" : `V8 ${versions.v8}`,
  };
}

/** The error for what this runtime cannot do: "Cannot `action` on Node: `wayRound`". */
export function createUnsupportedError(action: string, workaround: string): Error {
  const location = runtime === "browser" ? "in a browser" : `on ${runtime}`;
  return new Error(`Cannot ${action} ${location}: ${workaround}`);
}

const loaded: Partial<Builtins> = {};

/**
 * One of Node's modules, or `undefined` where there is none. Unlike an import, this is hidden from
 * bundlers, and costs Deno its 10 to 40 ms only at the first call.
 */
export function findBuiltin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  if (runtime === "browser") return undefined;
  const id: string = `node:${name}`;
  return loaded[name] ??= globalThis.process.getBuiltinModule(id) as Builtins[Name];
}

/** One of Node's modules, for code that cannot do without it. */
export function getBuiltin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  const found = findBuiltin(name);
  if (found) return found;
  throw createUnsupportedError(`load node:${name}`, "run this part on Deno or Node");
}

/** A permission, as Deno names it. */
export type Permission =
  | { name: "read" | "write" | "net" | "run" | "ffi" | "sys" }
  | { name: "env"; variable?: string };

/** Whether using `permission` would go through without a prompt. Only Deno asks for any. */
export function isGranted(permission: Permission): boolean {
  return runtime !== "Deno" || Deno.permissions.querySync(permission).state === "granted";
}

/** Returns true if `error` is the runtime's error for a missing permission flag. */
export function isNotGranted(error: unknown): boolean {
  if (runtime === "Deno") return error instanceof Deno.errors.NotCapable;
  return (error as { code?: string } | undefined)?.code === "ERR_ACCESS_DENIED";
}

// Deno gives these no code where they do not come from the system, as on Windows.
const CODES: Readonly<Record<string, string>> = {
  AlreadyExists: "EEXIST",
  BrokenPipe: "EPIPE",
  FilesystemLoop: "ELOOP",
  IsADirectory: "EISDIR",
  NotADirectory: "ENOTDIR",
  NotFound: "ENOENT",
  PermissionDenied: "EACCES",
  WouldBlock: "EAGAIN",
};

/** The system's name for a failure, such as `"ENOENT"`, on any runtime. `EPERM` is `"EACCES"`. */
export function errorCode(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const code = CODES[error.name] ?? (error as { code?: unknown }).code;
  return code === "EPERM" ? "EACCES" : typeof code === "string" ? code : undefined;
}

/** An environment variable. Deno prompts or throws without the permission; a browser has none. */
export function getVariable(name: string): string | undefined {
  if (runtime === "Deno") return Deno.env.get(name);
  if (runtime === "browser") return undefined;
  const value: unknown = globalThis.process.env[name];
  // The object inherits names such as "constructor".
  return typeof value === "string" ? value : undefined;
}

/** Sets an environment variable, or removes it. */
export function setVariable(name: string, value: string | undefined): void {
  if (runtime === "Deno") value === undefined ? Deno.env.delete(name) : Deno.env.set(name, value);
  else if (value === undefined) delete globalThis.process.env[name];
  else globalThis.process.env[name] = value;
}

/** An environment variable, or `undefined` where reading it would need a permission. */
export function getVariableIfGranted(name: string): string | undefined {
  return isGranted({ name: "env", variable: name }) ? getVariable(name) : undefined;
}

/** A value as the console would show it. A browser gives an error's stack, or a string. */
export function inspect(value: unknown): string {
  if (runtime === "Deno") return Deno.inspect(value);
  return findBuiltin("util")?.inspect(value) ??
    (value instanceof Error && value.stack || String(value));
}
