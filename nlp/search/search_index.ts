import { formatValue } from "../../_internal/format_value.ts";
import { getProperty } from "../../_internal/objects.ts";
import { validateOptions } from "../../_internal/validation.ts";
import { loadLanguage } from "../text/load_language.ts";
import { selectTopK } from "../_arrays.ts";
import { DocValues } from "./index/_doc_values.ts";
import { InvertedIndex } from "./index/_inverted_index.ts";
import { readDocument } from "./schema/_document.ts";
import {
  createCorruptionError,
  encodeJsonSection,
  FORMAT_VERSION,
  SectionReader,
  writeSections,
} from "./storage/_index_format.ts";
import type { Query } from "./query/_query.ts";
import { QueryParser } from "./query/_query_parser.ts";
import { Searcher } from "./scoring/_searcher.ts";
import { resolveFilter, resolveResultOptions, type ResultOptions } from "./query/_query_options.ts";
import {
  INDEX_OPTIONS,
  type IndexSettings,
  resolveIndexSettings,
  restoreSettings,
  type SavedSettings,
  serializeSettings,
} from "./schema/_index_settings.ts";
import { findCompletions, getSuggestionLimit } from "./query/_suggestions.ts";
import type { ScoredDocument } from "./scoring/_top_docs_collector.ts";
import type {
  DocumentId,
  LoadIndexOptions,
  QueryHit,
  QueryOptions,
  QueryResult,
  SearchHit,
  SearchIndexOptions,
  SuggestOptions,
} from "./options.ts";
import { generateSnippet } from "./highlight/_snippet_generator.ts";
import type { Snippet, SnippetOptions } from "./snippet.ts";

// Below these, every offset and slot number fits in 32 bits, and the ids fit in a Map.
const MAX_DOCUMENTS = 10_000_000;
const MAX_BYTES = 2 ** 30;

/**
 * A full-text index in memory that ranks by BM25. `Stored` is the type of the properties that
 * `store` names.
 */
export class SearchIndex<Stored = Record<string, unknown>> {
  #settings: IndexSettings;
  #parser: QueryParser;
  #invertedIndex: InvertedIndex;
  /** By document number: its id, and its stored properties as JSON if there are any. */
  #ids: DocumentId[] = [];
  #stored: string[] = [];
  #numbersById?: Map<DocumentId, number>;
  /** By stored property. Each is made when a query first needs it, and then kept up to date. */
  readonly #docValues = new Map<string, DocValues>();
  #idleSearcher?: Searcher;
  #activeSearchCount = 0;

  /**
   * Creates an empty index.
   *
   * @throws {TypeError} If an option is unknown or has the wrong type.
   * @throws {RangeError} If `fields` does not have 1 to 32 names, or `boost` or `language` is
   * invalid.
   */
  constructor(options: SearchIndexOptions) {
    validateOptions("create the index", options, INDEX_OPTIONS);
    this.#settings = resolveIndexSettings(options);
    this.#parser = new QueryParser(this.#settings, FORMAT_VERSION);
    this.#invertedIndex = new InvertedIndex(this.#parser.analyzer, this.#settings.fields.length);
  }

  /** The number of documents. */
  get size(): number {
    return this.#invertedIndex.size;
  }

  /** Whether a document has this id. */
  has(id: DocumentId): boolean {
    return this.#documentNumbers.has(id);
  }

  /** A copy of the stored properties of the document with this id. */
  get(id: DocumentId): Stored | undefined {
    const document = this.#documentNumbers.get(id);
    return document === undefined ? undefined : this.#getStored(document);
  }

  /** The ids as they are now, in the order in which they were last set. */
  keys(): IterableIterator<DocumentId> {
    return this.#filterDeleted(this.#ids).values();
  }

