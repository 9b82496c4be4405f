import { formatValue } from "../_internal/format_value.ts";
import { createUnsupportedError } from "../_internal/runtime/host.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateOptions,
} from "../_internal/validation.ts";
import { type Clock, nowNs } from "./clock.ts";
import { OpenClock } from "./native_clock.ts";

const TIMER_OPTIONS: OptionNames<TimerOptions> = { clock: true };

/** A unit for {@linkcode Timer.elapsed}. */
export type TimeUnit = "ns" | "us" | "ms" | "s" | "min" | "h" | "d";

/** Options of a {@linkcode Timer}. */
export interface TimerOptions {
  /** Where readings come from. Default: {@linkcode nowNs}. */
  clock?: Clock;
}

const NS_PER_UNIT = new Map<TimeUnit, number>(
  [["ns", 1], ["us", 1e3], ["ms", 1e6], ["s", 1e9], ["min", 6e10], ["h", 3.6e12], ["d", 8.64e13]],
);

const CLOCK_KINDS = ["the default clock", "the native clock", "a custom clock"];
const DEFAULT_CLOCK: Clock = { nowNs };

// The shared words. STATE is all that a reading needs, so no thread sees half of a change: its
// lowest bit says whether the timer runs, and the rest is the start if so, or else the elapsed time.
const MAGIC = 0, CLOCK_KIND = 1, STATE = 2, LAST_LAP = 3;
const BYTES = 32;
const TIMER_MAGIC = 0x504c_5449_4d45_0001n;

/** A page has shared memory only if it is cross-origin isolated. */
const CAN_SHARE = typeof SharedArrayBuffer === "function";

function checkSharing(): void {
  if (CAN_SHARE) return;
  throw createUnsupportedError(
    "share a timer",
    "serve the page with the headers of cross-origin isolation, or post elapsedNs",
  );
}

function getClockKind(clock: Clock): number {
  return clock.nowNs === nowNs ? 0 : clock instanceof OpenClock ? 1 : 2;
}

/**
 * A stopwatch with nanosecond readings, which other threads can share. It is created stopped.
 *
 * ```ts
 * import { Timer } from "@plinth/std/time";
 * import assert from "node:assert/strict";
 *
 * const timer = new Timer().start();
 * await new Promise((resolve) => setTimeout(resolve, 5));
 * assert.ok(timer.stop().elapsed("ms") > 1);
 * ```
 */
export class Timer {
  readonly #clock: Clock;
  #words = new BigInt64Array(CAN_SHARE ? new SharedArrayBuffer(BYTES) : new ArrayBuffer(BYTES));

  /** Creates a stopped timer that reads zero. */
  constructor(options: TimerOptions = {}) {
    validateOptions("create timer", options, TIMER_OPTIONS);
    const { clock = DEFAULT_CLOCK } = options;
    if (typeof clock?.nowNs !== "function") {
      throwInvalidArgument("create timer", "clock", "an object with nowNs()", clock, TypeError);
    }
    this.#clock = clock;
    this.#words[MAGIC] = TIMER_MAGIC;
    this.#words[CLOCK_KIND] = BigInt(getClockKind(clock));
  }

  /** The timer whose `buffer` this is, in any thread. Give it the same kind of clock. */
  static fromBuffer(buffer: SharedArrayBuffer, options?: TimerOptions): Timer {
    checkSharing();
    const fits = buffer instanceof SharedArrayBuffer && buffer.byteLength === BYTES;
    const words = fits ? new BigInt64Array(buffer) : undefined;
    if (words?.[MAGIC] !== TIMER_MAGIC) {
      throw new TypeError(
        `Cannot share the timer: ${formatValue(buffer)} is not a timer's; pass timer.buffer`,
      );
    }
    const timer = new Timer(options);
    const storedKind = Number(words[CLOCK_KIND]);
    const ownKind = getClockKind(timer.#clock);
    if (storedKind !== ownKind) {
      throw new TypeError(
        `Cannot share the timer: it runs on ${CLOCK_KINDS[storedKind]}, not ${
          CLOCK_KINDS[ownKind]
        }; ` +
          "pass the same kind as `clock`",
      );
    }
    timer.#words = words;
    return timer;
  }

  /** The timer's state, to post to a Worker for {@linkcode Timer.fromBuffer}. */
  get buffer(): SharedArrayBuffer {
    checkSharing();
    return this.#words.buffer as SharedArrayBuffer;
  }

  /** Whether it was started and not yet stopped. */
  get running(): boolean {
    return (Atomics.load(this.#words, STATE) & 1n) === 1n;
  }

  /** Nanoseconds from the start until now, or until it was stopped. */
  get elapsedNs(): bigint {
    return this.#readElapsed(Atomics.load(this.#words, STATE));
  }

  /** Starts from zero, even if it is running. */
  start(): this {
    Atomics.store(this.#words, LAST_LAP, 0n);
    Atomics.store(this.#words, STATE, this.#clock.nowNs() << 1n | 1n);
    return this;
  }

  /** Freezes the reading. A stopped timer stays as it is. */
  stop(): this {
    const state = Atomics.load(this.#words, STATE);
    // If another thread starts or stops it meanwhile, that counts as having come after.
    Atomics.compareExchange(this.#words, STATE, state, this.#readElapsed(state) << 1n);
    return this;
  }

  /** The elapsed time in a unit, with its fraction. */
  elapsed(unit: TimeUnit): number {
    const size = NS_PER_UNIT.get(unit);
    if (size === undefined) {
      const units = [...NS_PER_UNIT.keys()].join(", ");
      throw new RangeError(`Cannot convert the time to ${formatValue(unit)}: use one of ${units}`);
    }
    return Number(this.elapsedNs) / size;
  }

  /** Nanoseconds since the last lap, or since the start. */
  lap(): bigint {
    const elapsed = this.elapsedNs;
    const previous = Atomics.exchange(this.#words, LAST_LAP, elapsed);
    return elapsed > previous ? elapsed - previous : 0n;
  }

  #readElapsed(state: bigint): bigint {
    if ((state & 1n) === 0n) return state >> 1n;
    // Two threads' default clocks can differ by a fraction of a microsecond.
    const elapsed = this.#clock.nowNs() - (state >> 1n);
    return elapsed > 0n ? elapsed : 0n;
  }
}
