// Gives an async read the state of the file at its call, even if an edit follows before it ends.
import { listPages, type PageNode } from "../read/_page_tree.ts";
import { cloneStore } from "../syntax/writer/_serializer.ts";
import type { Store } from "../syntax/reader/_store.ts";

export interface FileState {
  readonly store: Store;
  readonly pageNodes: readonly PageNode[];
}

/** The reads that began between two edits. */
interface ReadGroup {
  pendingCount: number;
  snapshot?: FileState;
}

export class PendingReads {
  #group: ReadGroup = { pendingCount: 0 };

  constructor(readonly state: FileState) {}

  /** Runs `read`, and again on a snapshot if the file was edited in the meantime. */
  async runRead<T>(read: (state: FileState) => Promise<T>): Promise<T> {
    const group = this.#group;
    group.pendingCount++;
    const result = await read(this.state).finally(() => group.pendingCount--);
    return group.snapshot ? await read(group.snapshot) : result;
  }

  /** Must be called before each edit. It copies the file only if a read is pending. */
  prepareEdit(): void {
    if (this.#group.pendingCount === 0) return;
    const store = cloneStore(this.state.store);
    this.#group.snapshot = { store, pageNodes: listPages(store) };
    this.#group = { pendingCount: 0 };
  }
}
