import { writeFileAtomic } from "../_internal/files/write_file.ts";
import { createDocument, getModel, normalizeValue, type YamlDocument } from "./document.ts";
import { copyDocument } from "./edit/_copy_document.ts";
import { Editor } from "./edit/_editor.ts";
import { detectIndentation } from "./edit/_detect_indentation.ts";
import { resolveSettings } from "./read/_settings.ts";
import { readText } from "./read/_source.ts";
import { StreamModel } from "./model/_stream_model.ts";
import type { ParseOptions } from "./options.ts";

/** Every document of a source, each of which can be edited in place. */
export class YamlStream {
  readonly #stream: StreamModel;
  readonly #documents: YamlDocument[];
  #snapshot: readonly YamlDocument[] | undefined;

  /** Parses `source`, as {@linkcode parseStream} does. */
  constructor(source: string | Uint8Array, options?: ParseOptions) {
    const settings = resolveSettings(options);
    this.#stream = new StreamModel(readText(source, settings), settings);
    this.#documents = this.#stream.models.map((model) => createDocument(new Editor(model)));
  }

  /** The documents as of now. A later `add` or `remove` does not change this array. */
  get documents(): readonly YamlDocument[] {
    return this.#snapshot ??= Object.freeze([...this.#documents]);
  }

  /** Adds a value, or a copy of a document with its comments, as the last document, and returns that. */
  add(value: unknown): YamlDocument {
    const editor = this.#stream.add((model, previous) => {
      const original = getModel(value);
      if (original && copyDocument(original, model)) return new Editor(model);
      const editor = new Editor(model, { ...detectIndentation(previous), quotesAllStrings: false });
      const content = normalizeValue(value, [], model);
      editor.runEdit("add", [], () => editor.set([], content));
      // Null needs no text, but its document needs a marker.
      if (model.isBlank) model.replaceText(`${model.text}---${model.text.getLineBreak(0)}`);
      return editor;
    });
    this.#snapshot = undefined;
    this.#documents.push(createDocument(editor));
    return this.#documents.at(-1)!;
  }

  /** Removes the document at `index`, from 0, with its comments. Those that head the file stay. */
  remove(index: number): void {
    this.#stream.remove(index);
    this.#snapshot = undefined;
    this.#documents.splice(index, 1);
  }

  /** The whole source, with every untouched character as it was. */
  toString(): string {
    return this.#stream.toString();
  }

  /** The whole source in the encoding that it came in; UTF-8 if it came as a string. */
  toBytes(): Uint8Array<ArrayBuffer> {
    return this.#stream.toBytes();
  }

  /** Writes {@linkcode YamlStream.toBytes} to a file, atomically. */
  async save(path: string | URL): Promise<void> {
    await writeFileAtomic(path, this.toBytes());
  }
}

/** Parses a string or bytes with any number of documents, for reading and editing each. */
export function parseStream(source: string | Uint8Array, options?: ParseOptions): YamlStream {
  return new YamlStream(source, options);
}
