// Adds operators before or after a page's content, independent of its graphics state.
import { fromLatin1 } from "../../_internal/runtime/encoding.ts";
import { createOperatorMap, OperatorReader, readPageContent } from "../read/_content.ts";
import { getPageAttribute, type PageNode } from "../read/_page_tree.ts";
import { type Dict, type Ref, Stream, type Value } from "../syntax/objects/_objects.ts";
import type { Store } from "../syntax/reader/_store.ts";

const NESTING = createOperatorMap("q", "Q", "BT", "ET", "BMC", "BDC", "EMC");

/** The pages whose content is known to restore the graphics state. */
const enclosed = new WeakSet<Dict>();

function addStream(store: Store, content: string | Uint8Array): Ref {
  return store.add(
    new Stream(new Map(), typeof content === "string" ? fromLatin1(content) : content),
  );
}

/** Returns the page's content streams within `q` and `Q`, with unclosed operators closed. */
function isolateContent(store: Store, page: Dict): Value[] {
  const content = readPageContent(store, page);
  const operations = new OperatorReader(content, store.limits.maxDepth, NESTING);
  const open = { Q: 0, ET: 0, EMC: 0 };
  let repaired: Uint8Array | undefined;
  for (let operator; (operator = operations.next());) {
    if (operator === "q") open.Q++;
    else if (operator === "BT") open.ET = 1;
    else if (operator === "BMC" || operator === "BDC") open.EMC++;
    else if (open[operator] > 0) open[operator]--;
    // Readers ignore an unbalanced `Q`, but it would close the added `q`.
    else if (operator === "Q") {
      repaired ??= content.slice();
      repaired[operations.lexer.keywordOffset] = 32;
    }
  }
  const local = repaired ? [addStream(store, repaired)] : store.toArray(page.get("Contents"));
  const suffix = "ET\n".repeat(open.ET) + "EMC\n".repeat(open.EMC) + "Q\n".repeat(open.Q + 1);
  return [addStream(store, "q\n"), ...local, addStream(store, `\n${suffix}`)];
}

/** Makes sure that `addContent` will not fail, or fails with the page unchanged. */
export function prepareContent(store: Store, { dict }: PageNode): void {
  if (enclosed.has(dict)) return;
  dict.set("Contents", isolateContent(store, dict));
  enclosed.add(dict);
}

/** `operators` must restore the graphics state. */
export function addContent(
  store: Store,
  pageNode: PageNode,
  operators: string,
  under: boolean,
): void {
  prepareContent(store, pageNode);
  store.array(pageNode.dict.get("Contents"))[under ? "unshift" : "push"](
    addStream(store, operators),
  );
}

/** Returns the resource name of `value`. Shared resource dictionaries stay shared. */
export function addResource(store: Store, pageNode: PageNode, kind: string, value: Value): string {
  if (!store.dict(getPageAttribute(pageNode, "Resources"))) {
    pageNode.dict.set("Resources", new Map());
  }
  const resources = store.dict(getPageAttribute(pageNode, "Resources"))!;
  if (!store.dict(resources.get(kind))) resources.set(kind, new Map());
  const named = store.dict(resources.get(kind))!;
  let number = named.size + 1;
  while (named.has(`Added${number}`)) number++;
  named.set(`Added${number}`, value);
  return `/Added${number}`;
}

export function addAnnotations(
  store: Store,
  { dict }: PageNode,
  annotations: readonly Value[],
): void {
  if (annotations.length > 0) {
    dict.set("Annots", [...store.array(dict.get("Annots")), ...annotations]);
  }
}