  /**
   * Adds a document, or replaces the one with this id. A field is text, a number or a list of
   * those, and may be missing. If this throws, the index is unchanged.
   *
   * @param id A string or a finite number.
   * @param document An object with the properties that `fields` and `store` name.
   * @throws {TypeError} If a field is not text, or a stored property is not a JSON value.
   * @throws {RangeError} If the index has 10 million documents or 1 GiB of postings.
   */
  set(id: DocumentId, document: object): this {
    this.#assertNotSearching();
    const { texts, stored } = readDocument(id, document, this.#settings);
    if (
      this.#invertedIndex.byteLength > MAX_BYTES || (this.size >= MAX_DOCUMENTS && !this.has(id))
    ) {
      throw new RangeError(
        `Cannot set the document ${formatValue(id)}: an index holds at most ${MAX_DOCUMENTS} ` +
          `documents and 1 GiB of postings; distribute them over several indexes`,
      );
    }
    const replaced = this.#documentNumbers.get(id);
    this.#invertedIndex.add(texts);
    this.#documentNumbers.set(id, this.#ids.length);
    this.#ids.push(id);
    if (stored !== undefined) this.#stored.push(stored);
    if (replaced !== undefined) this.#remove(replaced);
    return this;
  }

  /**
   * Removes a document.
   *
   * @returns Whether the document existed.
   */
  delete(id: DocumentId): boolean {
    this.#assertNotSearching();
    const document = this.#documentNumbers.get(id);
    if (document === undefined) return false;
    this.#documentNumbers.delete(id);
    this.#remove(document);
    return true;
  }

  /** Removes every document. */
  clear(): void {
    this.#assertNotSearching();
    this.#replaceContents(
      new InvertedIndex(this.#parser.analyzer, this.#settings.fields.length),
      [],
      [],
    );
  }

  /** The hits of {@linkcode SearchIndex.query}. It is faster, since it need not count them all. */
  search(text: string, options: QueryOptions<Stored> = {}): QueryHit<Stored>[] {
    return this.#runQuery(text, options, false).hits;
  }

  /**
   * Returns a page of hits, with their total and facets.
   *
   * @param text The query, with the operators `"a phrase"`, `-excluded`, `field:word` and
   * `prefix*`. Any string is valid, and `""` matches every document.
   * @throws {RangeError} If `where`, `facets` or `sort` names a property that is not stored.
   */
  query(text: string, options: QueryOptions<Stored> = {}): QueryResult<Stored> {
    return this.#runQuery(text, options, true);
  }

  /** The words that begin with the last word of `text`, the most frequent first. */
  suggest(text: string, options?: SuggestOptions): string[] {
    return findCompletions(this.#invertedIndex.lexicon, text, getSuggestionLimit(options));
  }

  /**
   * The passage of `text` that best shows why it matches `query`, or else its beginning.
   *
   * @param text The document's text, which the index does not store.
   */
  snippet(text: string, query: string, options: SnippetOptions = {}): Snippet {
    return generateSnippet(this.#parser, text, query, options);
  }

  /** The index with its options, for {@linkcode SearchIndex.load}. Nothing deleted is in it. */
  toBytes(): Uint8Array<ArrayBuffer> {
    if (!this.#invertedIndex.isCompact) this.#compact();
    return writeSections(this.#parser.analyzer.formatVersion, [
      ...[serializeSettings(this.#settings), this.#ids, this.#stored].map(encodeJsonSection),
      ...this.#invertedIndex.toSections(),
    ]);
  }

  /** Like {@linkcode SearchIndex.fromBytes}, but it loads a built-in language by itself. */
  static async load<Stored = Record<string, unknown>>(
    bytes: Uint8Array,
    options: LoadIndexOptions = {},
  ): Promise<SearchIndex<Stored>> {
    const reader = new SectionReader(bytes);
    const settings = reader.readJson() as SavedSettings;
    const isBuiltIn = typeof settings?.language === "string" && !settings.ownLanguage;
    const language = options.language ??
      (isBuiltIn ? await loadLanguage(settings.language) : undefined);
    return SearchIndex.#open(reader, restoreSettings(settings, { ...options, language }));
  }

  /**
   * Opens an index that {@linkcode SearchIndex.toBytes} serialized.
   *
   * @throws {SearchIndexFormatError} If `bytes` is not an index, is corrupt or has a newer format.
   * @throws {TypeError} If `options` lacks the language or `tokenize` that the index was created
   * with.
   */
  static fromBytes<Stored = Record<string, unknown>>(
    bytes: Uint8Array,
    options: LoadIndexOptions = {},
  ): SearchIndex<Stored> {
    const reader = new SectionReader(bytes);
    return SearchIndex.#open(reader, restoreSettings(reader.readJson() as SavedSettings, options));
  }

  static #open<Stored>(reader: SectionReader, settings: IndexSettings): SearchIndex<Stored> {
    const ids = reader.readJson();
    const stored = reader.readJson();
    const { fields, store } = settings;
    if (
      !Array.isArray(ids) || !Array.isArray(stored) ||
      stored.length !== (store.length > 0 ? ids.length : 0)
    ) throw createCorruptionError("its list of documents is invalid");
    const index = new SearchIndex<Stored>({ fields, language: "none" });
    index.#settings = settings;
    index.#parser = new QueryParser(settings, reader.version);
    const { analyzer } = index.#parser;
    index.#replaceContents(
      new InvertedIndex(analyzer, fields.length, reader, ids.length),
      ids,
      stored,
    );
    return index;
  }

  /** Unless `needsTotal`, the `total` of the result may be 0. */
  #runQuery(text: string, options: QueryOptions<Stored>, needsTotal: boolean): QueryResult<Stored> {
    const { fields, store } = this.#settings;
    const resultOptions = resolveResultOptions(options, store);
    const filter = resolveFilter(options);
    const { conditions, facets, facetLimit, sort, offset, limit } = resultOptions;
    const query = this.#parser.parse(text, options);
    const usesDocValues = conditions.length + sort.length + facets.length > 0;
    if (usesDocValues) {
      this.#updateDocValues([...conditions, ...sort].map(({ name }) => name).concat(facets));
    }
    return this.#withSearcher(query, (searcher) => {
      const createPage = (best: ScoredDocument[]): QueryResult<Stored>["hits"] =>
        best.slice(offset).map(({ document, score }) => {
          const fieldMask = searcher.getMatchedFields(document);
          const stored = this.#getStored(document);
          return {
            id: this.#ids[document]!,
            score,
            stored,
            matched: fields.filter((_, i) => fieldMask >> i & 1),
          };
        });
      const canPrune = !usesDocValues && !query.matchesAll && query.exclusions.length === 0;
      const total = !needsTotal ? 0 : filter ? undefined : searcher.knownTotal;
      if (canPrune && total !== undefined) {
        const accept = filter &&
          ((document: number, score: number): boolean => filter(this.#createHit(document, score)));
        return {
          hits: createPage(searcher.findTopDocuments(offset + limit, accept)),
          total,
          facets: {},
        };
      }
      let matches = searcher.findAllMatches(
        query.matchesAll,
        (documents) =>
          conditions.reduce(
            (kept, item) => this.#docValues.get(item.name)!.filterDocuments(kept, item),
            documents,
          ),
      );
      if (filter) {
        matches = matches.filter((item) => filter(this.#createHit(item, searcher.getScore(item))));
      }
      const counts = facets.map((
        name,
      ) => [name, this.#docValues.get(name)!.countFacets(matches, facetLimit)]);
      const hits = createPage(this.#sortMatches(searcher, matches, resultOptions));
      return { hits, total: matches.length, facets: Object.fromEntries(counts) };
    });
  }

  #withSearcher<T>(query: Query, callback: (searcher: Searcher) => T): T {
    // A filter may search too, and then needs a ranker of its own.
    const searcher = this.#idleSearcher ?? new Searcher(this.#invertedIndex);
    this.#idleSearcher = undefined;
    this.#activeSearchCount++;
    try {
      searcher.prepare(query);
      return callback(searcher);
    } finally {
      this.#activeSearchCount--;
      this.#idleSearcher = searcher;
    }
  }

  /** The hits up to the end of the page. */
  #sortMatches(
    searcher: Searcher,
    matches: Int32Array,
    { sort, offset, limit }: ResultOptions,
  ): ScoredDocument[] {
    if (sort.length === 0) return searcher.collectTopDocuments(matches, offset + limit);
    const comparators = sort.map(({ name, descending }) =>
      this.#docValues.get(name)!.createComparator(descending)
    );
    return selectTopK(matches, offset + limit, (a, b) => {
      let order = 0;
      for (let i = 0; order === 0 && i < comparators.length; i++) order = comparators[i]!(a, b);
      return order || searcher.getScore(b) - searcher.getScore(a) || a - b;
    }).map((document) => ({ document, score: searcher.getScore(document) }));
  }

  #updateDocValues(names: string[]): void {
    const columns = this.#docValues;
    for (const name of names) columns.getOrInsertComputed(name, () => new DocValues());
    const first = Math.min(...names.map((name) => columns.get(name)!.size));
    for (let document = first; document < this.#stored.length; document++) {
      const stored = this.#getStored(document) as object;
      for (const name of names) {
        if (columns.get(name)!.size === document) {
          columns.get(name)!.push(getProperty(stored, name));
        }
      }
    }
  }

  #createHit(document: number, score: number): SearchHit<Stored> {
    return { id: this.#ids[document]!, score, stored: this.#getStored(document) };
  }

  #remove(document: number): void {
    this.#invertedIndex.delete(document);
    if (this.#invertedIndex.needsCompaction) this.#compact();
  }

  /** Made on first use: an index that is loaded only to be searched never needs it. */
  get #documentNumbers(): Map<DocumentId, number> {
    return this.#numbersById ??= new Map(this.#ids.map((id, document) => [id, document]));
  }

  #getStored(document: number): Stored {
    return this.#stored.length === 0 ? {} as Stored : JSON.parse(this.#stored[document]!);
  }

  #filterDeleted<T>(byDocument: T[]): T[] {
    return byDocument.filter((_, document) => !this.#invertedIndex.deleted[document]);
  }

  #compact(): void {
    this.#assertNotSearching();
    const ids = this.#filterDeleted(this.#ids);
    const stored = this.#filterDeleted(this.#stored);
    this.#replaceContents(this.#invertedIndex.toCompacted(), ids, stored);
  }

  #replaceContents(invertedIndex: InvertedIndex, ids: DocumentId[], stored: string[]): void {
    this.#invertedIndex = invertedIndex;
    this.#ids = ids;
    this.#stored = stored;
    this.#numbersById = undefined;
    this.#idleSearcher = undefined;
    this.#docValues.clear();
  }

  #assertNotSearching(): void {
    if (this.#activeSearchCount === 0) return;
    throw new TypeError("Cannot change the index inside a filter; wait for the search to return");
  }
}
