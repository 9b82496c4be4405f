// Finds the objects that differ between two revisions, and the objects that depend on them.
import { FREE } from "../../syntax/reader/_xref.ts";
import { isSameValue } from "../../syntax/objects/_equality.ts";
import { forEachRef, Stream } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";

/** The white space and `endstream` that follow the data of a stream. */
const MAX_STREAM_SUFFIX_BYTES = 32;

export class ObjectDiff {
  /** By the number of each object that the old trailer reaches: the objects that refer to it. */
  readonly #referrers = new Map<number, number[]>();
  readonly #changedIds: number[];

  /** `after` must extend the bytes of `before`. It adopts the unchanged parsed objects. */
  constructor(readonly before: Store, readonly after: Store) {
    const roots = ["Root", "Info", "Encrypt"].map((key) => before.trailer.get(key) ?? null);
    forEachRef(roots, ({ id }) => void this.#referrers.set(id, []));
    for (const id of this.#referrers.keys()) {
      forEachRef(before.object(id), (ref) => void this.#referrers.getOrInsert(ref.id, []).push(id));
    }
    const { references } = after;
    this.#changedIds = this.#findChangedIds();
    // Reading an object can trigger a repair, which replaces all offsets.
    if (after.references !== references) this.#changedIds = this.#findChangedIds();
    const changedIds = new Set(this.#changedIds);
    for (const id of this.#referrers.keys()) {
      if (!changedIds.has(id) && !after.objects.has(id)) after.objects.set(id, before.object(id));
    }
  }

  /** Whether the old revision defines and uses the object `id`. */
  existedBefore(id: number): boolean {
    return this.#referrers.has(id) && this.before.object(id) !== null;
  }

  /**
   * Returns the objects that changed or that lead to one that did. A change does not propagate
   * through `boundaryIds`, which the caller compares by their own rules.
   */
  findAffectedIds(boundaryIds: ReadonlySet<number>): Set<number> {
    const affectedIds = new Set(this.#changedIds.filter((id) => !boundaryIds.has(id)));
    for (const id of affectedIds) {
      for (const referrer of this.#referrers.get(id)!) {
        if (!boundaryIds.has(referrer)) affectedIds.add(referrer);
      }
    }
    return affectedIds;
  }

  #findChangedIds(): number[] {
    const { before, after } = this;
    const containers = new Map<number, boolean>();
    return this.#referrers.keys().filter((id) => {
      const location = before.references.entries.get(id) ?? FREE;
      const mayDiffer = this.#isRelocated(id) ||
        (location < 0 &&
          containers.getOrInsertComputed(-location, (container) => this.#mayDiffer(container)));
      if (!mayDiffer && !this.#overrunsRevision(id)) return false;
      return !isSameValue(before.object(id), after.object(id)) ||
        (mayDiffer && before.object(id) !== null && this.#changesGeneration(id));
    }).toArray();
  }

  #isRelocated(id: number): boolean {
    const before = this.before.references;
    const after = this.after.references;
    return (before.entries.get(id) ?? FREE) !== (after.entries.get(id) ?? FREE) ||
      before.generations?.get(id) !== after.generations?.get(id);
  }

  /** Other readers resolve a reference to null if the generation does not match. */
  #changesGeneration(id: number): boolean {
    const generation = this.after.getGeneration(id);
    return generation !== this.before.getGeneration(id) ||
      (this.after.references.generations?.get(id) ?? generation) !== generation;
  }

  /** A stream whose `Length` is wrong in the old revision may take in bytes that were appended. */
  #overrunsRevision(id: number): boolean {
    const stream = this.before.object(id);
    return stream instanceof Stream && stream.dataOffset !== undefined &&
      stream.dataOffset + (this.before.number(stream.dict.get("Length")) ?? 0) >=
        this.before.body.length - MAX_STREAM_SUFFIX_BYTES;
  }

  /** Whether an object stream may decode differently. */
  #mayDiffer(containerId: number): boolean {
    let mayDiffer = this.#isRelocated(containerId) || this.#overrunsRevision(containerId);
    forEachRef(this.before.object(containerId), ({ id }) => {
      mayDiffer ||= this.#isRelocated(id) || typeof this.before.object(id) !== "number";
    });
    return mayDiffer;
  }
}
