import { BSTree, LruCache, SortedMap } from "@plinth/std/datatypes";
import { OrderedSet } from "js-sdsl";
import { LRUCache } from "lru-cache";
import sortedBtree from "sorted-btree";
import { contender, fold, type Item } from "./input.ts";

const BTree = sortedBtree.default;

/** Set all, get a quarter, delete those, then iterate. */
export const sortedMaps = {
  plinth: contender(({ items, options }) => {
    const map = new SortedMap<Item, number>([], options);
    for (let i = 0; i < items.length; i++) map.set(items[i]!, i);
    return map;
  }, (map, { probes }) => {
    let sum = 0;
    for (let i = 0; i < probes.length; i++) {
      sum = fold(sum, map.get(probes[i]!));
    }
    for (let i = 0; i < probes.length; i++) {
      sum = fold(sum, +map.delete(probes[i]!));
    }
    for (const entry of map.entries()) sum = fold(sum, entry[1]);
    return sum;
  }),
  "sorted-btree": contender(({ items, compare }) => {
    const map = new BTree<Item, number>(undefined, compare);
    for (let i = 0; i < items.length; i++) map.set(items[i]!, i);
    return map;
  }, (map, { probes }) => {
    let sum = 0;
    for (let i = 0; i < probes.length; i++) {
      sum = fold(sum, map.get(probes[i]!));
    }
    for (let i = 0; i < probes.length; i++) {
      sum = fold(sum, +map.delete(probes[i]!));
    }
    for (const entry of map.entries()) sum = fold(sum, entry[1]);
    return sum;
  }),
};

/** Insert all, look up a quarter, delete those, then iterate. */
export const sortedSets = {
  plinth: contender(({ items, options }) => {
    const set = new BSTree<Item>([], options);
    for (let i = 0; i < items.length; i++) set.insert(items[i]!);
    return set;
  }, (set, { probes }) => {
    let sum = 0;
    for (let i = 0; i < probes.length; i++) {
      sum = fold(sum, +set.has(probes[i]!));
    }
    for (let i = 0; i < probes.length; i++) {
      sum = fold(sum, +set.delete(probes[i]!));
    }
    for (const item of set) sum = fold(sum, item);
    return sum;
  }),
  "js-sdsl": contender(({ items, compare }) => {
    const set = new OrderedSet<Item>([], compare);
    for (let i = 0; i < items.length; i++) set.insert(items[i]!);
    return set;
  }, (set, { probes }) => {
    let sum = 0;
    const end = set.end();
    for (let i = 0; i < probes.length; i++) {
      sum = fold(sum, +!set.find(probes[i]!).equals(end));
    }
    for (let i = 0; i < probes.length; i++) {
      sum = fold(sum, +set.eraseElementByKey(probes[i]!));
    }
    for (const item of set) sum = fold(sum, item);
    return sum;
  }),
};

/** Fill, then serve as many requests, of which half miss and evict. */
export const caches = {
  plinth: contender(({ items }) => {
    const cache = new LruCache<Item, number>(items.length);
    for (let i = 0; i < items.length; i++) cache.set(items[i]!, i);
    return cache;
  }, (cache, { requests }) => {
    let sum = 0;
    for (let i = 0; i < requests.length; i++) {
      const found = cache.get(requests[i]!);
      if (found === undefined) cache.set(requests[i]!, i);
      sum = fold(sum, found);
    }
    return sum;
  }),
  "lru-cache": contender(({ items }) => {
    const cache = new LRUCache<Item, number>({ max: items.length });
    for (let i = 0; i < items.length; i++) cache.set(items[i]!, i);
    return cache;
  }, (cache, { requests }) => {
    let sum = 0;
    for (let i = 0; i < requests.length; i++) {
      const found = cache.get(requests[i]!);
      if (found === undefined) cache.set(requests[i]!, i);
      sum = fold(sum, found);
    }
    return sum;
  }),
};
