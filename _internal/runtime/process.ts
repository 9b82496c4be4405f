// The process: its arguments, standard streams, signals and exit.
import {
  createUnsupportedError,
  errorCode,
  getBuiltin,
  getVariable,
  isGranted,
  os,
  runtime,
} from "./host.ts";

export type Output = "stdout" | "stderr";
export type Signal = FatalSignal | "SIGTSTP" | "SIGWINCH";
export type FatalSignal = keyof typeof SIGNAL_CODES;

export interface Size {
  columns: number;
  rows: number;
}

/** The exit code that a shell reports for a death by each signal. */
export const SIGNAL_CODES = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 } as const;

const READ_BYTES = 64 * 1024;
/** How long to wait for a descriptor that the parent process left in non-blocking mode. */
const RETRY_MS = 2;
const DEFAULT_ROWS = 24;
const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };
/** A signal is delivered well within this time, unless a listener takes it. */
const TERMINATION_TIMEOUT_MS = 250;
const SIGNAL_LAG_MS = 3;

function getNodeProcess(): typeof globalThis.process {
  if (runtime !== "browser") return globalThis.process;
  throw createUnsupportedError("use the process's arguments and streams", "pass them to run()");
}

/** Holds this thread for `ms` milliseconds, where the event loop cannot be waited for. */
export function sleepSync(ms: number): void {
  if (ms > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/** The words after the program's name. */
export function getProgramArguments(): string[] {
  if (runtime === "Deno") return Deno.args;
  const { argv, execArgv } = getNodeProcess();
  // Source on the command line has no file to occupy `argv[1]`.
  const inline = execArgv.some((flag) => /^(?:-p?e|-p|--eval|--print)(?:=|$)/.test(flag));
  return argv.slice(inline ? 1 : 2);
}

export function getProcessId(): number {
  return runtime === "Deno" ? Deno.pid : getNodeProcess().pid;
}

/** Whether process `pid` exists, or `undefined` without the permission to check. */
export function isProcessRunning(pid: number): boolean | undefined {
  if (!isGranted({ name: "run" })) return undefined;
  try {
    if (runtime === "Deno") Deno.kill(pid, 0);
    else getNodeProcess().kill(pid, 0);
    return true;
  } catch (error) {
    const code = errorCode(error);
    return code !== "ESRCH" && code !== "ENOENT";
  }
}

export function setExitCode(code: number): void {
  if (runtime === "Deno") Deno.exitCode = code;
  else getNodeProcess().exitCode = code;
}

export function exit(code: number): never {
  return runtime === "Deno" ? Deno.exit(code) : getNodeProcess().exit(code);
}

/** Calls `listener` in place of the signal's usual effect. Returns a function that undoes this. */
export function onSignal(signal: Signal, listener: () => void): () => void {
  if (runtime === "Deno") {
    Deno.addSignalListener(signal, listener);
    return () => Deno.removeSignalListener(signal, listener);
  }
  getNodeProcess().on(signal, listener);
  return () => void getNodeProcess().off(signal, listener);
}

/** Calls `listener` when the process exits. Returns a function that undoes this. */
export function onExit(listener: () => void): () => void {
  if (runtime === "Deno") {
    addEventListener("unload", listener);
    return () => removeEventListener("unload", listener);
  }
  getNodeProcess().on("exit", listener);
  return () => void getNodeProcess().off("exit", listener);
}

/** Sends this process a signal, which needs no permission. */
export function raise(signal: Signal): void {
  if (runtime === "Deno") Deno.kill(Deno.pid, signal);
  else getNodeProcess().kill(getNodeProcess().pid, signal);
}

/**
 * Ends the process by a signal that it no longer listens for, after the program's exit listeners.
 * A shell goes on with its script after any exit code, even 130, and stops only for this.
 */
export function terminateBySignal(signal: FatalSignal): never {
  if (os !== "windows") {
    onExit(() => {
      try {
        if (runtime !== "Deno") getNodeProcess().removeAllListeners(signal);
        raise(signal);
        sleepSync(TERMINATION_TIMEOUT_MS);
      } catch {
        // The exit code is the next best thing.
      }
    });
  }
  exit(SIGNAL_CODES[signal]);
}

/** Waits until the listeners have heard of the signals that came during synchronous work. */
export async function deliverSignals(mayLag: boolean): Promise<void> {
  if (runtime === "Deno") {
    // Work on another thread nearly always takes a turn of the event loop. That will do after short
    // work, since the sure way costs 4 ms.
    if (!mayLag) return void await crypto.subtle.digest("SHA-256", new Uint8Array());
    // Deno receives a signal on another thread, which may be behind a child that died of it too.
    sleepSync(SIGNAL_LAG_MS);
  }
  // The event loop looks for them between one such turn and the next.
  for (let turn = 0; turn < 2; turn++) await new Promise((resolve) => setImmediate(resolve));
}

/** Lets the process end while the timer is pending. */
export function unrefTimer(timer: ReturnType<typeof setTimeout>): void {
  if (runtime === "Deno") Deno.unrefTimer(timer);
  else (timer as { unref?(): void }).unref?.();
}

export function isTerminal(stream: Output | "stdin"): boolean {
  if (runtime === "Deno") return Deno[stream].isTerminal();
  return runtime !== "browser" && getBuiltin("tty").isatty(DESCRIPTORS[stream]);
}

/** The size of the terminal that `stream` writes to, if it is one and knows its size. */
export function getTerminalSize(stream: Output): Size | undefined {
  try {
    if (!isTerminal(stream)) return undefined;
    const { columns, rows } = runtime === "Deno" ? Deno.consoleSize() : getNodeProcess()[stream];
    return columns ? { columns, rows: rows || DEFAULT_ROWS } : undefined;
  } catch {
    return undefined;
  }
}

/** Whether `NO_COLOR` is set. Reading it needs no permission. */
export function isColorDisabled(): boolean {
  return runtime === "Deno" ? Deno.noColor : Boolean(getVariable("NO_COLOR"));
}

function writeSome(stream: Output | number, bytes: Uint8Array): number {
  if (typeof stream === "number") return getBuiltin("fs").writeSync(stream, bytes);
  if (runtime === "Deno") return Deno[stream].writeSync(bytes);
  if (!isTerminal(stream)) return getBuiltin("fs").writeSync(DESCRIPTORS[stream], bytes);
  // Windows's console takes UTF-8 only by this route.
  getNodeProcess()[stream].write(bytes);
  return bytes.length;
}

/** Writes every byte to a standard stream or a file descriptor, however slow the reader is. */
export function writeAll(stream: Output | number, data: Uint8Array | string): void {
  let bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(writeSome(stream, bytes));
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      sleepSync(RETRY_MS);
    }
  }
}

