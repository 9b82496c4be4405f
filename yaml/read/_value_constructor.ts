import {
  type AliasEvent,
  type DocumentEvent,
  type Event,
  EVENT_ID,
  getScalarValue,
  type MappingEvent,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
} from "js-yaml";
import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { defineProperty } from "../../_internal/objects.ts";
import { findSuggestion } from "../../_internal/suggest.ts";
import { type Directives, resolveDirectives, resolveTagName } from "./_directives.ts";
import { applyMergeKey, getKeyName, type Mapping } from "./_mapping.ts";
import { createErrorAt, type ErrorDetails } from "./_error_locations.ts";
import { isKnownTag, resolvePlain, resolveTagged } from "./_scalars.ts";
import { resolveSettings, type Settings } from "./_settings.ts";
import { describeDepthLimit } from "./_source.ts";
import { Tagged } from "../tagged.ts";

type ContentEvent = ScalarEvent | MappingEvent | SequenceEvent;
export type NodeEvent = ContentEvent | AliasEvent;

interface AnchoredValue {
  value: unknown;
  /** Its nodes with aliases expanded; 0 until the node is complete. */
  size: number;
  height: number;
}

const { SCALAR, MAPPING, SEQUENCE, ALIAS, POP } = EVENT_ID;
const { PLAIN } = SCALAR_STYLE;

export function isMergeKey(text: string, event: NodeEvent): boolean {
  return event.type === SCALAR && event.valueEnd - event.valueStart === 2 &&
    event.style === PLAIN && text.startsWith("<<", event.valueStart) &&
    (event.tagStart < 0 || text.slice(event.tagStart, event.tagEnd) === "!!merge");
}

/** The value of a node whose tag the schema does not know. */
export function applyTag(tag: string, content: unknown, tags: Settings["tags"]): unknown {
  if (tags === "ignore") return content;
  if (typeof tags === "object" && Object.hasOwn(tags, tag)) return tags[tag]!(content);
  return new Tagged(tag, content);
}

/** Constructs the values of a stream from its events, and detects every error other than syntax. */
export class ValueConstructor {
  /** Without a live instance, a full garbage collection discards the class's optimized code. */
  static readonly retainedInstance: ValueConstructor = new ValueConstructor(
    "",
    [],
    resolveSettings(),
  );
  /** Nodes that aliases add to those written. A long string counts once for every 64 characters. */
  aliasedNodeCount = 0;
  /** Nodes so far, with those that aliases add. */
  nodeCount = 0;
  /** Those two counts at the end of each document. */
  readonly countsByDocument: { nodeCount: number; aliasedNodeCount: number }[] = [];
  readonly #text: string;
  readonly #events: readonly Event[];
  readonly #settings: Settings;
  readonly #anchors = new Map<string, AnchoredValue>();
  /** The path of the current node. Only its first `#depth` items are valid. */
  readonly #keys: (string | number)[] = [];
  #directives: Directives = { isYaml11: false, handles: undefined };
  #eventIndex = 0;
  #depth = 0;
  #maxDepthSeen = 0;
  #characters = 0;
  /** The number of callers that need the current value. If it is 0, the node is only validated. */
  #consumerCount = 1;

  constructor(text: string, events: readonly Event[], settings: Settings) {
    this.#text = text;
    this.#events = events;
    this.#settings = settings;
  }

  constructDocuments(): unknown[] {
    const documents: unknown[] = [];
    while (this.#eventIndex < this.#events.length) {
      this.#directives = resolveDirectives(
        this.#events[this.#eventIndex++] as DocumentEvent,
        this.#settings,
      );
      this.#anchors.clear();
      documents.push(this.#constructNode());
      this.countsByDocument.push({
        nodeCount: this.nodeCount,
        aliasedNodeCount: this.aliasedNodeCount,
      });
      this.#eventIndex++;
    }
    return documents;
  }

  /** Validates the stream without allocating its values. */
  validate(): void {
    this.#consumerCount = 0;
    this.constructDocuments();
  }

  #constructNode(): unknown {
    const event = this.#events[this.#eventIndex++] as NodeEvent;
    if (event.type === ALIAS) return this.#constructAlias(event);
    if (++this.nodeCount > this.#settings.maxNodes) this.#throwNodeLimit(event);
    if (event.anchorStart >= 0) return this.#constructAnchored(event);
    return event.tagStart >= 0 ? this.#constructTagged(event) : this.#constructContent(event);
  }

