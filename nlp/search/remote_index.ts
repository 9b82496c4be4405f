import type {
  DocumentId,
  QueryHit,
  QueryOptions,
  QueryResult,
  SearchIndexOptions,
  SuggestOptions,
} from "./options.ts";
import type { Snippet, SnippetOptions } from "./snippet.ts";

/** How {@linkcode connectIndex} reads documents, and reaches the server. */
export interface ConnectIndexOptions extends SearchIndexOptions {
  /** The primary shards of a new index. Default: the server's. */
  shards?: number;
  /** The copies of each shard of a new index. Default: the server's. */
  replicas?: number;
  /** Sent with every request, such as `Authorization`. Default: none. */
  headers?: Readonly<Record<string, string>> | Headers;
  /** The URLs of the cluster's other nodes, for failover. Default: none. */
  nodes?: readonly (string | URL)[];
  /**
   * The number of retries while the server is busy or unreachable.
   * @default {8}
   */
  retries?: number;
  /**
   * The timeout of one request, in milliseconds.
   * @default {60_000}
   */
  timeout?: number;
}

/** An index on OpenSearch. Its methods are those of a {@linkcode SearchIndex}, as promises. */
export interface RemoteIndex<Stored = Record<string, unknown>> extends AsyncDisposable {
  /** Adds or replaces a document. Queries see it once this resolves. */
  set(id: DocumentId, document: object): Promise<void>;
  /** Sets documents in batches. If any fail, the error's `failures` lists them; the rest are set. */
  setMany(
    entries:
      | Iterable<readonly [DocumentId, object]>
      | AsyncIterable<readonly [DocumentId, object]>,
  ): Promise<void>;
  /**
   * Removes a document.
   *
   * @returns Whether the document existed.
   */
  delete(id: DocumentId): Promise<boolean>;
  /** Removes every document. */
  clear(): Promise<void>;
  /** The stored properties of the document with this id. */
  get(id: DocumentId): Promise<Stored | undefined>;
  /** Whether a document has this id. */
  has(id: DocumentId): Promise<boolean>;
  /** The number of documents. */
  count(): Promise<number>;
  /** The hits of `query`. */
  search(text: string, options?: QueryOptions<Stored>): Promise<QueryHit<Stored>[]>;
  /** A page of hits, with their total and facets. */
  query(text: string, options?: QueryOptions<Stored>): Promise<QueryResult<Stored>>;
  /** The words that begin with the last word of `text`, those in the most documents first. */
  suggest(text: string, options?: SuggestOptions): Promise<string[]>;
  /** The passage of `text` that best shows why it matches `query`. It needs no server. */
  snippet(text: string, query: string, options?: SnippetOptions): Snippet;
  /** Waits for pending writes, and rejects later calls. The index stays on the server. */
  close(): Promise<void>;
}

/** A document that {@linkcode RemoteIndex.setMany} did not set. */
export interface FailedDocument {
  /** The id that it was given with. */
  id: DocumentId;
  /** The cause. */
  error: Error;
}

/**
 * The server is unreachable or responded with an error, or some documents of a bulk write failed.
 */
export class RemoteIndexError extends Error {
  /** The class's name. */
  override name = "RemoteIndexError";
  /** The HTTP status, if the server responded. */
  readonly status: number | undefined;
  /** From `setMany`: each document that is not known to be set, in the order given. */
  readonly failures: FailedDocument[];

  /** An error with this message. */
  constructor(
    message: string,
    options: ErrorOptions & { status?: number; failures?: FailedDocument[] } = {},
  ) {
    super(message, options);
    this.status = options.status;
    this.failures = options.failures ?? [];
  }
}
