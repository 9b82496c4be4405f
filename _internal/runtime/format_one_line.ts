// A value on one line, in Deno's notation on every runtime. Node's differs, and a browser has none.
import { runtime } from "./host.ts";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");
const MAX_DEPTH = 4;

function quote(text: string): string {
  const mark = ['"', "'", "`"].find((mark) => !text.includes(mark)) ?? '"';
  const escaped = JSON.stringify(text).slice(1, -1);
  return mark + (mark === '"' ? escaped : escaped.replaceAll('\\"', '"')) + mark;
}

function property(object: object, key: string, formatNested: (value: unknown) => string): string {
  const { get, value } = Object.getOwnPropertyDescriptor(object, key)!;
  return `${/^[a-z_]\w*$/i.test(key) ? key : quote(key)}: ${
    get ? "[Getter]" : formatNested(value)
  }`;
}

function formatObject(object: object, parents: object[]): string {
  if (object instanceof Date) return object.toJSON() ?? "Invalid Date";
  if (object instanceof RegExp || object instanceof Error) return String(object);
  const name = object.constructor?.name ?? "Object";
  if (parents.length > MAX_DEPTH + 1) return `[${name}]`;
  const formatNested = (value: unknown): string => formatWithinDepth(value, parents);
  const enclose = (open: string, parts: string[], close: string): string =>
    parts.length === 0 ? open + close : `${open} ${parts.join(", ")} ${close}`;
  if (object instanceof Map || object instanceof Set) {
    const parts = object instanceof Map
      ? Array.from(object, ([key, value]) => `${formatNested(key)} => ${formatNested(value)}`)
      : Array.from(object, formatNested);
    return enclose(`${name}(${object.size}) {`, parts, "}");
  }
  if (Array.isArray(object) || (ArrayBuffer.isView(object) && "length" in object)) {
    const parts = Array.from(object as ArrayLike<unknown>, formatNested);
    return enclose(name === "Array" ? "[" : `${name}(${parts.length}) [`, parts, "]");
  }
  const parts = Object.keys(object).map((key) => property(object, key, formatNested));
  return enclose(name === "Object" ? "{" : `${name} {`, parts, "}");
}

/** What runs beyond Deno. It is exported to be tested against Deno's own. */
export function formatWithinDepth(value: unknown, parents: object[] = []): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") {
    return value.name ? `[Function: ${value.name}]` : "[Function (anonymous)]";
  }
  if (typeof value !== "object" || value === null) {
    return Object.is(value, -0) ? "-0" : String(value);
  }
  if (parents.includes(value)) return "[Circular]";
  const view = (value as { [INSPECT]?(...args: unknown[]): unknown })[INSPECT]?.(
    MAX_DEPTH,
    {},
    formatOneLine,
  ) ??
    value;
  return typeof view === "object" ? formatObject(view, [...parents, value]) : String(view);
}

/** A value on one line, for `toString`. */
export function formatOneLine(value: unknown): string {
  if (value instanceof Error) return String(value);
  if (runtime !== "Deno") return formatWithinDepth(value);
  return Deno.inspect(value, { iterableLimit: Infinity, breakLength: Infinity, compact: true });
}