  #constructContent(event: ContentEvent): unknown {
    if (event.type === SCALAR) {
      if (this.#consumerCount === 0) return null;
      const text = this.#readScalarText(event);
      return event.style === PLAIN ? resolvePlain(text, this.#directives.isYaml11) : text;
    }
    if (this.#depth >= this.#maxDepthSeen) this.#checkDepth(this.#depth + 1, event);
    const value = event.type === MAPPING ? this.#constructMapping() : this.#constructSequence();
    this.#eventIndex++;
    return this.#consumerCount > 0 ? value : null;
  }

  /** Constructs a value that validation needs too: that of a key, a merge, an anchor or a tag. */
  #constructRequired(startedEvent?: ContentEvent): unknown {
    this.#consumerCount++;
    const value = startedEvent ? this.#constructContent(startedEvent) : this.#constructNode();
    this.#consumerCount--;
    return value;
  }

  #readScalarText(event: ScalarEvent): string {
    this.#characters += event.valueEnd - event.valueStart;
    return getScalarValue(this.#text, event);
  }

  #constructSequence(): unknown[] {
    const items: unknown[] = [];
    const level = this.#depth++;
    while (this.#events[this.#eventIndex]!.type !== POP) {
      this.#keys[level] = items.length;
      items.push(this.#constructNode());
    }
    this.#depth--;
    return items;
  }

  #constructMapping(): Mapping {
    const mapping: Mapping = {};
    const level = this.#depth++;
    let merged: Set<string> | undefined;
    while (this.#events[this.#eventIndex]!.type !== POP) {
      const event = this.#events[this.#eventIndex] as NodeEvent;
      this.#keys[level] = "?";
      const key = this.#consumerCount > 0 ? this.#constructNode() : this.#constructRequired();
      const empty = event.type === SCALAR && event.valueStart < 0;
      const name = typeof key === "string" ? key : empty ? "" : getKeyName(key);
      this.#keys[level] = name;
      if (name === "<<" && isMergeKey(this.#text, event)) {
        merged ??= new Set();
        this.#merge(mapping, merged);
      } else if (!Object.hasOwn(mapping, name) || merged?.delete(name)) {
        defineProperty(mapping, name, this.#constructNode());
      } else {
        const { duplicateKeys } = this.#settings;
        const exempt = empty || event.type === MAPPING || event.type === SEQUENCE ||
          (event.type === ALIAS && typeof key === "object" && key !== null);
        if (duplicateKeys === "error" && !exempt) {
          const message = `duplicate key ${
            formatValue(name)
          }; remove one, or set \`duplicateKeys\``;
          this.#throwError({ code: "ERR_DUPLICATE_KEY", option: "duplicateKeys", message }, event);
        }
        const value = this.#constructNode();
        if (duplicateKeys !== "first") defineProperty(mapping, name, value);
      }
    }
    this.#depth--;
    return mapping;
  }

  #merge(mapping: Mapping, merged: Set<string>): void {
    const event = this.#events[this.#eventIndex] as NodeEvent;
    // The keys of an alias join this level, so a chain of merges nests nothing.
    const depthAdjustment = event.type === ALIAS ? 1 : 0;
    this.#depth -= depthAdjustment;
    const sources = this.#constructRequired();
    this.#depth += depthAdjustment;
    if (applyMergeKey(mapping, sources, merged)) return;
    this.#throwSyntaxError(
      `cannot merge ${formatValue(sources)}; expected a mapping or a sequence of mappings`,
      event,
    );
  }

