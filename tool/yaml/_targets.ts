// Which documents of a stream, and which values in them, a PATH and the flags mean.
import {
  parseDocument,
  parseFrontMatter,
  parseStream,
  type YamlDocument,
  type YamlStream,
} from "@plinth/std/yaml";
import { type Context, getDisplayName, readYaml } from "./_files.ts";
import { findPaths, isQuery } from "./_paths.ts";

export async function openTargets(
  context: Context,
  file: string,
): Promise<{ targets: Targets; toBytes(): Uint8Array }> {
  const { source, output } = await readYaml(context, file, (bytes, options) => {
    if (context.options.frontMatter) {
      const page = parseFrontMatter(bytes, options);
      return { source: page.document, output: page };
    }
    const stream = parseStream(bytes, options);
    // A file without a document is edited as one empty document.
    const source = stream.documents.length > 0
      ? stream
      : parseDocument(bytes, { ...options, index: 0 });
    return { source, output: source };
  });
  return {
    targets: new Targets(context, getDisplayName(file), source),
    toBytes: () => output.toBytes(),
  };
}

/** The documents that the flags choose, settled before any edit changes what `--where` sees. */
export class Targets {
  readonly source: YamlStream | YamlDocument;
  readonly #context: Context;
  readonly #name: string;
  readonly #documents: readonly YamlDocument[];
  readonly #selected: readonly YamlDocument[] | undefined;

  constructor(context: Context, name: string, source: YamlStream | YamlDocument) {
    const { index, all, where } = context.options;
    this.#context = context;
    this.#name = name;
    this.source = source;
    const documents = "documents" in source ? source.documents : [source];
    this.#documents = documents;
    if (index !== undefined) {
      if (!documents[index]) {
        throw new RangeError(
          `Cannot pick document ${index}: ${name} has ${documents[0]!.count}, ` +
            "and the index counts from 0",
        );
      }
      this.#selected = [documents[index]];
    } else if (all) {
      // A `---` at the end of a file, or a template that gave only comments, is nobody's target.
      const filled = documents.filter((doc) => doc.text() !== "");
      this.#selected = filled.length > 0 ? filled : documents.slice(0, 1);
    }
    if (where === undefined) return;
    this.#selected = (this.#selected ?? documents).filter((doc) => doc.matches(where));
  }

  /** Those that the flags choose, or else every one. */
  get documents(): readonly YamlDocument[] {
    return this.#selected ?? this.#documents;
  }

  /** Without a flag, a query means every document, and a plain path the only one that has it. */
  selectDocuments(path: string, mayCreate = false): readonly YamlDocument[] {
    const documents = this.#documents;
    if (this.#selected) return this.#selected;
    if (documents.length === 1 || isQuery(path)) return documents;
    const filled = documents.filter((doc) => doc.text() !== "");
    if (filled.length <= 1) return [filled[0] ?? documents[0]!];
    const matches = filled.filter((doc) => findPaths(doc, path).length > 0);
    if (matches.length === 1 || (matches.length === 0 && !mayCreate)) return matches;
    throw new Error(
      `${this.#name} has ${filled.length} documents, and ${matches.length || "none"} of them ` +
        `have the path ${path}; choose with --index, --where or --all`,
    );
  }

  /** Takes the documents that `--index` or `--where` chose out of the stream, if there are any. */
  removeSelected(): boolean {
    const { source } = this;
    const { index, where, frontMatter } = this.#context.options;
    if ((index ?? where) === undefined || frontMatter || !("documents" in source)) return false;
    const chosen = new Set(this.#selected);
    const indexes = source.documents.flatMap((doc, i) => chosen.has(doc) ? [i] : []);
    for (const i of indexes.toReversed()) source.remove(i);
    return indexes.length > 0;
  }

  createMissingError(verb: string, path: string): Error {
    const reason = this.documents.length === 0
      ? `no document of ${this.#name} matches --where, which is like "$.kind == 'Service'"`
      : `${this.#name} has nothing at that path`;
    return new Error(`Cannot ${verb} ${path}: ${reason}`);
  }
}
