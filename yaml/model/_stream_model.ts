// A source split at its documents, so that the cost of an edit is independent of the others.
import { formatValue } from "../../_internal/format_value.ts";
import { type DecodedText, encodeText } from "../../_internal/text.ts";
import { DocumentModel, type SourceContainer } from "./_document_model.ts";
import { type Entry, shiftEntry } from "./_node.ts";
import { parseDocuments } from "./_parse_documents.ts";
import type { Settings } from "../read/_settings.ts";

/** A document, and the text before it that a removed one left behind. */
interface StreamEntry {
  prefix: string;
  model: DocumentModel;
  /** The line breaks in both, as of a revision of the model. */
  counted?: { revision: number; lines: number } | undefined;
}

const END_MARKER = /(?<=^|[\r\n])\.\.\.(?![^ \t\r\n])[^\r\n]*(?:\r\n?|\n)?/g;
/** A `---` with only comments before it. */
const START_MARKER =
  /^((?:[ \t\uFEFF]*(?:#[^\r\n]*)?(?:\r\n|\r(?!\n)|\n))*)\uFEFF?---(?![^ \t\r\n])/;

/** Where a document's text starts: after the `...` of the one before, or else at its own line. */
function findDocumentBoundary(source: string, previous: Entry, next: Entry): number {
  const from = previous.value.end;
  const marker = [...source.slice(from, next.start).matchAll(END_MARKER)].at(-1);
  if (marker) return from + marker.index + marker[0].length;
  return source[next.start - 1] === "\uFEFF" ? next.start - 1 : next.start;
}

export class StreamModel implements SourceContainer {
  size: number;
  nodeCount = 0;
  readonly #encoding: Omit<DecodedText, "text">;
  readonly #settings: Settings;
  readonly #parts: StreamEntry[];

  constructor({ text, ...encoding }: DecodedText, settings: Settings) {
    this.size = text.length;
    this.#encoding = encoding;
    this.#settings = settings;
    const parseResults = parseDocuments(text, settings);
    const entries = parseResults.map(({ stream }) => stream.entries[0]!);
    const starts = entries.map((entry, i) =>
      i === 0 ? 0 : findDocumentBoundary(text, entries[i - 1]!, entry)
    );
    this.#parts = parseResults.map((parseResult, i) => {
      this.nodeCount += parseResult.nodeCount;
      shiftEntry(entries[i]!, 0 - starts[i]!);
      const model = new DocumentModel(
        text.slice(starts[i], starts[i + 1]),
        parseResult,
        settings,
        this,
      );
      return { prefix: "", model };
    });
  }

  get count(): number {
    return this.#parts[0]!.model.isBlank ? 0 : this.#parts.length;
  }

  get models(): DocumentModel[] {
    return this.#parts.slice(0, this.count).map(({ model }) => model);
  }

  /** The document at `index`. A source without one has an empty one at 0. */
  getDocument(index: number): DocumentModel {
    const part = Number.isInteger(index) ? this.#parts[index] : undefined;
    return part?.model ?? this.#throwInvalidIndex("pick", index);
  }

  /** Adds a document at the end, for `fill` to edit. If that throws, nothing changes. */
  add<T>(fill: (model: DocumentModel, previous: DocumentModel) => T): T {
    const last = this.#parts.at(-1)!;
    const text = last.prefix + last.model.text.toString();
    const eol = /\r\n?|\n/.exec(text || this.toString())?.[0] ?? "\n";
    const prefix = /[^\r\n]$/.test(text.slice(-1)) ? eol : "";
    const isFirst = this.count === 0;
    const part = this.#createBlankEntry(isFirst ? text + prefix : `---${eol}`);
    if (!isFirst) part.prefix = prefix;
    const length = part.prefix.length + part.model.text.length - (isFirst ? text.length : 0);
    this.#parts.push(part);
    this.size += length;
    try {
      const result = fill(part.model, last.model);
      if (isFirst) this.#parts.shift();
      return result;
    } catch (error) {
      this.#parts.pop();
      this.size -= length;
      throw error;
    }
  }

  /** Removes a document, which then becomes a source of its own. */
  remove(index: number): void {
    if (this.count === 0 || !Number.isInteger(index) || !this.#parts[index]) {
      this.#throwInvalidIndex("remove", index);
    }
    const { prefix, model } = this.#parts.splice(index, 1)[0]!;
    const text = model.text.toString();
    const next = this.#parts[index];
    // Comments above the first `---` head the file, not the document.
    let kept = prefix + (index === 0 ? START_MARKER.exec(text)?.[1] ?? "" : "");
    if (next && index > 0 && !START_MARKER.test(next.prefix + next.model.text.toString())) {
      // Directives, or a document without a marker, need the one before to have ended.
      if (!next.prefix.includes("...")) kept += `...${model.text.getLineBreak(0)}`;
    }
    if (next) Object.assign(next, { prefix: kept + next.prefix, counted: undefined });
    else if (index === 0) this.#parts.push(this.#createBlankEntry(kept));
    else kept = "";
    this.size += kept.length - prefix.length - text.length;
    this.nodeCount -= model.nodeCount;

    const detached = new StreamModel({ ...this.#encoding, text: "" }, this.#settings);
    detached.#parts[0]!.model = model;
    model.container = Object.assign(detached, { size: text.length, nodes: model.nodeCount });
  }

  countLinesBefore(model: DocumentModel): number {
    let lines = 0;
    for (const part of this.#parts) {
      if (part.model === model) return lines + countLines(part.prefix);
      const { revision, text } = part.model;
      if (part.counted?.revision !== revision) {
        part.counted = { revision, lines: countLines(part.prefix + text.toString()) };
      }
      lines += part.counted.lines;
    }
    return lines;
  }

  toString(): string {
    return (this.#encoding.bom ? "\uFEFF" : "") + this.#joinText();
  }

  toBytes(): Uint8Array<ArrayBuffer> {
    return encodeText({ ...this.#encoding, text: this.#joinText() });
  }

  #joinText(): string {
    return this.#parts.map(({ prefix, model }) => prefix + model.text.toString()).join("");
  }

  #createBlankEntry(text: string): StreamEntry {
    const settings = this.#settings;
    return {
      prefix: "",
      model: new DocumentModel(text, parseDocuments(text, settings)[0]!, settings, this),
    };
  }

  #throwInvalidIndex(action: string, index: number): never {
    const error = new RangeError(
      `Cannot ${action} document ${formatValue(index)}: ${
        this.#settings.fileName ?? "the source"
      } ` +
        `has ${this.count}, and the index counts from 0`,
    );
    throw Object.assign(error, { code: "ERR_INVALID_ARGUMENT", option: "index" });
  }
}

function countLines(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
