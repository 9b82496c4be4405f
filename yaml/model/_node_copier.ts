// Copies a node for writing elsewhere, with aliases and merges resolved and raw text preserved.
import { ValueNormalizer } from "../write/_value_normalizer.ts";
import { formatTag } from "../read/_directives.ts";
import { getLabeledMembers } from "./_lookup.ts";
import { getKeyName } from "../read/_mapping.ts";
import {
  constructValue,
  type Entry,
  type Node,
  releaseEntries,
  resolveAlias,
  type ValueSettings,
} from "./_node.ts";
import { resolvePlain } from "../read/_scalars.ts";
import { OrderedPairs, type Pair, RawNode } from "../write/_raw_node.ts";
import { Tagged } from "../tagged.ts";

/** The rules of the document that a copy comes from, or goes to. */
export interface SourceSyntax {
  /** Whether it is read as YAML 1.1. */
  isYaml11: boolean;
  isJson: boolean;
}

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;
/** Plain scalars whose validity depends on their context. */
const CONTEXT_DEPENDENT = /\n|^[-?]$|:$|^(?:---|\.\.\.)/;

/** Returns true if YAML 1.1 or 1.2 resolves the node to a type other than string. */
export function requiresRawText({ style, rawText, tag }: Node): boolean {
  if (style !== "plain" || tag) return false;
  return resolvePlain(rawText, false) !== rawText || resolvePlain(rawText, true) !== rawText;
}

/** Returns the raw text with its core tag, which determines its type. */
export function getRawText({ rawText, tag }: Node): string {
  return tag && !tag.isCustom ? `${formatTag(tag.name)} ${rawText}` : rawText;
}

export class NodeCopier {
  readonly #settings: ValueSettings;
  readonly #from: SourceSyntax;
  readonly #to: SourceSyntax;

  constructor(settings: ValueSettings, from: SourceSyntax, to: SourceSyntax) {
    this.#settings = settings;
    this.#from = from;
    this.#to = to;
  }

  copy(written: Node): unknown {
    const node = resolveAlias(written);
    if (!node.tag?.isCustom) return this.#copyContent(node);
    const { tags } = this.#settings;
    if (typeof tags === "object" && Object.hasOwn(tags, node.tag.name)) {
      return new ValueNormalizer().normalizeDeep(constructValue(node, this.#settings));
    }
    if (tags !== "ignore") return new Tagged(node.tag.name, this.#copyContent(node));
    return node.kind === "scalar" ? node.value : this.#copyContent(node);
  }

  /** An entry's key, to be written with a new value. */
  copyKey({ key, name }: Entry, label = name): Omit<Pair, "value"> {
    if (this.#to.isJson) return { name: label };
    const copy = key && name !== "" ? this.copy(key) : undefined;
    if (typeof copy === "string" || copy === undefined) return { name };
    const isWord = copy instanceof RawNode || resolveAlias(key!).kind !== "scalar" || key!.tag;
    // A key that was written anew for another version has that version's name.
    return { name: isWord ? name : getKeyName(copy), key: copy };
  }

  #copyContent(node: Node): unknown {
    if (node.kind === "scalar") return this.#copyScalar(node);
    const { children } = node;
    const copy = this.#copyCollection(node);
    releaseEntries(node, children);
    return copy;
  }

  #copyCollection(node: Node): unknown {
    if (node.kind === "sequence") return node.entries.map(({ value }) => this.copy(value));
    if (node.rawText !== "") return new RawNode(getRawText(node), undefined, true);
    return new OrderedPairs(
      getLabeledMembers(node, this.#settings)
        .map(([label, entry]) => ({
          ...this.copyKey(entry, label),
          value: this.copy(entry.value),
        })),
    );
  }

  #copyScalar(node: Node): unknown {
    const { value, rawText, style, tag } = node;
    const copyValue = (): unknown => new ValueNormalizer().normalizeDeep(value);
    if (this.#to.isJson) return toJsonScalar(node, this.#from) ?? copyValue();
    if (rawText === "") return value === null && !tag ? new RawNode("", null, false) : copyValue();
    if (style === "plain" && CONTEXT_DEPENDENT.test(rawText)) return copyValue();
    // JSON's quotes are its syntax, and not the writer's choice.
    if (this.#from.isJson && style === "double") return value;
    if (tag && !tag.isCustom) {
      const isPortable = this.#from.isYaml11 === this.#to.isYaml11 && !/[,[\]{}]/.test(rawText);
      return isPortable ? new RawNode(getRawText(node), value, true) : copyValue();
    }
    if (!requiresRawText(node)) return new RawNode(rawText, value, false);
    if (this.#from.isJson && JSON_NUMBER.test(rawText)) {
      return new RawNode(toYaml11Exponent(rawText), value, true);
    }
    const agrees = this.#from.isYaml11 === this.#to.isYaml11 ||
      Object.is(resolvePlain(rawText, this.#to.isYaml11), value);
    return agrees ? new RawNode(rawText, value, true) : copyValue();
  }
}

/** As numbers of JSON, `0644`, `007` and the hash `123e456` would lose what their writer meant. */
function toJsonScalar({ value, rawText, tag }: Node, from: SourceSyntax): unknown {
  if (tag || (typeof value !== "number" && typeof value !== "bigint")) return undefined;
  if (JSON_NUMBER.test(rawText)) {
    return value === Infinity && !from.isJson ? rawText : new RawNode(rawText, value, true);
  }
  return /^0\d/.test(rawText) ? rawText : undefined;
}

/** YAML 1.1 takes `1e3` for a string, and `1.0e+3` for the number. */
function toYaml11Exponent(number: string): string {
  return number.replace(
    /^(-?\d+)(\.\d+)?([eE])([-+])?/,
    (_, container, fraction = ".0", letter, sign = "+") => container + fraction + letter + sign,
  );
}
