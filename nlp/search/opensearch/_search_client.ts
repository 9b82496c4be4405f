import { RemoteIndexError } from "../remote_index.ts";
import type { Client, Json } from "./_client.ts";

export interface ServerHit {
  _score: number;
  _source: { id: string; stored: string };
  matched_queries?: string[];
}

export interface Aggregation {
  doc_count: number;
  buckets: { key: string; doc_count: number }[];
  doc_count_error_upper_bound: number;
  sum_other_doc_count: number;
  after_key?: Json;
}

export interface SearchResponse {
  timed_out: boolean;
  _shards: { failed: number };
  _scroll_id?: string;
  hits: { total?: { value: number }; hits: ServerHit[] };
  aggregations: Record<string, Aggregation>;
  suggest?: Record<string, { options: { text: string }[] }[]>;
}

const SCROLL_TIME = "2m";

/** Sends search requests to one index, and rejects partial results. */
export class SearchClient {
  readonly #client: Client;
  /** Copies of a shard may score differently, so the pages of one client come from the same ones. */
  readonly #session = `p${Math.random().toString(36).slice(2)}`;
  /** Whether to read only primary shards, since replicas may lack acknowledged writes. */
  readsPrimaries = false;

  constructor(client: Client) {
    this.#client = client;
  }

  /** The `preference` parameter of a read. */
  get preference(): string {
    return this.readsPrimaries ? "_primary" : this.#session;
  }

  /** For counts alone. */
  aggregate(body: Json): Promise<SearchResponse> {
    return this.#start({ ...body, size: 0, track_total_hits: false }, "");
  }

  /** Each shard scores by the word frequencies of all. */
  rank(body: Json, parameters = ""): Promise<SearchResponse> {
    return this.#start(body, `&search_type=dfs_query_then_fetch${parameters}`);
  }

  /** All pages, as they were when the first was read. */
  async *scroll(body: Json & { size: number }): AsyncGenerator<SearchResponse> {
    const path = "/_search/scroll";
    const client = this.#client;
    let response = await this.rank(body, `&scroll=${SCROLL_TIME}`);
    try {
      for (yield response; response.hits.hits.length === body.size; yield response) {
        const next = { scroll: SCROLL_TIME, scroll_id: response._scroll_id };
        // A second attempt could skip the page that the first one lost.
        response = assertComplete(
          await client.send({ action: "search", path, body: next, retries: 0 }),
        );
      }
    } finally {
      const body = { scroll_id: response._scroll_id };
      // If this fails, the server drops it after a while by itself.
      await client.send({ action: "search", method: "DELETE", path, body, retries: 0 })
        .catch(() => {});
    }
  }

  async #start(body: Json, parameters: string): Promise<SearchResponse> {
    const path = `${this.#client.index}/_search?allow_partial_search_results=false` +
      `&preference=${this.preference}${parameters}`;
    return assertComplete(await this.#client.send({ action: "search", path, body }));
  }
}

function assertComplete(response: SearchResponse): SearchResponse {
  if (!response.timed_out && response._shards?.failed === 0) return response;
  throw new RemoteIndexError("Cannot search: a shard failed or timed out; retry the request");
}
