// The initial visibility of optional content.
import type { Dict, Resolver, Value } from "../syntax/objects/_objects.ts";

const MAX_TERMS = 256;

export class Layers {
  readonly #off = new Set<Dict | undefined>();

  constructor(readonly file: Resolver, catalog: Dict) {
    const properties = catalog.get("OCProperties");
    const groups = (...keys: string[]): (Dict | undefined)[] =>
      file.array(file.getPath(properties, ...keys)).map((group) => file.dict(group));
    if (file.name(file.getPath(properties, "D", "BaseState")) === "OFF") {
      for (const group of groups("OCGs")) this.#off.add(group);
      for (const group of groups("D", "ON")) this.#off.delete(group);
    }
    for (const group of groups("D", "OFF")) this.#off.add(group);
    this.#off.delete(undefined);
  }

  /** `value` is an optional content group or a membership dictionary. */
  isVisible(value: Value | undefined): boolean {
    const { file } = this;
    const dict = file.dict(value);
    if (!dict || file.name(dict.get("Type")) !== "OCMD") return !this.#off.has(dict);
    if (dict.has("VE")) return this.#evaluateExpression(dict.get("VE")!, { terms: 0 });
    const states = file.toArray(dict.get("OCGs")).map((group) => !this.#off.has(file.dict(group)));
    const policy = file.name(dict.get("P")) ?? "AnyOn";
    const expected = policy.endsWith("On");
    return states.length === 0 ||
      (policy.startsWith("All") ? !states.includes(!expected) : states.includes(expected));
  }

  #evaluateExpression(expression: Value, used: { terms: number }): boolean {
    const [operator, ...terms] = this.file.array(expression);
    if (operator === undefined || ++used.terms > MAX_TERMS) {
      return !this.#off.has(this.file.dict(expression));
    }
    const holds = (term: Value): boolean => this.#evaluateExpression(term, used);
    return operator === "And" ? terms.every(holds) : terms.some(holds) !== (operator === "Not");
  }
}
