/** A source of nanosecond readings that never step back. */
export interface Clock {
  /** The current reading. Only differences mean anything. */
  nowNs(): bigint;
}

const CALIBRATION_ATTEMPTS = 16;

let originNs: bigint | undefined;

/**
 * The system time at which this thread's `performance.now()` was zero. `performance.timeOrigin`
 * claims to be that, but is off by up to a third of a millisecond, differently in each Worker.
 */
function measureOrigin(): bigint {
  let origin = BigInt(Math.round(performance.timeOrigin * 1e3)) * 1000n;
  if (typeof Temporal === "undefined") return origin;
  let narrowest = Infinity;
  for (let i = 0; i < CALIBRATION_ATTEMPTS; i++) {
    const before = performance.now();
    const instant = Temporal.Now.instant();
    const after = performance.now();
    if (after - before >= narrowest) continue;
    narrowest = after - before;
    origin = instant.epochNanoseconds - BigInt(Math.round((before + after) * 5e5));
  }
  return origin;
}

/**
 * Nanoseconds on a monotonic clock that all Workers share. Only differences mean anything. It needs
 * no permission.
 *
 * @returns Nanoseconds since an unspecified origin.
 */
export function nowNs(): bigint {
  originNs ??= measureOrigin();
  return originNs + BigInt(Math.round(performance.now() * 1e6));
}
