import { createSeededRandom } from "../_harness.ts";

export type Item = number | { id: number };

export interface Input {
  /** Distinct, in random order. */
  items: Item[];
  /** A quarter as many, drawn from `items` at random. */
  probes: Item[];
  /** As many as `items`: half drawn from them, and half from as many others. */
  requests: Item[];
  /** A subtraction, which is the fastest order for every peer. */
  compare: (a: Item, b: Item) => number;
  /** What a user of ours would pass: nothing for numbers. */
  options: { compare?: (a: Item, b: Item) => number };
}

/** One library's code for a row. Each has its own loops, so that none shares a call site. */
export interface Contender<C = unknown> {
  fill(input: Input): C;
  /** Returns a checksum of all that it read, in order. */
  use(collection: C, input: Input): number;
}

export function contender<C>(fill: Contender<C>["fill"], use: Contender<C>["use"]): Contender<C> {
  return { fill, use };
}

export function fold(sum: number, item: Item | undefined): number {
  return (Math.imul(sum, 31) +
    (typeof item === "object" ? item.id : item ?? -1)) | 0;
}

const byValue = (a: number, b: number): number => a - b;
const byId = (a: { id: number }, b: { id: number }): number => a.id - b.id;

export function makeInput(kind: "numbers" | "objects", size: number): Input {
  const random = createSeededRandom();
  const below = (limit: number): number => Math.floor(random() * limit);
  const ids = Array.from({ length: size * 2 }, (_, i) => i * 500 + below(500));
  for (let i = ids.length - 1; i > 0; i--) {
    const j = below(i + 1);
    [ids[i], ids[j]] = [ids[j]!, ids[i]!];
  }
  const all: Item[] = kind === "numbers" ? ids : ids.map((id) => ({ id }));
  const compare = (kind === "numbers" ? byValue : byId) as Input["compare"];
  return {
    items: all.slice(0, size),
    probes: Array.from({ length: size / 4 }, () => all[below(size)]!),
    requests: Array.from({ length: size }, () => all[below(size * 2)]!),
    compare,
    options: kind === "numbers" ? {} : { compare },
  };
}
