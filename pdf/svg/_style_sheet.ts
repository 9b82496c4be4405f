// The rules of `<style>` elements, and the elements that their selectors match.
import parse from "css-tree/parser";
import type { Element } from "./_document.ts";

/** The fields of css-tree's nodes that are read here. */
interface Node {
  readonly type: string;
  readonly name?: string | { name: string };
  readonly prelude?: Node | null;
  readonly block?: Node | null;
  readonly children?: Iterable<Node> | null;
  readonly property?: string;
  readonly important?: boolean;
  readonly matcher?: string | null;
  readonly value?: string | { value?: string; name?: string } | null;
  readonly nth?: { name?: string; a?: string | null; b?: string | null };
}

export type Declaration = readonly [property: string, value: string, important: boolean];

export interface Rule {
  readonly specificity: number;
  readonly declarations: readonly Declaration[];
  /** Keys, as `RuleIndex` has them, each of which a matching element or an ancestor must have. */
  readonly keys: readonly string[];
  matches(element: Element): boolean;
}

type Matcher = (element: Element) => boolean;

/** The media queries that match a printed page. */
const MEDIA = /^\s*(only\s+)?(all|print|screen|\(\s*prefers-color-scheme\s*:\s*light\s*\))\s*$/i;

const splitWords = (text = ""): string[] => text.split(/\s+/);
const listChildren = (node: Node | null | undefined): Node[] => [...node?.children ?? []];

function compileAttributeSelector({ name, matcher, value }: Node): Matcher {
  const key = (name as { name: string }).name;
  const expected = typeof value === "object" ? value?.value ?? value?.name ?? "" : "";
  return ({ attributes: { [key]: actual } }) => {
    if (actual === undefined || !matcher) return actual !== undefined;
    if (matcher === "~=") return splitWords(actual).includes(expected);
    if (matcher === "^=") return actual.startsWith(expected);
    if (matcher === "$=") return actual.endsWith(expected);
    if (matcher === "*=") return actual.includes(expected);
    return actual === expected || (matcher === "|=" && actual.startsWith(`${expected}-`));
  };
}

function compilePseudoClass(node: Node): Matcher {
  const [argument] = listChildren(node);
  if (node.name === "root") return ({ parent }) => parent === undefined;
  if (node.name === "first-child") return ({ previous }) => previous === undefined;
  if (node.name === "last-child") return (element) => element.parent?.children.at(-1) === element;
  if (node.name === "nth-child" && argument?.nth) {
    const { name, a, b } = argument.nth;
    const [step, first] = name ? [2, name === "odd" ? 1 : 2] : [Number(a), Number(b)];
    return (element) => {
      const past = (element.parent?.children.indexOf(element) ?? 0) + 1 - first;
      return past === 0 || (past % step === 0 && past / step > 0);
    };
  }
  if (!["not", "is", "where"].includes(node.name as string)) return () => false;
  const tests = listChildren(argument).map(compileSelector);
  return (element) => tests.some((test) => test(element)) !== (node.name === "not");
}

function compileSimpleSelector(node: Node): Matcher {
  const { type, name } = node;
  if (type === "TypeSelector") return (element) => name === "*" || element.name === name;
  if (type === "IdSelector") return ({ attributes }) => attributes.id === name;
  if (type === "ClassSelector") {
    return ({ attributes: { class: list } }) =>
      list !== undefined && list.includes(name as string) &&
      splitWords(list).includes(name as string);
  }
  if (type === "AttributeSelector") return compileAttributeSelector(node);
  return type === "PseudoClassSelector" ? compilePseudoClass(node) : () => false;
}

/** Results are memoized, since a long selector would otherwise take exponential time. */
function compileCombinator(test: Matcher, combinator: string): Matcher {
  const next = (element: Element): Element | undefined =>
    combinator === "+" || combinator === "~" ? element.previous : element.parent;
  const known = new Map<Element, boolean>();
  return (element) => {
    let found = false;
    for (let other = next(element); other && !found; other = next(other)) {
      found = test(other);
      if (combinator === "+" || combinator === ">") break;
      if (!known.has(other)) continue;
      found ||= known.get(other)!;
      break;
    }
    known.set(element, found);
    return found;
  };
}

function compileSelector(selector: Node): Matcher {
  let tests: Matcher[] = [];
  const all = (list: Matcher[]): Matcher => (element) => list.every((test) => test(element));
  for (const part of listChildren(selector)) {
    if (part.type === "Combinator") tests = [compileCombinator(all(tests), part.name as string)];
    else tests.unshift(compileSimpleSelector(part));
  }
  return all(tests);
}

function listRequiredKeys(selector: Node): string[] {
  const keys: string[] = [];
  let compoundKeys: string[] = [];
  for (const { type, name, matcher, value } of listChildren(selector)) {
    if (type === "Combinator") {
      // A sibling is no ancestor.
      if (name !== "+" && name !== "~") keys.push(...compoundKeys);
      compoundKeys = [];
    } else if (type === "IdSelector") compoundKeys.push(`id=${name}`);
    else if (type === "ClassSelector") compoundKeys.push(`.${name}`);
    else if (type === "TypeSelector" && name !== "*") compoundKeys.push(name as string);
    else if (type === "AttributeSelector" && matcher === "=" && typeof value === "object") {
      compoundKeys.push(`${(name as { name: string }).name}=${value?.value ?? value?.name ?? ""}`);
    }
  }
  return [...keys, ...compoundKeys];
}

function computeSpecificity(selector: Node): number {
  return listChildren(selector).reduce((sum, { type, name }) => {
    if (type === "Combinator" || name === "*") return sum;
    return sum + (type === "IdSelector" ? 1e6 : type === "TypeSelector" ? 1 : 1e3);
  }, 0);
}

/** Returns the rules by ascending specificity. `onAtRule` is called for each ignored at-rule. */
export function parseRules(css: string, onAtRule: (name: string) => void): Rule[] {
  function collectRules(sheet: Node): Rule[] {
    return listChildren(sheet).flatMap((node): Rule[] => {
      if (node.type === "Atrule") {
        if (node.name !== "media") return onAtRule(node.name as string), [];
        return String(node.prelude?.value).split(",").some((query) => MEDIA.test(query))
          ? collectRules(node.block!)
          : [];
      }
      const declarations = listChildren(node.block).filter(({ type }) => type === "Declaration")
        .map((
          { property, value, important },
        ): Declaration => [
          property!,
          (value as { value: string }).value.trim(),
          Boolean(important),
        ]);
      return listChildren(node.prelude).map((selector) => (
        {
          specificity: computeSpecificity(selector),
          declarations,
          keys: listRequiredKeys(selector),
          matches: compileSelector(selector),
        }
      ));
    });
  }
  const sheet: Node = parse(css, { parseValue: false, parseAtrulePrelude: false });
  return collectRules(sheet).sort((a, b) => a.specificity - b.specificity);
}
