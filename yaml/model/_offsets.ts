// Shifts the offsets of a large collection's entries lazily, so that an edit does not visit them all.
import { type Entry, type Node, shiftEntry, type ShiftGroup, updateEntry } from "./_node.ts";

const GROUP_SIZE = 128;

function createGroups(node: Node): ShiftGroup[] {
  const groups: ShiftGroup[] = [];
  for (const [index, entry] of node.entries.entries()) {
    updateEntry(entry);
    if (index % GROUP_SIZE === 0) groups.push({ index: groups.length, distance: 0 });
    entry.group = groups.at(-1)!;
    entry.appliedDistance = 0;
  }
  node.groups = groups;
  return groups;
}

/** Shifts the entries of `node` from `index` on: those of its group at once, and the rest lazily. */
export function shiftEntries(node: Node, index: number, distance: number): void {
  const { entries } = node;
  if (distance === 0 || index >= entries.length) return;
  const limit = index + 2 * GROUP_SIZE;
  // Insertions enlarge a group.
  const hasLongRun = limit < entries.length &&
    (!node.groups || findNextGroup(entries, index, limit) === limit);
  if (hasLongRun) createGroups(node);
  const end = node.groups ? findNextGroup(entries, index, entries.length) : entries.length;
  for (let next = index; next < end; next++) shiftEntry(entries[next]!, distance);
  if (end === entries.length) return;
  const groups = node.groups!;
  for (let next = entries[end]!.group!.index; next < groups.length; next++) {
    groups[next]!.distance += distance;
  }
}

function findNextGroup(entries: readonly Entry[], index: number, limit: number): number {
  const { group } = entries[index]!;
  while (index < limit && entries[index]!.group === group) index++;
  return index;
}

/** Puts `added`, whose offsets are current, in the group of the entry `neighbor`. */
export function joinGroup(added: readonly Entry[], neighbor: Entry | undefined): void {
  const group = neighbor?.group;
  if (!group) return;
  for (const entry of added) {
    entry.group = group;
    entry.appliedDistance = group.distance;
  }
}
