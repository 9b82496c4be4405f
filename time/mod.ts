/**
 * A monotonic nanosecond clock, a timer, and durations in words.
 *
 * ```ts
 * import { formatDuration } from "@plinth/std/time";
 * import assert from "node:assert/strict";
 *
 * assert.equal(formatDuration(123_456_789_000n), "2 mins 3 secs");
 * ```
 *
 * @module
 */
export { type Clock, nowNs } from "./clock.ts";
export { formatDuration } from "./format_duration.ts";
export { type NativeClock, openNativeClock } from "./native_clock.ts";
export { Timer, type TimerOptions, type TimeUnit } from "./timer.ts";
