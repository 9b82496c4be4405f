import { getErrorMessage } from "../_internal/format_value.ts";
import { HAS_FFI } from "../_internal/runtime/ffi.ts";
import { createUnsupportedError, isNotGranted } from "../_internal/runtime/host.ts";
import { openSystemClock, type SystemClock } from "./_system_clocks.ts";
import type { Clock } from "./clock.ts";

/** The operating system's monotonic clock, which all threads and processes share. */
export interface NativeClock extends Clock, Disposable {
  /** Unloads the system library. A reading after this throws. */
  close(): void;
}

export class OpenClock implements NativeClock {
  #system: SystemClock | undefined;

  constructor(system: SystemClock) {
    this.#system = system;
  }

  nowNs(): bigint {
    // A call into an unloaded library could crash the process.
    if (!this.#system) throw new TypeError("Cannot read the native clock: it is closed");
    return this.#system.read();
  }

  close(): void {
    this.#system?.library.close();
    this.#system = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/**
 * Opens `clock_gettime` on Linux, `mach_absolute_time` on macOS or `QueryPerformanceCounter` on
 * Windows. It needs Node, or Deno with `--allow-ffi`.
 *
 * @returns A clock that the caller closes.
 */
export function openNativeClock(): NativeClock {
  if (!HAS_FFI) {
    throw createUnsupportedError(
      "open the native clock",
      "it needs the FFI of Deno or Node; use nowNs()",
    );
  }
  try {
    return new OpenClock(openSystemClock());
  } catch (cause) {
    const reason = isNotGranted(cause)
      ? "it needs --allow-ffi; grant that, or use nowNs()"
      : `${getErrorMessage(cause)}; use nowNs()`;
    throw new Error(`Cannot open the native clock: ${reason}`, { cause });
  }
}
