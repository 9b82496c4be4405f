// Calls into native libraries, through `Deno.dlopen` or `node:ffi`. Definitions are in Deno's format.
import { createUnsupportedError, getBuiltin, runtime } from "./host.ts";

export type SymbolDefinitions = Readonly<Record<string, Deno.ForeignFunction>>;

export interface NativeLibrary<Definitions extends SymbolDefinitions> {
  readonly symbols: Deno.DynamicLibrary<Definitions>["symbols"];
  close(): void;
}

interface NodeSignature {
  arguments: string[];
  return: string;
}

type NativeFunction = (...args: unknown[]) => unknown;

interface NodeFfi {
  DynamicLibrary: new (path: string) => {
    getFunction(name: string, signature: NodeSignature): NativeFunction;
    close(): void;
  };
  getRawPointer(view: ArrayBufferView): bigint;
}

/** Deno's types as Node names them. Plinth runs on 64-bit systems only. */
const NODE_TYPES: Readonly<Record<string, string>> = {
  buffer: "pointer",
  usize: "uint64",
  u64: "uint64",
  u32: "uint32",
  i32: "int32",
  void: "void",
};

/** Whether this runtime can load native libraries. */
export const HAS_FFI: boolean = runtime === "Deno" || runtime === "Node";

let nodeFfi: NodeFfi | undefined;

/** Loads `node:ffi` without its `ExperimentalWarning`, which a library's user cannot act on. */
function loadNodeFfi(): NodeFfi {
  if (nodeFfi) return nodeFfi;
  const { emitWarning } = process;
  process.emitWarning = (): void => {};
  try {
    nodeFfi = process.getBuiltinModule("node:ffi") as NodeFfi | undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
  if (!nodeFfi) throw createUnsupportedError("load node:ffi", "remove --no-experimental-ffi");
  return nodeFfi;
}

/** Returns the address of `view`, which stays valid while its buffer is reachable. */
export function getAddress(view: ArrayBufferView<ArrayBuffer>): bigint {
  if (runtime === "Deno") return Deno.UnsafePointer.value(Deno.UnsafePointer.of(view));
  return loadNodeFfi().getRawPointer(view);
}

const WORKER_SOURCE = `import { parentPort } from "node:worker_threads";
process.emitWarning = () => {};
const { DynamicLibrary } = process.getBuiltinModule("node:ffi");
const libraries = new Map();
parentPort.on("message", ({ path, name, signature, args }) => {
  const library = libraries.getOrInsertComputed(path, () => new DynamicLibrary(path));
  parentPort.postMessage(library.getFunction(name, signature)(...args));
});`;

const idleWorkers: import("node:worker_threads").Worker[] = [];
/** The arguments of pending calls, whose buffers must not be collected. */
const pendingArguments = new Set<unknown[]>();

/** `node:ffi` has only blocking calls, so a `nonblocking` one runs in a worker, on raw addresses. */
async function callInWorker(
  target: { path: string; name: string; signature: NodeSignature },
  args: unknown[],
): Promise<unknown> {
  const worker = idleWorkers.pop() ?? new (getBuiltin("worker_threads").Worker)(
    new URL(`data:text/javascript,${encodeURIComponent(WORKER_SOURCE)}`),
    { execArgv: [] },
  );
  const addresses = args.map((value) =>
    ArrayBuffer.isView(value) ? getAddress(value as ArrayBufferView<ArrayBuffer>) : value
  );
  const { promise, resolve, reject } = Promise.withResolvers<unknown>();
  pendingArguments.add(args);
  worker.once("message", resolve).once("error", reject).ref();
  try {
    worker.postMessage({ ...target, args: addresses });
    const result = await promise;
    worker.off("error", reject).unref();
    idleWorkers.push(worker);
    return result;
  } finally {
    pendingArguments.delete(args);
  }
}

function openNodeLibrary(path: string, definitions: SymbolDefinitions): NativeLibrary<never> {
  const library = new (loadNodeFfi().DynamicLibrary)(path);
  const symbols: Record<string, NativeFunction> = {};
  for (const [key, definition] of Object.entries(definitions)) {
    const name = definition.name ?? key;
    const signature = {
      arguments: definition.parameters.map((type) => NODE_TYPES[type as string]!),
      return: NODE_TYPES[definition.result as string]!,
    };
    // This also checks that a nonblocking symbol exists.
    const call = library.getFunction(name, signature);
    symbols[key] = definition.nonblocking
      ? (...args) => callInWorker({ path, name, signature }, args)
      : call;
  }
  return { symbols: symbols as never, close: () => library.close() };
}

/** Loads the library at `path`. Pass 64-bit integers as bigints, and pointers as typed arrays. */
export function openLibrary<const Definitions extends SymbolDefinitions>(
  path: string,
  definitions: Definitions,
): NativeLibrary<Definitions> {
  if (runtime === "Deno") return Deno.dlopen(path, definitions);
  if (runtime === "Node") return openNodeLibrary(path, definitions);
  throw createUnsupportedError("load a native library", "run this part on Deno or Node");
}

/** Calls `listener` as Node exits, before native libraries unload. The result cancels that. */
export function onNodeExit(listener: () => void): () => void {
  process.on("exit", listener);
  return () => void process.off("exit", listener);
}
