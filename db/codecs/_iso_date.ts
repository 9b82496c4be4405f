export const DAY_MS = 86_400_000;
export const ISO_DATE: RegExp =
  /^(\d{4,6})-(\d\d)-(\d\d)(?:([T ])(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?( ?(?:Z|UTC|([-+])(\d\d)(?::?(\d\d)(?::(\d\d))?)?(?: [A-Z]{3,5})?))?)?( BC)?$/;

/** The microseconds that a `Date` from PostgreSQL had beyond its time value at that moment. */
export const subMilliseconds: WeakMap<Date, [time: number, microseconds: number]> = new WeakMap();

/** Parses ISO 8601 text to epoch milliseconds, rounding down. Text without an offset is UTC. */
export function parseIsoDate(text: string): number {
  const match = ISO_DATE.exec(text);
  if (!match) return NaN;
  const [, year, month, day, , hour = 0, minute = 0, second = 0, fraction = ""] = match;
  const [sign, offsetHour = 0, offsetMinute = 0, offsetSecond = 0, era] = match.slice(10);
  // The calendar repeats every 400 years. The shift keeps `Date.UTC` from reading 99 as 1999.
  const fullYear = era ? 1 - +year! : +year!;
  const cycleCount = Math.floor(fullYear / 400) - 5;
  const midnight = new Date(Date.UTC(fullYear - cycleCount * 400, +month! - 1, +day!));
  if (midnight.getUTCMonth() !== +month! - 1 || +hour > 23 || +minute > 59 || +second > 59) {
    return NaN;
  }
  const offset = (+offsetHour * 60 + +offsetMinute) * 60 + +offsetSecond;
  const seconds = (+hour * 60 + +minute) * 60 + +second - (sign === "-" ? -offset : offset);
  return +midnight + cycleCount * 146_097 * DAY_MS + seconds * 1000 +
    Number(fraction.slice(0, 3).padEnd(3, "0"));
}

/** Parses PostgreSQL's output for a timestamp. `infinity` gives an invalid `Date`. */
export function parseTimestamp(text: string): Date {
  const time = parseIsoDate(text);
  const date = new Date(time);
  subMilliseconds.set(date, [time, Number(/\.\d{3}(\d+)/.exec(text)?.[1]!.padEnd(3, "0") ?? 0)]);
  return date;
}
