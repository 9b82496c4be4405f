import { formatValue } from "../../../_internal/format_value.ts";
import { getProperty } from "../../../_internal/objects.ts";
import { type OptionNames, validateOptions } from "../../../_internal/validation.ts";
import { DocValues } from "../index/_doc_values.ts";
import { isId } from "../schema/_document.ts";
import { FORMAT_VERSION } from "../storage/_index_format.ts";
import type { Query } from "../query/_query.ts";
import { QueryParser } from "../query/_query_parser.ts";
import { selectMostFrequent } from "../schema/_stored_value.ts";
import {
  resolveFilter,
  resolveResultOptions,
  type ResultOptions,
} from "../query/_query_options.ts";
import {
  INDEX_OPTIONS,
  type IndexSettings,
  resolveIndexSettings,
} from "../schema/_index_settings.ts";
import { getCompletionKey, getSuggestionLimit } from "../query/_suggestions.ts";
import { tokenizeQuery } from "../query/_query_tokens.ts";
import type {
  DocumentId,
  QueryHit,
  QueryOptions,
  QueryResult,
  SearchHit,
  SuggestOptions,
} from "../options.ts";
import { type ConnectIndexOptions, type RemoteIndex, RemoteIndexError } from "../remote_index.ts";
import { generateSnippet } from "../highlight/_snippet_generator.ts";
import type { Snippet, SnippetOptions } from "../snippet.ts";
import { type Entries, writeDocuments } from "./_bulk_write.ts";
import { WriteScheduler } from "./_write_scheduler.ts";
import { Client, createResponseError, type Json, type ServerError } from "./_client.ts";
import { decodeKeyword, encodeDocumentId } from "./_encoding.ts";
import { createTermsAggregation, fetchFacetCounts } from "./_facets.ts";
import { IndexMapping, type IndexState } from "./_mapping.ts";
import { SearchClient, type SearchResponse, type ServerHit } from "./_search_client.ts";
import { parseFieldIndex, QueryBuilder } from "./_query_builder.ts";
import { DocumentEncoder } from "./_document_encoder.ts";
import { RemoteVocabulary } from "./_remote_vocabulary.ts";
import { TermLookup } from "./_term_lookup.ts";
import { WriteQueue } from "./_write_queue.ts";

/** OpenSearch's `max_result_window`. Later hits are fetched with the scroll API. */
const MAX_RESULT_WINDOW = 10_000;
const SCROLL_PAGE_SIZE = 1000;
const CONNECT_OPTIONS: OptionNames<ConnectIndexOptions> = {
  ...INDEX_OPTIONS,
  shards: true,
  replicas: true,
  headers: true,
  nodes: true,
  retries: true,
  timeout: true,
};

export async function connect<Stored>(
  url: string | URL,
  options: ConnectIndexOptions,
): Promise<RemoteIndex<Stored>> {
  validateOptions("connect to the index", options, CONNECT_OPTIONS);
  const settings = resolveIndexSettings(options, "connect to the index");
  const client = new Client(url, options);
  const mapping = new IndexMapping(settings);
  const state = await mapping.ensureIndex(client, options);
  return new OpenSearchIndex<Stored>(client, mapping, settings, state);
}

class OpenSearchIndex<Stored> implements RemoteIndex<Stored> {
  readonly #client: Client;
  readonly #mapping: IndexMapping;
  readonly #settings: IndexSettings;
  readonly #parser: QueryParser;
  readonly #encoder: DocumentEncoder;
  readonly #writes: WriteQueue;
  readonly #searchClient: SearchClient;
  readonly #vocabulary: RemoteVocabulary;
  readonly #termLookup: TermLookup;
  readonly #scheduler: WriteScheduler;
  #isClosed = false;

  constructor(client: Client, mapping: IndexMapping, settings: IndexSettings, state: IndexState) {
    this.#client = client;
    this.#mapping = mapping;
    this.#settings = settings;
    this.#parser = new QueryParser(settings, FORMAT_VERSION);
    const { analyzer } = this.#parser;
    this.#encoder = new DocumentEncoder(settings, mapping, analyzer);
    this.#writes = new WriteQueue(client, mapping);
    this.#scheduler = new WriteScheduler(client.timeout);
    this.#searchClient = new SearchClient(client);
    this.#searchClient.readsPrimaries = state.hasAsyncReplicas;
    const stopwords = settings.stopwords.flatMap((text) => tokenizeQuery(analyzer, text))
      .filter(({ isStopword: stop }) => stop).map(({ word }) => word);
    this.#vocabulary = new RemoteVocabulary(this.#searchClient, mapping, analyzer, stopwords);
    this.#termLookup = new TermLookup(this.#searchClient, mapping, analyzer, stopwords);
  }

