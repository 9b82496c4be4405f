import { onNodeExit } from "../../_internal/runtime/ffi.ts";
import { runtime } from "../../_internal/runtime/host.ts";
import { sleepSync } from "../../_internal/runtime/process.ts";

const LAST_EVENTS = ["unload", "error", "unhandledrejection"];

/**
 * Calls `drain`, which blocks until a device is idle, before the process ends in any way: a driver
 * that is still compiling or computing then can crash it. Returns a function that cancels this.
 */
export function drainAtExit(drain: (event: Pick<Event, "type">) => void): () => void {
  if (runtime === "Node") return onNodeExit(() => drain({ type: "unload" }));
  // An uncaught error ends the process with no `unload`, unless a listener has handled it.
  const listener = (event: Event): void => {
    if (!event.defaultPrevented) drain(event);
  };
  for (const type of LAST_EVENTS) globalThis.addEventListener(type, listener);
  return () => LAST_EVENTS.forEach((type) => globalThis.removeEventListener(type, listener));
}

let earliestExit: number | undefined;

/** Keeps the process from ending within `ms`. One that goes on anyway pays nothing. */
export function holdExit(ms: number): void {
  if (earliestExit === undefined) drainAtExit(() => sleepSync(earliestExit! - performance.now()));
  earliestExit = performance.now() + ms;
}
