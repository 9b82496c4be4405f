import { type OutputOf, type Schema, validateSync } from "../_internal/schema.ts";
import { ValueConstructor } from "./read/_value_constructor.ts";
import type { DocumentModel } from "./model/_document_model.ts";
import { StreamModel } from "./model/_stream_model.ts";
import { parseDocuments } from "./model/_parse_documents.ts";
import { createErrorAt } from "./read/_error_locations.ts";
import { unwrapSchemaResult } from "./model/_schema.ts";
import { resolveSettings, type Settings } from "./read/_settings.ts";
import { readEvents, readFile, readText } from "./read/_source.ts";
import type { ParseOptions } from "./options.ts";

/**
 * Parses a source with at most one document.
 *
 * @param source A string, or bytes in UTF-8, UTF-16, UTF-32 or `options.encoding`.
 * @returns The value, or `null` if there is no document.
 * @throws {YamlError} If the source is invalid, exceeds a limit or has several documents.
 */
export function parse(source: string | Uint8Array, options?: ParseOptions): unknown {
  return readOne(source, options).value;
}

/** The value of each document of a stream. */
export function parseAll(source: string | Uint8Array, options?: ParseOptions): unknown[] {
  const settings = resolveSettings(options);
  return readAll(readText(source, settings).text, settings);
}

/**
 * Parses one document, and validates it with a synchronous Standard Schema.
 *
 * @throws {YamlError} If the source is invalid, or with the location of every schema issue.
 */
export function decode<S extends Schema>(
  source: string | Uint8Array,
  schema: S,
  options?: ParseOptions,
): OutputOf<S> {
  const { value, getModel } = readOne(source, options);
  return unwrapSchemaResult(validateSync(schema, value), getModel);
}

/** Reads a file with one document, and validates it if there is a schema, which may be async. */
export async function decodeFile<S extends Schema = Schema>(
  path: string | URL,
  schema?: S,
  options?: ParseOptions,
): Promise<OutputOf<S>> {
  const { value, getModel } = readOne(...await readFile(path, options));
  return schema ? unwrapSchemaResult(await schema["~standard"].validate(value), getModel) : value;
}

function readAll(text: string, settings: Settings): unknown[] {
  return new ValueConstructor(text, readEvents(text, settings), settings).constructDocuments();
}

/** Positions are worked out only if they are asked for. */
function readOne(
  source: string | Uint8Array,
  options: ParseOptions | undefined,
): { value: unknown; getModel: () => DocumentModel } {
  const settings = resolveSettings(options);
  const decoded = readText(source, settings);
  const { text } = decoded;
  const documents = readAll(text, settings);
  const getModel = (): DocumentModel => new StreamModel(decoded, settings).getDocument(0);
  if (documents.length <= 1) return { value: documents[0] ?? null, getModel };
  const message = `there are ${documents.length} documents, not one; ` +
    "use parseAll, or parseDocument with an index";
  const offset = parseDocuments(text, settings)[1]!.stream.entries[0]!.start;
  throw createErrorAt(text, { code: "ERR_MULTIPLE_DOCUMENTS", message, offset }, settings.fileName);
}
