import type { PagePosition } from "../graphics/_canvas.ts";
import type { PdfRef, PdfValue } from "../syntax/objects/values.ts";
import type { PdfWriter } from "../syntax/writer/writer.ts";

export interface Bookmark extends PagePosition {
  readonly title: string;
  readonly level: number;
}

interface Node {
  readonly ref: PdfRef;
  readonly bookmark?: Bookmark;
  readonly children: Node[];
}

/** Writes bookmarks as a tree: each goes under the last one before it of a lower level. */
export function writeOutline(
  writer: PdfWriter,
  bookmarks: readonly Bookmark[],
  destination: (position: PagePosition) => PdfValue,
): PdfRef {
  const root: Node = { ref: writer.reserve(), children: [] };
  const open = [root];
  for (const bookmark of bookmarks) {
    while ((open.at(-1)!.bookmark?.level ?? 0) >= bookmark.level) open.pop();
    const node = { ref: writer.reserve(), bookmark, children: [] };
    open.at(-1)!.children.push(node);
    open.push(node);
  }
  /** Returns the number of the node's descendants. */
  function write({ ref, bookmark, children }: Node, parent?: Node, index = 0): number {
    const self = { ref, children };
    const count = children.reduce((sum, child, i) => sum + 1 + write(child, self, i), 0);
    writer.object({
      Title: bookmark?.title,
      Dest: bookmark && destination(bookmark),
      Parent: parent?.ref,
      Prev: parent?.children[index - 1]?.ref,
      Next: parent?.children[index + 1]?.ref,
      First: children[0]?.ref,
      Last: children.at(-1)?.ref,
      Count: count || undefined,
    }, ref);
    return count;
  }
  write(root);
  return root.ref;
}
