// A terminal on standard input, read key by key.
import { os, runtime } from "./host.ts";

/**
 * Whether a read can be called off. Deno's cannot, and would take input that is meant for the next
 * reader; but there the terminal itself turns Ctrl-C into a signal, with nobody reading.
 */
export const canCancelRead: boolean = runtime !== "Deno";

/** Turns echo and line editing off. Returns a function that puts the terminal back as it was. */
export function enterRawMode(): () => void {
  if (runtime === "Deno") {
    Deno.stdin.setRaw(true, { cbreak: os !== "windows" });
    return () => Deno.stdin.setRaw(false);
  }
  const { stdin } = globalThis.process;
  const wasRaw = stdin.isRaw;
  stdin.setRawMode(true);
  return () => void stdin.setRawMode(wasRaw);
}

/**
 * Does what the terminal would have done with Ctrl-C or Ctrl-Z, if it can: it signals the whole job,
 * so that a script that runs this program stops too.
 */
export function signalJob(signal: "SIGINT" | "SIGTSTP" | "SIGQUIT"): boolean {
  if (runtime === "Deno" || os === "windows") return false;
  return globalThis.process.kill(0, signal);
}

/** Calls `listener` before the runtime reports an uncaught error. Returns what undoes this. */
export function onUncaught(listener: () => void): () => void {
  if (runtime !== "Deno") {
    globalThis.process.on("uncaughtExceptionMonitor", listener);
    return () => void globalThis.process.off("uncaughtExceptionMonitor", listener);
  }
  const events = ["error", "unhandledrejection"];
  for (const name of events) addEventListener(name, listener);
  return () => events.forEach((name) => removeEventListener(name, listener));
}
