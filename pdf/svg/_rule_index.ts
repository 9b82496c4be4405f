// Finds the rules that match an element without testing every rule.
import type { Element } from "./_document.ts";
import type { Rule } from "./_style_sheet.ts";

/** Files each rule under its rarest key: `NAME`, `.CLASS` or `ATTRIBUTE=VALUE`. */
export class RuleIndex {
  readonly #rules: readonly Rule[];
  /** The indexes of the rules, by key. Those without a key are under `""`. */
  readonly #buckets = new Map<string, number[]>();
  readonly #attributeNames = new Set<string>();
  readonly #activeKeys = new Map<Element, ReadonlySet<string>>();

  constructor(rules: readonly Rule[]) {
    this.#rules = rules;
    const keyCounts = Map.groupBy(rules.flatMap(({ keys }) => keys), (key) => key);
    const getCount = (key: string): number => keyCounts.get(key)?.length ?? Infinity;
    for (const [index, { keys }] of rules.entries()) {
      const key = keys.reduce((rarest, key) => getCount(key) < getCount(rarest) ? key : rarest, "");
      this.#buckets.getOrInsert(key, []).push(index);
      if (key.includes("=")) this.#attributeNames.add(key.split("=")[0]!);
    }
  }

  /** Returns the rules that match `element`, in their original order. */
  findMatches(element: Element): Rule[] {
    if (this.#rules.length === 0) return [];
    return [...this.#getActiveKeys(element)]
      .flatMap((key) => this.#buckets.get(key) ?? [])
      .filter((index) => this.#rules[index]!.matches(element))
      .sort((a, b) => a - b)
      .map((index) => this.#rules[index]!);
  }

  /** Returns the keys of `element` and its ancestors that have rules. */
  #getActiveKeys(element: Element): ReadonlySet<string> {
    return this.#activeKeys.getOrInsertComputed(element, ({ name, attributes, parent }) => {
      const inherited = parent ? this.#getActiveKeys(parent) : new Set([""]);
      const keys = [
        name,
        ...attributes.class?.split(/\s+/).map((className) => `.${className}`) ?? [],
        ...this.#attributeNames.values().map((key) => `${key}=${attributes[key]}`),
      ].filter((key) => this.#buckets.has(key) && !inherited.has(key));
      return keys.length === 0 ? inherited : new Set([...inherited, ...keys]);
    });
  }
}
