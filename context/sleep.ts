import { type OptionNames, validateNumber, validateOptions } from "../_internal/validation.ts";
import { startTimer } from "./_timer.ts";

const SLEEP_OPTIONS: OptionNames<SleepOptions> = { signal: true };

/** Options of {@linkcode sleep}. */
export interface SleepOptions {
  /** Ends the wait early, rejecting with its reason. */
  signal?: AbortSignal;
}

/**
 * Resolves after `ms` milliseconds, however many: never for `Infinity`.
 *
 * @param ms The delay in milliseconds.
 * @param options A `signal` that rejects the promise early.
 */
export function sleep(ms: number, options: SleepOptions = {}): Promise<void> {
  return new Promise((resolve, reject) => {
    validateNumber("sleep", "ms", ms);
    validateOptions("sleep", options, SLEEP_OPTIONS);
    const { signal } = options;
    signal?.throwIfAborted();
    const stopTimer = startTimer(ms, () => {
      signal?.removeEventListener("abort", abort);
      resolve();
    });
    function abort(): void {
      stopTimer();
      reject(signal?.reason);
    }
    signal?.addEventListener("abort", abort, { once: true });
  });
}
