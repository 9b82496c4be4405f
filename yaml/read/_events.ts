import { type Event, EVENT_ID, parseEvents, YAMLException } from "js-yaml";

/** A bracket that starts a line, unless that line is the first of a block scalar. */
const CLOSER = /^ *(?=[\]}])(?<![|>][-+]?(?:[ \t]+#.*)?\s+)/gm;
const OFFSETS = [
  "start",
  "valueStart",
  "valueEnd",
  "anchorStart",
  "anchorEnd",
  "tagStart",
  "tagEnd",
] as const;

/**
 * Returns js-yaml's events, with one extension: a flow collection may close in its key's column, as
 * in JSON. The specification requires one more space, but other parsers do not. Such brackets are
 * padded for the parser, and the offsets are then mapped back.
 */
export function parseYamlEvents(text: string, maxDepth: number): Event[] {
  // js-yaml also counts scalars and its attempts at a key. The exact depth is checked later.
  const options = { maxDepth: maxDepth + 3 };
  try {
    return parseEvents(text, options);
  } catch (error) {
    if (!(error instanceof YAMLException) || error.reason !== "deficient indentation") throw error;
    const closers = Array.from(text.matchAll(CLOSER), (match) => match.index + match[0].length);
    if (!closers.includes(error.mark?.position ?? -1)) throw error;
    const events = parsePadded(text, closers, options);
    const flowClosers = filterOutsideScalars(closers, events);
    return flowClosers.length === closers.length ? events : parsePadded(text, flowClosers, options);
  }
}

function parsePadded(text: string, positions: number[], options: { maxDepth: number }): Event[] {
  const padded = [0, ...positions].map((start, i) => text.slice(start, positions[i])).join(" ");
  const toOriginalOffset = (offset: number): number => {
    let low = 0;
    for (let high = positions.length; low < high;) {
      const middle = (low + high) >> 1;
      if (positions[middle]! + middle < offset) low = middle + 1;
      else high = middle;
    }
    return offset - low;
  };
  try {
    const events = parseEvents(padded, options);
    for (const event of events as Partial<Record<typeof OFFSETS[number], number>>[]) {
      for (const name of OFFSETS) if (event[name]) event[name] = toOriginalOffset(event[name]);
    }
    return events;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    YAMLException.throwAt(text, toOriginalOffset(error.mark?.position ?? 0), error.reason);
  }
}

function filterOutsideScalars(positions: number[], events: readonly Event[]): number[] {
  const scalars = events.filter((event) => event.type === EVENT_ID.SCALAR);
  let next = 0;
  return positions.filter((position) => {
    while (next < scalars.length && scalars[next]!.valueEnd <= position) next++;
    return next === scalars.length || scalars[next]!.valueStart > position;
  });
}