/** Reads into `buffer` from where standard input stands. Gives the count, or none at its end. */
async function readSome(buffer: Uint8Array): Promise<number | null> {
  if (runtime === "Deno") return await Deno.stdin.read(buffer);
  while (true) {
    const outcome = await new Promise<number | Error>((resolve) =>
      getBuiltin("fs").read(
        DESCRIPTORS.stdin,
        buffer,
        0,
        buffer.length,
        null,
        (error, count) => resolve(error ?? count),
      )
    );
    if (typeof outcome === "number") return outcome || null;
    if (errorCode(outcome) !== "EAGAIN") throw outcome;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/** The next bytes of standard input, or `undefined` at its end. Beyond Deno, `signal` ends it. */
export async function readInput(
  signal?: AbortSignal,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  // Bun's `process.stdin` drops bytes, and the end itself, that come while it is paused. So it
  // serves only a question, whose read has to be called off.
  if (runtime === "Deno" || runtime === "Bun" && !signal) {
    const buffer = new Uint8Array(READ_BYTES);
    const count = await readSome(buffer);
    return count === null ? undefined : buffer.slice(0, count);
  }
  // On Node a pending `fs.read` would hold up even `process.exit`. The stream reads ahead even when
  // it is paused, so it may keep the process alive only while bytes are awaited.
  const { stdin } = getNodeProcess();
  if (stdin.readableEnded) return undefined;
  return await new Promise((resolve, reject) => {
    const cancel = (): void => settle();
    signal?.addEventListener("abort", cancel);
    function settle(outcome?: Uint8Array | Error): void {
      signal?.removeEventListener("abort", cancel);
      stdin.pause().off("data", settle).off("end", settle).off("error", settle).unref?.();
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome && new Uint8Array(outcome));
    }
    stdin.on("data", settle).on("end", settle).on("error", settle).resume().ref?.();
  });
}
