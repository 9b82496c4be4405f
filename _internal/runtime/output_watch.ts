// Stands between the program and its terminal, on every route that JavaScript has to it.
import { runtime } from "./host.ts";
import { isTerminal } from "./process.ts";

/** Must call `write` and return its result. `endsLine` is absent if nothing is known to be written. */
export type Watcher = (write: () => unknown, endsLine: boolean | undefined) => unknown;

type Method = (...args: unknown[]) => unknown;

const CONSOLE_METHODS =
  "assert count debug dir dirxml error group groupCollapsed info log table timeEnd timeLog trace warn";

function endsLine(data: unknown): boolean | undefined {
  // Codes that colour text or hide the cursor leave it where it is.
  // deno-lint-ignore no-control-regex
  if (typeof data === "string") data = data.replace(/\x1b\[[\d;:?]*[mhl]/g, "");
  const last = (data as Partial<string | Uint8Array> | undefined)?.at?.(-1);
  return last === undefined ? undefined : last === "\n" || last === 10;
}

/** Sends the console, and writes to a terminal, through `watcher`. Returns what undoes this. */
export function watchOutput(watcher: Watcher): () => void {
  const undo: (() => void)[] = [];
  let watching = true;
  function watch(object: object, name: string, ends: typeof endsLine): void {
    const methods = object as Record<string, Method | undefined>;
    const original = methods[name];
    const wasOwn = Object.hasOwn(object, name);
    if (!original) return;
    const replaceMethod: Method = (...args) => {
      const write = (): unknown => original.apply(object, args);
      return watching ? watcher(write, ends(args[0])) : write();
    };
    // A frozen console is left alone, and so is whatever has replaced the wrapper since.
    Reflect.set(object, name, replaceMethod);
    undo.push(() => {
      if (methods[name] !== replaceMethod) return;
      if (wasOwn) methods[name] = original;
      else delete methods[name];
    });
  }
  for (const name of CONSOLE_METHODS.split(" ")) watch(console, name, () => true);
  for (const stream of (["stdout", "stderr"] as const).filter(isTerminal)) {
    watch(globalThis.process[stream], "write", endsLine);
    if (runtime !== "Deno") continue;
    for (const name of ["write", "writeSync"]) watch(Deno[stream], name, endsLine);
  }
  return () => {
    watching = false;
    for (const step of undo) step();
  };
}