  async set(id: DocumentId, document: object): Promise<void> {
    this.#assertOpen("set a document");
    const line = this.#encoder.encodeDocument(id, document);
    await this.#scheduler.schedule(() => this.#writes.add(id, line));
  }

  async setMany(entries: Entries): Promise<void> {
    this.#assertOpen("set the documents");
    const source = Symbol.asyncIterator in Object(entries)
      ? this.#scheduler.monitor(entries as AsyncIterable<readonly [DocumentId, object]>)
      : entries;
    await this.#scheduler.schedule(
      (release) => writeDocuments(source, this.#encoder, this.#writes, release),
      true,
    );
  }

  async delete(id: DocumentId): Promise<boolean> {
    this.#assertOpen("delete a document");
    return isId(id) && await this.#scheduler.schedule(() => this.#writes.add(id));
  }

  async clear(): Promise<void> {
    this.#assertOpen("clear the index");
    await this.#scheduler.schedule(() => this.#deleteAll(), true);
  }

  async #deleteAll(): Promise<void> {
    const action = "delete the documents";
    await this.#writes.waitUntilIdle();
    await this.#verifyIndex(action);
    const { failures, timed_out } = await this.#client.send<
      { failures: { status: number; cause?: ServerError }[]; timed_out: boolean }
    >({
      action,
      path: `${this.#client.index}/_delete_by_query?refresh=true&conflicts=proceed` +
        `&preference=${this.#searchClient.preference}`,
      body: { query: { match_all: {} } },
    });
    if (failures[0] || timed_out) {
      throw createResponseError(action, failures[0]?.status ?? 504, failures[0]?.cause);
    }
  }

  async get(id: DocumentId): Promise<Stored | undefined> {
    const action = `get the document ${formatValue(id)}`;
    this.#assertOpen(action);
    if (!isId(id)) return undefined;
    // Not _mget, which answers 200 for a shard that fails, and so would not be tried again.
    const path = `${this.#client.index}/_doc/${encodeURIComponent(await encodeDocumentId(id))}`;
    try {
      const request = { action, method: "GET", path: `${path}?_source_includes=stored` };
      const hit = await this.#readVerified(action, () => this.#client.send<ServerHit>(request));
      return JSON.parse(hit._source.stored);
    } catch (error) {
      // A missing index is a 404 too, but one with a cause.
      if (error instanceof RemoteIndexError && error.status === 404 && !error.cause) {
        return undefined;
      }
      throw error;
    }
  }

  async has(id: DocumentId): Promise<boolean> {
    return await this.get(id) !== undefined;
  }

  async count(): Promise<number> {
    return (await this.query("", { limit: 0 })).total;
  }

  async search(text: string, options: QueryOptions<Stored> = {}): Promise<QueryHit<Stored>[]> {
    return (await this.#runQuery(text, options, false)).hits;
  }

  query(text: string, options: QueryOptions<Stored> = {}): Promise<QueryResult<Stored>> {
    return this.#runQuery(text, options, true);
  }

  async suggest(text: string, options?: SuggestOptions): Promise<string[]> {
    this.#assertOpen("suggest");
    const limit = getSuggestionLimit(options);
    const key = getCompletionKey(this.#parser.analyzer, text, limit);
    if (key === undefined) return [];
    return await this.#readVerified("suggest", () => this.#vocabulary.fetchCompletions(key, limit));
  }

  snippet(text: string, query: string, options: SnippetOptions = {}): Snippet {
    return generateSnippet(this.#parser, text, query, options);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#scheduler.waitUntilIdle();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Unless `needsTotal`, the `total` and the `facets` of the result may be incomplete. */
  async #runQuery(
    text: string,
    options: QueryOptions<Stored>,
    needsTotal: boolean,
  ): Promise<QueryResult<Stored>> {
    this.#assertOpen("search");
    const resultOptions = resolveResultOptions(options, this.#settings.store);
    const filter = resolveFilter(options);
    const query = this.#parser.parse(text, options);
    const body = await this.#readVerified(
      "search",
      () => this.#buildRequestBody(query, resultOptions),
    );
    return filter
      ? this.#fetchFiltered(body, resultOptions, filter, needsTotal)
      : this.#fetchPage(body, resultOptions, needsTotal);
  }

  async #verifyIndex(action: string): Promise<void> {
    const { hasAsyncReplicas } = await this.#mapping.verify(this.#client, action);
    this.#searchClient.readsPrimaries = hasAsyncReplicas;
  }

  /** Checks the index while `read` runs. A failed check takes precedence over the result. */
  async #readVerified<T>(action: string, read: () => Promise<T>): Promise<T> {
    const [check, result] = await Promise.allSettled([this.#verifyIndex(action), read()]);
    if (check.status === "rejected") throw check.reason;
    if (result.status === "rejected") throw result.reason;
    return result.value;
  }

  async #buildRequestBody(
    query: Query,
    { conditions, sort }: ResultOptions,
  ): Promise<Json & { query: Json }> {
    const foldedTerms = await this.#termLookup.findFoldedTerms(query);
    const words = await this.#vocabulary.fetchCandidates(
      [...query.clauses, ...query.exclusions],
      foldedTerms,
    );
    const byColumn = sort.map(({ name, descending }) => ({
      [this.#mapping.columns.get(name)!]: descending
        ? { order: "desc", mode: "max", missing: "_last" }
        : { order: "asc", mode: "min", missing: "_last" },
    }));
    return {
      query: new QueryBuilder(this.#mapping, this.#parser.analyzer, query, foldedTerms, words)
        .build(
          conditions,
        ),
      sort: [...byColumn, "_score", "order"],
      track_scores: true,
      _source: ["id", "stored"],
    };
  }

  /** Yields responses that contain at least the first `count` hits. */
  async *#fetchResponses(
    body: Json,
    count: number,
    needsTotal: boolean,
  ): AsyncGenerator<SearchResponse> {
    if (count > MAX_RESULT_WINDOW) {
      yield* this.#searchClient.scroll({ ...body, size: SCROLL_PAGE_SIZE, track_total_hits: true });
    } else {
      yield await this.#searchClient.rank({ ...body, size: count, track_total_hits: needsTotal });
    }
  }

  async #fetchPage(
    body: Json & { query: Json },
    resultOptions: ResultOptions,
    needsTotal: boolean,
  ): Promise<QueryResult<Stored>> {
    const { offset, limit, facets, facetLimit } = resultOptions;
    const facetRequests = facets.map((name) => ({
      field: this.#mapping.columns.get(name)!,
      limit: facetLimit,
    }));
    const aggs = Object.fromEntries(
      facetRequests.map((item) => [item.field, createTermsAggregation(item)]),
    );
    const from = offset + limit <= MAX_RESULT_WINDOW ? offset : 0;
    const hits: QueryHit<Stored>[] = [];
    const pages = this.#fetchResponses({ ...body, aggs, from }, offset + limit - from, needsTotal);
    let first: SearchResponse | undefined;
    let index = from;
    for await (const response of pages) {
      first ??= response;
      for (const hit of response.hits.hits) {
        if (index++ >= offset && hits.length < limit) hits.push(this.#createQueryHit(hit));
      }
      if (hits.length === limit) break;
    }
    const counted = await Promise.all(facetRequests.map(async (facetRequest, i) => {
      const attempt = first!.aggregations[facetRequest.field];
      const counts = await fetchFacetCounts(this.#searchClient, body.query, facetRequest, attempt);
      const values = counts.map(({ key, count }) => ({ value: decodeKeyword(key), count }));
      return [facets[i], selectMostFrequent(values, facetLimit)];
    }));
    return { hits, total: first!.hits.total?.value ?? 0, facets: Object.fromEntries(counted) };
  }

  /** A filter function runs on the client, so every hit is fetched, and facets are counted here. */
  async #fetchFiltered(
    body: Json,
    { offset, limit, facets, facetLimit }: ResultOptions,
    filter: (hit: SearchHit<Stored>) => boolean,
    needsTotal: boolean,
  ): Promise<QueryResult<Stored>> {
    const columns = new Map(facets.map((name) => [name, new DocValues()]));
    const hits: QueryHit<Stored>[] = [];
    let total = 0;
    for await (const response of this.#fetchResponses(body, Infinity, true)) {
      for (const serverHit of response.hits.hits) {
        if (!filter(this.#createHit(serverHit))) continue;
        const hit = this.#createQueryHit(serverHit);
        columns.forEach((column, name) => column.push(getProperty(hit.stored as object, name)));
        if (total++ >= offset && hits.length < limit) hits.push(hit);
      }
      if (!needsTotal && hits.length === limit) break;
    }
    const all = Int32Array.from({ length: total }, (_, i) => i);
    const counted = [...columns].map((
      [name, column],
    ) => [name, column.countFacets(all, facetLimit)]);
    return { hits, total, facets: Object.fromEntries(counted) };
  }

  #createHit({ _score: score, _source: { id, stored } }: ServerHit): SearchHit<Stored> {
    return { id: JSON.parse(id), score, stored: JSON.parse(stored) };
  }

  #createQueryHit(hit: ServerHit): QueryHit<Stored> {
    const fieldIndexes = new Set(hit.matched_queries?.map(parseFieldIndex));
    return {
      ...this.#createHit(hit),
      matched: this.#settings.fields.filter((_, i) => fieldIndexes.has(i)),
    };
  }

  #assertOpen(action: string): void {
    if (this.#isClosed) throw new TypeError(`Cannot ${action}: the index is closed; connect again`);
  }
}
