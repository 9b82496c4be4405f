import {
  CHOMPING_MODE,
  COLLECTION_STYLE,
  type DocumentEvent,
  type Event,
  EVENT_ID,
  getScalarValue,
  type MappingEvent,
  type ScalarEvent,
  type SequenceEvent,
} from "js-yaml";
import { isMergeKey, type NodeEvent } from "../read/_value_constructor.ts";
import { type Directives, resolveDirectives, resolveTagName } from "../read/_directives.ts";
import { getKeyName } from "../read/_mapping.ts";
import {
  type Anchor,
  constructValue,
  createItem,
  type Entry,
  Node,
  resolveAlias,
  type Style,
} from "./_node.ts";
import { isKnownTag, resolvePlain, resolveTagged } from "../read/_scalars.ts";
import { resolveSettings, type Settings } from "../read/_settings.ts";

/** In the order of js-yaml's `SCALAR_STYLE`, which counts from 1. */
const STYLES: readonly Style[] = ["plain", "single", "double", "literal", "folded"];
/** Above this event count, collections are measured, discarded and rebuilt on demand. */
const LARGE_SOURCE = 500_000;
/** The maximum event count of such a collection. */
const SMALL_COLLECTION = 4096;

export interface Tree {
  /** The document, as an item of its stream. */
  entry: Entry;
  directives: Directives;
  /** Whether an edit can have non-local effects, which only a full parse detects. */
  requiresFullParse: boolean;
}

/**
 * Builds the syntax tree, with each node's extent. Events have the offsets of scalars and of
 * collection starts; each indicator is the next token after white space and comments.
 */
export class TreeBuilder {
  /** Retains V8's optimized code, as `ValueConstructor.retainedInstance` does. */
  static readonly retainedInstance: TreeBuilder = new TreeBuilder("", [], resolveSettings());
  readonly #text: string;
  readonly #events: readonly Event[];
  readonly #settings: Settings;
  readonly #anchors = new Map<string, Anchor>();
  #directives: Directives = { isYaml11: false, handles: undefined };
  #requiresFullParse = false;
  #isLazy = false;
  /** How many anchors and aliases have been met. */
  #anchorCount = 0;
  #eventIndex = 0;
  /** The end of the last thing read. */
  #cursor = 0;

  constructor(text: string, events: readonly Event[], settings: Settings) {
    this.#text = text;
    this.#events = events;
    this.#settings = settings;
  }

