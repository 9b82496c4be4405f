import { validateOptions, validateType } from "../_internal/validation.ts";
import { updateFile } from "../_internal/files/write_file.ts";
import { parseDocument, type YamlDocument } from "./document.ts";
import type { DocumentOptions, ParseOptions } from "./options.ts";
import { DOCUMENT_OPTIONS, PARSE_OPTIONS } from "./read/_settings.ts";
import { readFile } from "./read/_source.ts";
import { parseStream, type YamlStream } from "./stream.ts";

async function editSource<Source extends YamlDocument | YamlStream>(
  path: string | URL,
  parse: (bytes: Uint8Array, options: ParseOptions) => Source,
  edit: (source: Source) => unknown,
  options: ParseOptions | undefined,
): Promise<void> {
  validateType("edit YAML file", "edit", edit, "function");
  await updateFile(path, async () => {
    const source = parse(...await readFile(path, options));
    const original = source.toString();
    await edit(source);
    return source.toString() === original ? undefined : source.toBytes();
  });
}

/**
 * Reads a file, calls `edit`, and writes the result, under a lock that excludes Plinth's other
 * writers in all processes. `edit` is called again if another program changes the file meanwhile.
 * If it throws, the file is unchanged.
 */
export async function editFile(
  path: string | URL,
  edit: (document: YamlDocument) => unknown,
  options?: DocumentOptions,
): Promise<void> {
  validateOptions("edit YAML file", options, DOCUMENT_OPTIONS);
  await editSource(path, parseDocument, edit, options);
}

/** Like {@linkcode editFile}, for all documents of the file. */
export async function editStreamFile(
  path: string | URL,
  edit: (stream: YamlStream) => unknown,
  options?: ParseOptions,
): Promise<void> {
  validateOptions("edit YAML file", options, PARSE_OPTIONS);
  await editSource(path, parseStream, edit, options);
}
