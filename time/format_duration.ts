import { formatValue } from "../_internal/format_value.ts";

const FRACTIONAL_UNITS = [
  ["µs", 1n, 1000n],
  ["ms", 1000n, 1000n],
  ["secs", 1_000_000n, 60n],
] as const;
const WHOLE_UNITS = [["day", 86_400n], ["hr", 3600n], ["min", 60n], ["sec", 1n]] as const;

/**
 * Nanoseconds in words: `"850 ns"`, `"1.235 ms"`, `"2 mins 3 secs"`. Below a minute it rounds to
 * three decimals, and from there on to whole seconds.
 *
 * @param nanoseconds The duration, such as the difference of two readings of {@linkcode nowNs}.
 */
export function formatDuration(nanoseconds: bigint | number): string {
  if (typeof nanoseconds !== "bigint" && !Number.isFinite(nanoseconds)) {
    throw new RangeError(
      `Cannot format the duration ${
        formatValue(nanoseconds)
      }: expected a finite number of nanoseconds`,
    );
  }
  const ns = typeof nanoseconds === "bigint" ? nanoseconds : BigInt(Math.round(nanoseconds));
  if (ns < 0n) return `-${formatDuration(-ns)}`;
  if (ns < 1000n) return `${ns} ns`;
  for (const [unit, nsPerThousandth, limit] of FRACTIONAL_UNITS) {
    // Rounding comes first, so that 999.9996 ms becomes 1.000 secs and not 1000.000 ms.
    const thousandths = (ns + nsPerThousandth / 2n) / nsPerThousandth;
    if (thousandths < limit * 1000n) return `${(Number(thousandths) / 1000).toFixed(3)} ${unit}`;
  }
  let seconds = (ns + 500_000_000n) / 1_000_000_000n;
  const parts: string[] = [];
  for (const [unit, size] of WHOLE_UNITS) {
    const count = seconds / size;
    if (count > 0n) parts.push(`${count} ${unit}${count === 1n ? "" : "s"}`);
    seconds %= size;
  }
  return parts.join(" ");
}
