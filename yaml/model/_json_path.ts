// JSONPath (RFC 9535) over a document. The package's main file is CommonJS, so this takes its module.
// @ts-types="json-p3"
import {
  jsonpath,
  JSONPathEnvironment,
  JSONPathError,
  type JSONPathQuery,
  type JSONValue,
} from "json-p3/dist/json-p3.browser.min.js";
import { formatValue } from "../../_internal/format_value.ts";
import { defineProperty } from "../../_internal/objects.ts";
import { validateType } from "../../_internal/validation.ts";
import { findChild, getKeyLabel, getLabeledMembers, parseIndex } from "./_lookup.ts";
import {
  type Entry,
  type Node,
  releaseEntries,
  resolveAlias,
  type ValueSettings,
} from "./_node.ts";

/** The keys of each object whose own order is not the source's, as it puts integers first. */
const keyOrders = new WeakMap<object, string[]>();

/** The view of a collection with more characters than this is lazy. */
const MAX_EAGER_LENGTH = 4096;

let environment: JSONPathEnvironment | undefined;
/** A stream asks the same of each document. */
let last: { source: string; query: JSONPathQuery } | undefined;

function compile(source: string, displaySource = source): JSONPathQuery {
  validateType("query YAML", "query", displaySource, "string");
  if (!environment) {
    // The document's own limit on depth is in force.
    environment = new JSONPathEnvironment({ maxRecursionDepth: Infinity });
    environment.entries = (object) =>
      keyOrders.get(object)?.map((key) => [key, object[key]]) ?? Object.entries(object);
  }
  try {
    if (last?.source !== source) last = { source, query: environment.compile(source) };
    return last.query;
  } catch (cause) {
    if (!(cause instanceof JSONPathError)) throw cause;
    // The library's excerpt would show the brackets that a condition is put in.
    const [reason, example] = displaySource === source
      ? [cause.message, "$.a[?@.name == 'web']['b.c']"]
      : [cause.message.replace(/ \('.*':\d+\)$/s, ""), "$.kind == 'Service'"];
    const message = `Cannot read the query ${
      formatValue(displaySource)
    }: ${reason}; write it like ${example}`;
    throw new SyntaxError(message, { cause });
  }
}

/** Returns a JSON view of the node, without tags and with each key's raw text. */
function createJsonView(
  written: Node,
  settings: ValueSettings,
  shared: Map<Node, JSONValue>,
): JSONValue {
  const node = resolveAlias(written);
  const { kind, value, children } = node;
  if (kind === "scalar") {
    if (typeof value === "bigint") return Number(value);
    return typeof value === "object" && value !== null ? node.rawText : value as JSONValue;
  }
  let view = node.anchor && shared.get(node);
  if (view) return view;
  if (node.end - node.start > MAX_EAGER_LENGTH) {
    view = createLazyView(node, settings, shared);
    if (node.anchor) shared.set(node, view);
    return view;
  }
  if (kind === "sequence") {
    const items: JSONValue[] = [];
    view = items;
    for (const [i, item] of node.entries.entries()) {
      defineViewProperty(items, i, item.value, settings, shared);
    }
  } else {
    const members = getLabeledMembers(node, settings);
    const object = {};
    view = object;
    for (const [label, entry] of members) {
      defineViewProperty(object, label, entry.value, settings, shared);
    }
    if (members.some(([label]) => /^\d/.test(label))) {
      keyOrders.set(object, members.map(([label]) => label));
    }
  }
  releaseEntries(node, children);
  if (node.anchor) shared.set(node, view);
  return view;
}

/** Returns a proxy that creates the view of an entry of `node` when a query reads it. */
function createLazyView(
  node: Node,
  settings: ValueSettings,
  shared: Map<Node, JSONValue>,
): JSONValue {
  const isSequence = node.kind === "sequence";
  let members: Map<string, Entry> | undefined;
  const getMembersByLabel = (): Map<string, Entry> =>
    members ??= new Map(getLabeledMembers(node, settings));
  function findEntry(key: string | symbol): Entry | undefined {
    if (typeof key !== "string") return undefined;
    if (isSequence) return node.entries[parseIndex(key)];
    // The mapping's index finds a key whose label is its name, without listing the members.
    const entry = members || key === "<<" ? undefined : findChild(node, key, settings);
    return entry?.name === key && getKeyLabel(entry) === key ? entry : getMembersByLabel().get(key);
  }
  return new Proxy(isSequence ? new Array(node.entries.length) : {}, {
    get(target, key): unknown {
      const entry = findEntry(key);
      return entry ? createJsonView(entry.value, settings, shared) : Reflect.get(target, key);
    },
    has: (target, key) => findEntry(key) !== undefined || key in target,
    ownKeys: () =>
      isSequence ? [...node.entries.keys().map(String), "length"] : [...getMembersByLabel().keys()],
    getOwnPropertyDescriptor(target, key): PropertyDescriptor | undefined {
      const entry = findEntry(key);
      if (!entry) return Reflect.getOwnPropertyDescriptor(target, key);
      const get = (): JSONValue => createJsonView(entry.value, settings, shared);
      return { get, enumerable: true, configurable: true };
    },
  });
}

/** Puts a node in a view. A part of a large source is built only when a query looks at it. */
function defineViewProperty(
  view: Record<string, unknown> | unknown[],
  key: string | number,
  node: Node,
  settings: ValueSettings,
  shared: Map<Node, JSONValue>,
): void {
  const get = (): JSONValue => createJsonView(node, settings, shared);
  if (typeof node.children === "function") {
    Object.defineProperty(view, key, { get, enumerable: true });
  } else if (Array.isArray(view)) view.push(get());
  else defineProperty(view, String(key), get());
}

/** The path of each match, in the standard's order. */
export function selectPaths(
  root: Node,
  query: string,
  settings: ValueSettings,
): (string | number)[][] {
  const matchesCondition = compile(query).lazyQuery(createJsonView(root, settings, new Map()));
  return Array.from(matchesCondition, ({ location }) => location);
}

/** Whether a query selects anything, or the condition of a filter holds for the root. */
export function matchesCondition(root: Node, condition: string, settings: ValueSettings): boolean {
  const view = createJsonView(root, settings, new Map());
  // A query is a condition too: that it has a match.
  const { segments: [segment, more], environment } = compile(`$[?${condition}]`, condition);
  const [filter, other] = segment!.selectors;
  if (more || other || !(filter instanceof jsonpath.selectors.FilterSelector)) {
    throw new SyntaxError(
      `Cannot read the query ${formatValue(condition)}: it is not one condition`,
    );
  }
  return filter.expression.evaluate({ environment, currentValue: view, rootValue: view });
}