  #constructAnchored(event: ContentEvent): unknown {
    const anchor: AnchoredValue = { value: undefined, size: 0, height: 0 };
    this.#anchors.set(this.#text.slice(event.anchorStart, event.anchorEnd), anchor);
    const nodes = this.nodeCount;
    const characters = this.#characters;
    const deepest = this.#maxDepthSeen;
    this.#maxDepthSeen = this.#depth;
    anchor.value = event.tagStart >= 0
      ? this.#constructTagged(event)
      : this.#constructRequired(event);
    anchor.size = 1 + this.nodeCount - nodes + ((this.#characters - characters) >> 6);
    anchor.height = this.#maxDepthSeen - this.#depth;
    this.#maxDepthSeen = Math.max(deepest, this.#maxDepthSeen);
    return anchor.value;
  }

  #constructAlias(event: AliasEvent): unknown {
    const name = this.#text.slice(event.anchorStart, event.anchorEnd);
    const anchor = this.#anchors.get(name);
    if (!anchor) {
      const suggestion = findSuggestion(name, this.#anchors.keys());
      const hint = suggestion
        ? `did you mean *${suggestion}?`
        : "quote a string that starts with *";
      this.#throwSyntaxError(`the alias *${name} has no anchor before it; ${hint}`, event);
    }
    if (anchor.size === 0) {
      this.#throwSyntaxError(`the alias *${name} is inside its own anchor`, event);
    }
    this.aliasedNodeCount += anchor.size;
    this.nodeCount += anchor.size;
    if (this.nodeCount > this.#settings.maxNodes) this.#throwNodeLimit(event);
    this.#checkDepth(this.#depth + anchor.height, event);
    return anchor.value;
  }

  #constructTagged(event: ContentEvent): unknown {
    const tag = resolveTagName(this.#text.slice(event.tagStart, event.tagEnd), this.#directives);
    const { isYaml11 } = this.#directives;
    const content = event.type === SCALAR
      ? this.#readScalarText(event)
      : this.#constructRequired(event);
    if (isMergeKey(this.#text, event)) return content;
    if (isKnownTag(tag, isYaml11)) {
      let value: unknown;
      if (typeof content === "string") value = resolveTagged(content, tag, isYaml11);
      else if (tag === "!" || tag === (event.type === MAPPING ? "!!map" : "!!seq")) value = content;
      if (value === undefined) {
        this.#throwSyntaxError(`${formatValue(content)} is not a valid ${tag}`, event);
      }
      return value;
    }
    const { tags } = this.#settings;
    if (tags === "error") {
      const message = `the tag ${tag} is not allowed by the tags option`;
      this.#throwError({ code: "ERR_TAG", option: "tags", message }, event);
    }
    try {
      return applyTag(tag, content, tags);
    } catch (cause) {
      const message = `cannot read ${tag}: ${getErrorMessage(cause)}`;
      this.#throwError({ code: "ERR_TAG", option: "tags", message }, event, cause);
    }
  }

  #checkDepth(depth: number, event: NodeEvent): void {
    if (depth > this.#maxDepthSeen) this.#maxDepthSeen = depth;
    if (depth <= this.#settings.maxDepth) return;
    this.#depth = 0;
    this.#throwError(describeDepthLimit(this.#settings), event);
  }

  #throwNodeLimit(event: NodeEvent): never {
    const { maxNodes } = this.#settings;
    const message =
      `there are more than ${maxNodes} nodes with aliases expanded; raise \`maxNodes\` to read them`;
    this.#throwError({ code: "ERR_LIMIT", option: "maxNodes", message }, event);
  }

  #throwSyntaxError(message: string, event: NodeEvent): never {
    this.#throwError({ code: "ERR_SYNTAX", message }, event);
  }

  #throwError(details: Omit<ErrorDetails, "offset">, event: NodeEvent, cause?: unknown): never {
    let offset = getEventStart(event);
    // An empty scalar has no offset, but what comes before it has.
    for (let i = this.#eventIndex - 1; offset < 0 && i >= 0; i--) {
      const earlier = this.#events[i]!;
      if ("anchorStart" in earlier) offset = getEventStart(earlier);
    }
    const keys = this.#depth > 0 ? this.#keys.slice(0, this.#depth) : undefined;
    const errorDetails = { ...details, offset: Math.max(0, offset), keys };
    throw createErrorAt(this.#text, errorDetails, this.#settings.fileName, cause);
  }
}

function getEventStart(event: NodeEvent): number {
  if (event.type === ALIAS) return event.anchorStart - 1;
  if (event.tagStart >= 0) return event.tagStart;
  if (event.type !== SCALAR) return event.start;
  const { style, valueStart } = event;
  const quoted = style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED;
  return quoted ? valueStart - 1 : valueStart;
}
