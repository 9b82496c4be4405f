// The cascade: presentation attributes, style sheets, `style` attributes and inheritance.
import type { Element } from "./_document.ts";
import { RuleIndex } from "./_rule_index.ts";
import type { Declaration, Rule } from "./_style_sheet.ts";
import { clamp, parseLength } from "./_values.ts";

const INHERITED = new Set(
  ("clip-rule color direction dominant-baseline fill fill-opacity fill-rule font-family " +
    "font-size font-style font-weight letter-spacing marker-end marker-mid marker-start " +
    "paint-order stroke stroke-dasharray stroke-dashoffset stroke-linecap stroke-linejoin " +
    "stroke-miterlimit stroke-opacity stroke-width text-anchor text-decoration text-transform " +
    "visibility white-space word-spacing writing-mode").split(" "),
);
const NOT_INHERITED = new Set(
  ("alignment-baseline baseline-shift clip-path display filter mask mask-type opacity overflow " +
    "stop-color stop-opacity transform transform-origin vector-effect").split(" "),
);
const NAMED_SIZES: Readonly<Record<string, string>> = {
  "xx-small": "9",
  "x-small": "10",
  "small": "13",
  "medium": "16",
  "large": "18",
  "x-large": "24",
  "xx-large": "32",
  "smaller": "83%",
  "larger": "120%",
};
const FONT =
  /^((?:(?:[a-z-]+|\d00)\s+)*?)([\d.]+[a-z%]+|(?:x+-)?(?:small|large)|medium)(?:\s*\/\s*\S+)?\s+(.+)$/is;
const DECLARATION = /(?:^|;)\s*([\w-]+)\s*:((?:"[^"]*"|'[^']*'|\([^()]*\)|[^;])*)/g;
/** Bounds the exponential growth of nested variables. */
const MAX_VALUE = 10_000;

type Properties = Record<string, string | undefined>;

export interface Style {
  /** The computed values, including inherited ones. */
  readonly values: Readonly<Properties>;
  /** The values that children inherit. */
  readonly inherited: Readonly<Properties>;
  /** The font size, in pixels. */
  readonly em: number;
}

export const INITIAL_STYLE: Style = { values: {}, inherited: {}, em: 16 };

function parseInlineStyle(text = ""): Declaration[] {
  return Array.from(text.replace(/\/\*.*?(\*\/|$)/gs, "").matchAll(DECLARATION), (match) => {
    const [value, important] = match[2]!.split(/!\s*important/i);
    return [match[1]!, value!.trim(), important !== undefined];
  });
}

function assign(properties: Properties, [input, value]: Declaration): void {
  const name = input.startsWith("--") ? input : input.toLowerCase();
  if (name === "marker") {
    for (const position of ["start", "mid", "end"]) properties[`marker-${position}`] = value;
  } else if (name === "font") {
    const [, before, size, family] = FONT.exec(value) ?? [];
    if (before === undefined) return;
    properties["font-style"] = /italic|oblique/.exec(before)?.[0] ?? "normal";
    properties["font-weight"] = /bold|\d00/.exec(before)?.[0] ?? "normal";
    [properties["font-size"], properties["font-family"]] = [size, family];
  } else if (value !== "") properties[name] = value;
}

function substituteVariables(value: string, values: Properties): string | undefined {
  const reference = /var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\([^()]*\))*))?\)/g;
  for (let round = 0; round < 8 && value.length < MAX_VALUE; round++) {
    if (!value.includes("var(")) return value.trim() || undefined;
    value = value.replace(reference, (_, name, fallback = "") => values[name] ?? fallback);
  }
  return undefined;
}

export class Cascade {
  readonly #rules: RuleIndex;
  readonly #declared = new Map<Element, Properties>();
  readonly #documentStyles = new Map<Element, Style>();

  constructor(rules: readonly Rule[]) {
    this.#rules = new RuleIndex(rules);
  }

  #getDeclaredProperties(element: Element): Properties {
    let properties = this.#declared.get(element);
    if (properties) return properties;
    properties = {};
    this.#declared.set(element, properties);
    const { attributes } = element;
    for (const name in attributes) {
      if (INHERITED.has(name) || NOT_INHERITED.has(name)) {
        properties[name] = attributes[name]!.trim() || undefined;
      }
    }
    if (attributes["xml:space"]) {
      properties["white-space"] = attributes["xml:space"] === "preserve" ? "pre" : "normal";
    }
    const declarations = this.#rules.findMatches(element)
      .flatMap((rule) => rule.declarations).concat(parseInlineStyle(attributes.style));
    for (const each of declarations) if (!each[2]) assign(properties, each);
    for (const each of declarations) if (each[2]) assign(properties, each);
    return properties;
  }

  /** Computes the style under `parent`, which with `use` is not the parent in the document. */
  computeStyle(element: Element, parent: Style): Style {
    const declared = this.#getDeclaredProperties(element);
    const inherited = { ...parent.inherited };
    const local: Properties = {};
    let { em } = parent;
    for (const name in declared) {
      let value = declared[name];
      if (value?.includes("var(")) {
        value = substituteVariables(value, { ...inherited, ...declared });
      }
      if (value === "inherit") value = parent.values[name];
      if (value === undefined || value === "unset") continue;
      if (name === "color" && /^currentcolor$/i.test(value)) continue;
      if (name === "font-size") {
        em = clamp(parseLength(NAMED_SIZES[value]?.toString() ?? value, em, em) ?? em, 0, 1e6);
      } else {
        (INHERITED.has(name) || name.startsWith("--") ? inherited : local)[name] =
          value === "initial" ? undefined : value;
      }
    }
    return { values: { ...inherited, ...local }, inherited, em };
  }

  /** Computes the style at the element's position in the document, as for a gradient or marker. */
  computeDocumentStyle(element: Element): Style {
    let style = this.#documentStyles.get(element);
    if (style) return style;
    style = this.computeStyle(
      element,
      element.parent ? this.computeDocumentStyle(element.parent) : INITIAL_STYLE,
    );
    this.#documentStyles.set(element, style);
    return style;
  }
}
