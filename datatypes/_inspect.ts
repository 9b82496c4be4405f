// Deno, Node and Bun all honour this symbol, and format the object that its method returns.
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Makes `console.log` print what `view` returns, since it cannot see private fields. */
export function defineInspect<T extends object>(
  prototype: T,
  view: (instance: T) => unknown,
): void {
  Object.defineProperty(prototype, INSPECT, {
    configurable: true,
    writable: true,
    value(this: T): unknown {
      return view(this);
    },
  });
}

/** Makes `console.log` print a collection as it would a built-in one, under its own name. */
export function inspectAs(
  prototype: Iterable<unknown>,
  builtIn: ArrayConstructor | MapConstructor,
): void {
  defineInspect(prototype, (collection) => {
    const view = builtIn === Map
      ? new Map(collection as Iterable<[unknown, unknown]>)
      : [...collection];
    return rename(view, collection.constructor.name);
  });
}

/** Makes `console.log` print `view` under `name`. Unlike a string, it keeps the depth limit. */
export function rename(view: object, name: string): object {
  const { prototype } = { [name]: class extends (view.constructor as new () => object) {} }[name]!;
  Object.defineProperty(prototype, Symbol.toStringTag, { value: name });
  return Object.setPrototypeOf(view, prototype);
}
