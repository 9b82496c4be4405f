// Parses an SVG file to an element tree.
import { parseXml, XmlElement, XmlText } from "@rgrove/parse-xml";
import { getErrorMessage } from "../../_internal/format_value.ts";
import { decodeText } from "../../_internal/text.ts";
import { InvalidImageError, readAscii } from "../images/_image_xobject.ts";

export const MAX_DEPTH = 200;
/** The maximum number of characters that entity expansion adds. */
const MAX_GROWTH = 10_000_000;
const MAX_ENTITY_DEPTH = 16;
const NAMESPACE = "http://www.w3.org/2000/svg";
const DECLARATION = /<!ENTITY\s+([^\s%"']+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g;

export interface Element {
  readonly name: string;
  /** `xlink:href` is `href` here. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly parent: Element | undefined;
  /** The previous sibling element. */
  readonly previous: Element | undefined;
  readonly content: (Element | string)[];
  readonly children: Element[];
}

export interface SvgDocument {
  readonly root: Element;
  /** In document order. */
  readonly elements: readonly Element[];
  readonly byId: ReadonlyMap<string, Element>;
}

export function createLimitError(option: string): RangeError {
  return new RangeError(`Cannot load the image: the SVG ${option}; simplify it, or save it as PNG`);
}

/** Illustrator names its namespaces and styles by entities. External ones are never read. */
function expandEntities(text: string): string {
  const values = new Map<string, string>();
  let end = 0;
  for (const match of text.matchAll(DECLARATION)) {
    if (!values.has(match[1]!)) values.set(match[1]!, match[2] ?? match[3]!);
    end = match.index + match[0].length;
  }
  let growth = 0;
  const expand = (part: string, depth: number): string =>
    part.replace(/&([\w.:-]+);/g, (reference, name) => {
      const value = values.get(name);
      if (value === undefined) return reference;
      growth += value.length + 1;
      if (growth > MAX_GROWTH || depth > MAX_ENTITY_DEPTH) {
        throw createLimitError(`has entities that expand past ${MAX_GROWTH} characters`);
      }
      return expand(value, depth + 1);
    });
  return end === 0 ? text : text.slice(0, end) + expand(text.slice(end), 0);
}

function decodeXml(bytes: Uint8Array): string {
  const encoding = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(readAscii(bytes, 0, 200))?.[1];
  try {
    return decodeText(bytes).text;
  } catch (error) {
    if (encoding === undefined) throw error;
    return decodeText(bytes, { encoding }).text;
  }
}

function parse(bytes: Uint8Array): XmlElement {
  let text: string | undefined;
  try {
    text = expandEntities(decodeXml(bytes).trimStart());
    // SVG that was copied from a web page may have `&nbsp;`.
    return parseXml(text, { resolveUndefinedEntity: (e) => e === "&nbsp;" ? "\u00a0" : undefined })
      .root!;
  } catch (cause) {
    if (cause instanceof RangeError) {
      throw text === undefined ? cause : createLimitError(`is nested over ${MAX_DEPTH} deep`);
    }
    throw new InvalidImageError(`the SVG is damaged: ${getErrorMessage(cause).split("\n")[0]}`, {
      cause,
    });
  }
}

export function readDocument(bytes: Uint8Array): SvgDocument {
  const top = parse(bytes);
  if (!/(^|:)svg$/.test(top.name)) {
    throw new InvalidImageError(
      `it is ${/^html$/i.test(top.name) ? "a web page" : "XML"}, and not an SVG`,
    );
  }
  const prefixes = Object.keys(top.attributes).filter((key) => top.attributes[key] === NAMESPACE)
    .map((key) => key.slice("xmlns:".length));
  const elements: Element[] = [];
  const byId = new Map<string, Element>();

  function convert(source: XmlElement, parent: Element | undefined, depth: number): Element {
    if (depth > MAX_DEPTH) throw createLimitError(`is nested over ${MAX_DEPTH} deep`);
    const [prefix, local] = source.name.split(":");
    const name = local !== undefined && prefixes.includes(prefix!) ? local : source.name;
    const attributes: Record<string, string | undefined> = source.attributes;
    for (const key in attributes) if (key.endsWith(":href")) attributes.href ??= attributes[key];
    const previous = parent?.children.at(-1);
    const element: Element = { name, attributes, parent, previous, content: [], children: [] };
    elements.push(element);
    if (attributes.id !== undefined && !byId.has(attributes.id)) byId.set(attributes.id, element);
    for (const node of source.children) {
      if (node instanceof XmlText) element.content.push(node.text);
      else if (node instanceof XmlElement) {
        const child = convert(node, element, depth + 1);
        element.content.push(child);
        element.children.push(child);
      }
    }
    return element;
  }
  return { root: convert(top, undefined, 0), elements, byId };
}

export function getTextContent(element: Element): string {
  return element.content.map((node) => typeof node === "string" ? node : getTextContent(node)).join(
    "",
  );
}
