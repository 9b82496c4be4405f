// Copies the arguments of an async function, so that its result reflects their state at the call.

type Container = Record<string, unknown> | unknown[];

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** Frozen objects are handles, such as fonts and images, whose identity matters. */
function isPlainData(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return (prototype === Object.prototype || prototype === null) && !Object.isFrozen(value) &&
    !(Symbol.iterator in value) && !(Symbol.asyncIterator in value);
}

/**
 * Returns a deep copy of the arrays, plain objects, dates and bytes in `root`. Functions, iterators
 * and class instances are shared. It is iterative, and preserves cycles. `onCopy` is called for each
 * nested object with its key, for callers to whom the identity of the original matters.
 */
export function createSnapshot<T>(
  root: T,
  onCopy?: (key: string | number, original: object, copy: object) => void,
): T {
  const copies = new Map<object, object>();
  const pending: Container[] = [];

  function copyShallow(value: object): object {
    // A table has many such rows, which cannot form a cycle.
    if (Array.isArray(value) && !value.some(isObject)) return value.slice();
    let copy = copies.get(value);
    if (copy !== undefined) return copy;
    if (Array.isArray(value)) copy = value.slice();
    else if (isPlainData(value)) copy = { ...value };
    else if (value instanceof Uint8Array) return new Uint8Array(value);
    else if (value instanceof ArrayBuffer) return value.slice(0);
    else if (value instanceof DataView) {
      const { buffer, byteOffset, byteLength } = value;
      return new DataView(buffer.slice(byteOffset, byteOffset + byteLength));
    } else return value instanceof Date ? new Date(value) : value;
    copies.set(value, copy);
    pending.push(copy as Container);
    return copy;
  }

  const snapshot = isObject(root) ? copyShallow(root) : root;
  while (pending.length > 0) {
    const container = pending.pop() as Record<string | number, unknown>;
    for (const key of Array.isArray(container) ? container.keys() : Object.keys(container)) {
      const item = container[key];
      if (!isObject(item)) continue;
      const copy = copyShallow(item);
      container[key] = copy;
      onCopy?.(key, item, copy);
    }
  }
  return snapshot as T;
}
