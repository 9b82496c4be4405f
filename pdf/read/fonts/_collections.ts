// Adobe's collections of Chinese, Japanese and Korean glyphs: the text of each CID.
const TABLES: ReadonlyMap<string, () => Promise<{ TABLE: readonly string[] }>> = new Map([
  ["Japan1", () => import("./collections/japan1.ts")],
  ["GB1", () => import("./collections/gb1.ts")],
  ["CNS1", () => import("./collections/cns1.ts")],
  ["Korea1", () => import("./collections/korea1.ts")],
]);

/** The CID of the space, among the ASCII that is half an em wide. */
const HALF_WIDTH: Readonly<Record<string, number>> = {
  Japan1: 231,
  GB1: 813,
  CNS1: 13648,
  Korea1: 8094,
};

export class Collection {
  /** By CID. */
  readonly texts: (string | undefined)[] = [];
  #cids: Map<string | undefined, number> | undefined;

  /**
   * `table` has a character for each CID from 0, and these in braces: `{5}` is five CIDs without
   * text, `{=ab}` is one with that text, and `{a+5}` is the first five characters from `a` on that no earlier CID has.
   */
  constructor(readonly name: string, table: string) {
    const seen = new Set<string>();
    const add = (text: string): void => void (this.texts.push(text), seen.add(text));
    for (
      const [token, gap, first, count, several] of table.matchAll(
        /\{(\d+)\}|\{(.)\+(\d+)\}|\{=(.+?)\}|./gsu,
      )
    ) {
      if (gap) this.texts.length += Number(gap);
      else if (!first) add(several ?? token);
      for (let point = first?.codePointAt(0), left = Number(count); left > 0; point!++) {
        if (seen.has(String.fromCodePoint(point!))) continue;
        add(String.fromCodePoint(point!));
        left--;
      }
    }
  }

  findCid(text: string, halfWidth: boolean): number | undefined {
    if (/^[ -~]$/.test(text)) {
      return (halfWidth ? HALF_WIDTH[this.name]! : 1) + text.charCodeAt(0) - 32;
    }
    this.#cids ??= new Map([...this.texts.entries()].reverse().map(([cid, text]) => [text, cid]));
    return this.#cids.get(text);
  }
}

const loaded = new Map<string, Collection>();

/** Thrown through synchronous page extraction, which is retried after `load`. */
export class CollectionNeeded {
  constructor(readonly name: string) {}

  async load(): Promise<void> {
    const { TABLE } = await TABLES.get(this.name)!();
    loaded.set(this.name, new Collection(this.name, TABLE.join("")));
  }
}

/** The collection of that name, if it is one of the four. */
export function getCollection(name: string): Collection | undefined {
  if (TABLES.has(name) && !loaded.has(name)) throw new CollectionNeeded(name);
  return loaded.get(name);
}