  /** The tree of each document. */
  build(): Tree[] {
    const trees: Tree[] = [];
    this.#isLazy = this.#events.length > LARGE_SOURCE;
    while (this.#eventIndex < this.#events.length) {
      const event = this.#events[this.#eventIndex++] as DocumentEvent;
      const directives = resolveDirectives(event, this.#settings);
      this.#directives = directives;
      this.#requiresFullParse = directives.handles !== undefined;
      this.#anchors.clear();
      const start = this.#findDocumentStart();
      this.#cursor = event.explicitStart ? start + 3 : start;
      const entry = createItem(start, this.#cursor, this.#buildNode());
      trees.push({ entry, directives, requiresFullParse: this.#requiresFullParse });
      this.#eventIndex++;
    }
    return trees;
  }

  /** Passes directives and the `...` of earlier documents. */
  #findDocumentStart(): number {
    const passed = /%[^\r\n]*|\.\.\.(?![^ \t\r\n])/y;
    for (let offset = this.#cursor;; offset = passed.lastIndex) {
      offset = this.#skipTrivia(offset);
      while (this.#text[offset] === "\uFEFF") offset = this.#skipTrivia(offset + 1);
      passed.lastIndex = offset;
      if (!passed.test(this.#text)) return offset;
    }
  }

  #skipTrivia(from: number): number {
    const text = this.#text;
    let inComment = false;
    for (let offset = from; offset < text.length; offset++) {
      const code = text.charCodeAt(offset);
      if (code === 10 || code === 13) inComment = false;
      else if (code === 35) inComment = true;
      else if (!inComment && code !== 32 && code !== 9) return offset;
    }
    return text.length;
  }

  #buildNode(): Node {
    const first = this.#eventIndex++;
    const cursor = this.#cursor;
    const anchorCount = this.#anchorCount;
    const event = this.#events[first] as NodeEvent;
    if (event.anchorStart >= 0) this.#anchorCount++;
    if (event.type === EVENT_ID.ALIAS) {
      const node = new Node("alias", event.anchorStart - 1);
      const name = this.#text.slice(event.anchorStart, event.anchorEnd);
      // In an excerpt of a document, the anchor may be outside the parsed text.
      node.anchor = this.#anchors.get(name) ?? { name, node: new Node("scalar", 0), uses: 0 };
      node.anchor.uses++;
      this.#cursor = event.anchorEnd;
      node.end = this.#cursor;
      return node;
    }
    const node = new Node("scalar", this.#cursor);
    if (event.anchorStart >= 0 || event.tagStart >= 0) this.#readProperties(node, event);
    if (event.type === EVENT_ID.SCALAR) this.#readScalar(node, event);
    else this.#buildCollection(node, event);
    if (node.properties === 0) node.start = node.content;
    node.end = this.#cursor;
    if (this.#isLazy && node.kind !== "scalar" && anchorCount === this.#anchorCount) {
      if (this.#eventIndex - first <= SMALL_COLLECTION) {
        node.children = this.#createLazyBuilder(first, cursor, this.#directives);
      }
    }
    return node;
  }

  #createLazyBuilder(first: number, cursor: number, directives: Directives): () => Entry[] {
    return () => {
      this.#isLazy = false;
      this.#eventIndex = first;
      this.#cursor = cursor;
      this.#directives = directives;
      return this.#buildNode().entries;
    };
  }

  #readProperties(node: Node, event: ScalarEvent | MappingEvent | SequenceEvent): void {
    const { anchorStart, anchorEnd, tagStart, tagEnd } = event;
    const start = Math.min(...[anchorStart - 1, tagStart].filter((offset) => offset >= 0));
    node.start = start;
    this.#cursor = Math.max(anchorEnd, tagEnd);
    node.content = this.#cursor;
    node.properties = this.#cursor - start;
    if (anchorStart >= 0) {
      node.anchor = { name: this.#text.slice(anchorStart, anchorEnd), node, uses: 0 };
      this.#anchors.set(node.anchor.name, node.anchor);
    }
    if (tagStart >= 0) {
      const name = resolveTagName(this.#text.slice(tagStart, tagEnd), this.#directives);
      const isCustom = !isKnownTag(name, this.#directives.isYaml11);
      node.tag = { name, isCustom, from: tagStart - start, to: tagEnd - start };
    }
  }

  #readScalar(node: Node, event: ScalarEvent): void {
    const style = STYLES[event.style - 1]!;
    node.style = style;
    const text = getScalarValue(this.#text, event);
    const { isYaml11 } = this.#directives;
    if (!node.tag) node.value = style === "plain" ? resolvePlain(text, isYaml11) : text;
    else node.value = node.tag.isCustom ? text : resolveTagged(text, node.tag.name, isYaml11);
    if (event.valueStart < 0) return;
    if (style === "literal" || style === "folded") {
      node.content = this.#skipTrivia(this.#cursor);
      this.#cursor = this.#findBlockScalarEnd(event);
    } else {
      const quote = style === "plain" ? 0 : 1;
      node.content = event.valueStart - quote;
      this.#cursor = event.valueEnd + quote;
      node.rawText = quote === 0 ? text : this.#getSingleLineText(node.content);
    }
  }

  /** The text from `start` to the cursor, or none if it has a line break. */
  #getSingleLineText(start: number): string {
    const written = this.#text.slice(start, this.#cursor);
    return written.includes("\n") || written.includes("\r") ? "" : written;
  }

  /** The event's range also has the last line break, and blank lines that chomping drops. */
  #findBlockScalarEnd({ valueStart, valueEnd, indent, chomping }: ScalarEvent): number {
    const text = this.#text;
    const skipBreakBackward = (offset: number): number => {
      if (text[offset - 1] === "\n") offset--;
      return text[offset - 1] === "\r" ? offset - 1 : offset;
    };
    let end = skipBreakBackward(valueEnd);
    while (chomping !== CHOMPING_MODE.KEEP && end >= valueStart) {
      let start = end;
      while (text[start - 1] === " ") start--;
      if (skipBreakBackward(start) === start || (indent >= 0 && end - start > indent)) break;
      end = skipBreakBackward(start);
    }
    return end;
  }

  #buildCollection(node: Node, event: MappingEvent | SequenceEvent): void {
    const text = this.#text;
    const isMapping = event.type === EVENT_ID.MAPPING;
    node.kind = isMapping ? "mapping" : "sequence";
    node.style = event.style === COLLECTION_STYLE.BLOCK ? "block" : "flow";
    if (node.style === "flow" && isMapping) {
      const first = this.#events[this.#eventIndex]!;
      const opensKey = "start" in first && first.start === event.start;
      if (text[event.start] !== "{" || opensKey) node.style = "pair";
    }
    node.content = node.style === "pair" ? this.#skipTrivia(this.#cursor) : event.start;
    this.#cursor = node.style === "flow" ? node.content + 1 : node.content;
    const entries: Entry[] = [];
    node.children = entries;
    const anchorCount = this.#anchorCount;
    while (this.#events[this.#eventIndex]!.type !== EVENT_ID.POP) {
      const start = this.#skipTrivia(this.#cursor);
      this.#cursor = !isMapping && node.style === "block" ? start + 1 : start;
      entries.push(
        isMapping ? this.#buildPair(node) : createItem(start, this.#cursor, this.#buildNode()),
      );
      if (node.style !== "flow") continue;
      const after = this.#skipTrivia(this.#cursor);
      if (text[after] === ",") this.#cursor = after + 1;
    }
    this.#eventIndex++;
    if (node.style !== "flow") return;
    this.#cursor = this.#skipTrivia(this.#cursor) + 1;
    if (entries[0]?.key?.style === "flow" && anchorCount === this.#anchorCount) {
      node.rawText = this.#getSingleLineText(node.content);
    }
  }

  #buildPair(mapping: Node): Entry {
    const text = this.#text;
    const start = this.#cursor;
    const explicit = text.charCodeAt(start) === 63 && this.#isFollowedBySpace(start);
    if (explicit) this.#cursor++;
    const event = this.#events[this.#eventIndex] as NodeEvent;
    const anchorCount = this.#anchorCount;
    const key = this.#buildNode();
    let name = key.value;
    if (key.kind !== "scalar") {
      // A key with an alias in it changes with the anchor.
      if (anchorCount !== this.#anchorCount) this.#requiresFullParse = true;
      name = constructValue(key, this.#settings);
    } else if (key.content === key.end) name = "";
    else if (key.tag) name = constructValue(key, this.#settings);

    const colon = this.#skipTrivia(this.#cursor);
    // After `? key`, the next colon may belong to a mapping further out, or start a plain key.
    const found = text.charCodeAt(colon) === 58 && (!explicit || mapping.style !== "block" ||
      (this.#isFollowedBySpace(colon) && this.#getColumn(colon) === this.#getColumn(start)));
    if (found) this.#cursor = colon + 1;
    const value = this.#buildNode();
    const isMerge = isMergeKey(text, event);
    if (isMerge && value.kind === "alias" && resolveAlias(value).kind !== "mapping") {
      this.#requiresFullParse = true;
    }
    return {
      start,
      indicator: found ? colon + 1 : -1,
      key,
      name: getKeyName(name),
      isMerge,
      value,
    };
  }

  #isFollowedBySpace(offset: number): boolean {
    return " \t\r\n".includes(this.#text[offset + 1] ?? " ");
  }

  #getColumn(offset: number): number {
    let start = offset;
    while (start > 0 && !"\r\n".includes(this.#text[start - 1]!)) start--;
    return offset - start;
  }
}
