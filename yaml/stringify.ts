import { writeFileAtomic } from "../_internal/files/write_file.ts";
import { createWriter } from "./write/_options.ts";
import type { StringifyOptions } from "./options.ts";

/**
 * Serializes a value as a document that parses the same in YAML 1.1 and 1.2.
 *
 * @throws {TypeError} With the path of an unsupported value, such as a function or a cycle.
 * @throws {RangeError} If the value is nested over 1,000 levels deep.
 */
export function stringify(value: unknown, options?: StringifyOptions): string {
  return stringifyAll([value], options);
}

/** Writes each value as a document, with `---` between them. */
export function stringifyAll(values: Iterable<unknown>, options: StringifyOptions = {}): string {
  const writer = createWriter(options);
  return Array.from(values, (value) => {
    if (value !== undefined) return `${writer.writeBlock(value, 0)}\n`;
    throw new TypeError("Cannot write undefined as YAML: pass null for an empty document");
  }).join("---\n");
}

/** Writes a value to a file in UTF-8, atomically. */
export async function encodeFile(
  path: string | URL,
  value: unknown,
  options?: StringifyOptions,
): Promise<void> {
  await writeFileAtomic(path, new TextEncoder().encode(stringify(value, options)));
}
