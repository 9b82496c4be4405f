// The order in which to edit the matches of a query.
import type { DocumentModel } from "../model/_document_model.ts";
import type { Node } from "../model/_node.ts";

type PathKeys = (string | number)[];

interface Match {
  path: PathKeys;
  node: Node;
  /** The index of each local entry on the path, for sorting. */
  indexes: number[];
  /** The alias or merging mapping through which the path goes on, if it does. */
  aliasNode: Node | undefined;
}

/** Calls `edit` for each distinct path, from the end of the source and from the inside out. */
export function editEach(
  model: DocumentModel,
  paths: PathKeys[],
  edit: (path: PathKeys) => unknown,
): void {
  const distinct = new Map(paths.map((path) => [JSON.stringify(path), path]));
  const matches = Array.from(distinct.values(), (path): Match => {
    const { ancestors, node, remainingKeys } = model.resolveLocalPath(path);
    const indexes = ancestors.map(({ index }) => index);
    const aliasNode = remainingKeys.length > 0 ? node : undefined;
    return { path, node: model.resolvePath(path, "keep").node, indexes, aliasNode };
  });
  // A match through an alias changes with its anchor, unless another match materializes the alias.
  const written = new Set(matches.flatMap(({ node, aliasNode }) => aliasNode ? [] : [node]));
  const copied = new Set(
    matches.flatMap(({ node, aliasNode }) => written.has(node) ? [] : [aliasNode]),
  );
  const selected = matches.filter(({ node, aliasNode, path, indexes }) =>
    !aliasNode || !written.has(node) ||
    (copied.has(aliasNode) && (aliasNode.kind === "alias" || path.length > indexes.length))
  );
  selected.sort((a, b) => compareKeys(b.indexes, a.indexes) || compareKeys(b.path, a.path));
  for (const { path } of selected) edit(path);
}

function compareKeys(a: PathKeys, b: PathKeys): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] !== b[i]) return a[i]! < b[i]! ? -1 : 1;
  }
  return a.length - b.length;
}
