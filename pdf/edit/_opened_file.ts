import { createSnapshot } from "../../_internal/snapshot.ts";
import { type OptionNames, validateInteger, validateOptions } from "../../_internal/validation.ts";
import { DEFAULT_MAX_BYTES, OPEN_OPTIONS } from "../_input.ts";
import type {
  ExtractTextOptions,
  FillOptions,
  OpenedPage,
  OpenedPdf,
  OpenPdfOptions,
  PdfAttachment,
  PdfField,
  PdfFieldValue,
  PdfInfo,
  PdfInfoChanges,
  PdfOutlineItem,
  SavePdfOptions,
} from "../opened.ts";
import { readAttachments, readInfo, readOutline } from "../read/_catalog.ts";
import { describeFields } from "../read/_fields.ts";
import { listPages } from "../read/_page_tree.ts";
import type { StampOptions } from "../stamp.ts";
import { validatePassword } from "../syntax/encryption/_encryption.ts";
import { createLimitError, type Limits } from "../syntax/objects/_objects.ts";
import { openStore } from "../syntax/reader/_open_store.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { ObjectPool } from "./_object_copier.ts";
import { Drawings } from "./_drawings.ts";
import { selectTextExtractor } from "./_extractors.ts";
import { Guarantees } from "./_guarantees.ts";
import { setInfo } from "./_metadata.ts";
import { type DocumentState, OpenedFilePage } from "./_opened_page.ts";
import { PendingReads } from "./_pending_reads.ts";
import { save } from "./_save.ts";
import { formatClaim } from "./conformance/_conformance.ts";
import { FormFiller } from "./form/_fill.ts";
import { flatten } from "./form/_flatten.ts";
import { SourceIndex } from "./merge/_source_index.ts";

const ACTION = "open PDF";

const FILL_OPTIONS: OptionNames<FillOptions> = { font: true };

/** The maximum time between yields to the event loop during text extraction. */
const YIELD_INTERVAL_MS = 20;

const statesByFile = new WeakMap<object, DocumentState>();

/** Returns the internal state of a result of `openPdf` or `mergePdfs`. */
export function getDocumentState(file: unknown): DocumentState | undefined {
  return statesByFile.get(file as object);
}

export function createDocumentState(store: Store, signal?: AbortSignal): DocumentState {
  const pageNodes = listPages(store);
  const guarantees = new Guarantees(new ObjectPool(store), pageNodes);
  const drawings = new Drawings(store, guarantees);
  return {
    store,
    pageNodes,
    guarantees,
    drawings,
    reads: new PendingReads({ store, pageNodes }),
    signal,
  };
}

export class OpenedFile implements OpenedPdf {
  readonly pages: readonly OpenedPage[];
  readonly encrypted: boolean;
  readonly #parts: DocumentState;
  #fields: readonly PdfField[] | undefined;
  #filler: FormFiller | undefined;

  constructor(store: Store, signal?: AbortSignal) {
    const parts = createDocumentState(store, signal);
    this.#parts = parts;
    this.pages = Object.freeze(parts.pageNodes.map((_, index) => new OpenedFilePage(parts, index)));
    this.encrypted = store.security !== undefined;
    statesByFile.set(this, parts);
  }

  get info(): PdfInfo {
    return readInfo(this.#parts.store);
  }

  get conformance(): readonly string[] {
    return this.#parts.guarantees.claims.map(formatClaim);
  }

  get outline(): readonly PdfOutlineItem[] {
    return readOutline(this.#parts.store, this.#parts.pageNodes);
  }

  get attachments(): readonly PdfAttachment[] {
    return readAttachments(this.#parts.store, this.#parts.pageNodes);
  }

  get fields(): readonly PdfField[] {
    return this.#fields ??= describeFields(this.#parts.store, this.#parts.pageNodes);
  }

  async text(options: ExtractTextOptions = {}): Promise<string> {
    const { reads, signal } = this.#parts;
    const extractText = selectTextExtractor(options);
    return await reads.runRead(async ({ store, pageNodes }) => {
      let text = "";
      let lastYieldTime = performance.now();
      for (const pageNode of pageNodes) {
        signal?.throwIfAborted();
        text += `${await extractText(store, pageNode)}\f`;
        if (!signal || performance.now() - lastYieldTime < YIELD_INTERVAL_MS) continue;
        await new Promise((resolve) => setTimeout(resolve));
        lastYieldTime = performance.now();
      }
      return text;
    });
  }

  setInfo(changes: PdfInfoChanges): void {
    setInfo(this.#parts, changes);
  }

  fill(values: Readonly<Record<string, PdfFieldValue>>, options: FillOptions = {}): void {
    validateOptions("fill form", options, FILL_OPTIONS);
    this.#parts.reads.prepareEdit();
    this.#fields = undefined;
    this.#filler ??= new FormFiller(this.#parts);
    this.#filler.fill(values, options);
  }

  flatten(options: FillOptions = {}): void {
    validateOptions("flatten form", options, FILL_OPTIONS);
    this.#parts.reads.prepareEdit();
    this.#fields = undefined;
    this.#filler = undefined;
    SourceIndex.invalidate(this.#parts.store);
    flatten(this.#parts, options);
  }

  async stamp(options: StampOptions): Promise<void> {
    const optionsCopy = createSnapshot(options ?? {});
    await (await import("./_stamp.ts")).stampPages(this, optionsCopy);
  }

  save(options: SavePdfOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    return save(this.#parts, options);
  }
}

function resolveLimit(value: number | undefined, defaultValue: number, name: string): number {
  return value === Infinity
    ? value
    : validateInteger(ACTION, name, value ?? defaultValue, 1, Number.MAX_SAFE_INTEGER);
}

/** `bytes` must come from `copyInput`. */
export async function loadStore(bytes: Uint8Array, options: OpenPdfOptions): Promise<Store> {
  const { length } = bytes;
  const maxBytes = resolveLimit(options.maxBytes, DEFAULT_MAX_BYTES, "maxBytes");
  const limits: Limits = {
    maxInflatedBytes: resolveLimit(options.maxInflatedBytes, 2 ** 27, "maxInflatedBytes"),
    maxObjects: resolveLimit(options.maxObjects, 2e6, "maxObjects"),
    maxDepth: validateInteger(ACTION, "maxDepth", options.maxDepth ?? 100, 1, 1000),
  };
  // Its value is a secret, so only its type is shown.
  if (typeof (options.password ?? "") !== "string") validatePassword(options.password!);
  options.signal?.throwIfAborted();
  if (length > maxBytes) {
    throw createLimitError(`it has ${length} bytes, which is over ${maxBytes}`, "maxBytes");
  }
  const store = await openStore(bytes, limits, options.password);
  options.signal?.throwIfAborted();
  return store;
}

export async function open(
  input: Uint8Array,
  options: OpenPdfOptions,
): Promise<OpenedPdf> {
  validateOptions("open PDF", options, OPEN_OPTIONS);
  return new OpenedFile(await loadStore(input, options), options.signal);
}
