import { formatValue } from "../../../_internal/format_value.ts";
import type { DocumentId } from "../options.ts";
import { RemoteIndexError } from "../remote_index.ts";
import {
  backOff,
  type Client,
  createResponseError,
  isTransient,
  type ServerError,
} from "./_client.ts";
import { encodeDocumentId } from "./_encoding.ts";
import type { IndexMapping } from "./_mapping.ts";

interface Write {
  id: DocumentId;
  /** None to delete the document. */
  source: string | undefined;
  /** Is called with whether the document existed. */
  resolve(existed: boolean): void;
  reject(error: unknown): void;
}

interface BulkItemResult {
  _index?: string;
  _seq_no?: number;
  status: number;
  result?: string;
  error?: ServerError;
}

const BATCH_WRITES = 1000;
const BATCH_LENGTH = 4_000_000;

const formatAction = ({ id, source }: Write): string =>
  `${source === undefined ? "delete" : "set"} the document ${formatValue(id)}`;

/** Sends writes in the order in which they were made. Those that wait together share a request. */
export class WriteQueue {
  readonly #client: Client;
  readonly #mapping: IndexMapping;
  readonly #waiting: Write[] = [];
  #waitingLength = 0;
  #sending?: Promise<void>;

  constructor(client: Client, mapping: IndexMapping) {
    this.#mapping = mapping;
    this.#client = client;
  }

  add(id: DocumentId, source?: string): Promise<boolean> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ id, source, resolve, reject });
      this.#waitingLength += source?.length ?? 0;
      if (!this.#sending) this.#sending = Promise.resolve().then(() => this.#sendNext());
    });
  }

  /** Resolves once less than a batch is waiting. */
  async waitForCapacity(): Promise<void> {
    while (this.#waiting.length >= BATCH_WRITES || this.#waitingLength >= BATCH_LENGTH) {
      await this.#sending;
    }
  }

  async waitUntilIdle(): Promise<void> {
    while (this.#sending) await this.#sending;
  }

  async #sendNext(): Promise<void> {
    const ids = new Set<DocumentId>();
    let length = 0;
    // With one id twice in a batch, a retry of the first write would undo the second.
    for (const { id, source } of this.#waiting) {
      if (ids.size === BATCH_WRITES || length >= BATCH_LENGTH || ids.has(id)) break;
      ids.add(id);
      length += source?.length ?? 0;
    }
    this.#waitingLength -= length;
    await this.#send(this.#waiting.splice(0, ids.size));
    this.#sending = this.#waiting.length > 0 ? this.#sendNext() : undefined;
  }

  /** Settles every write, and never throws. */
  async #send(batch: Write[]): Promise<void> {
    try {
      for (let attempt = 0; batch.length > 0; attempt++) {
        if (attempt > 0) await backOff(attempt - 1);
        const results = await this.#request(batch);
        batch = batch.filter((write, i) => {
          const { status, result, error } = results[i]!;
          if (!error) write.resolve(result !== "created" && result !== "not_found");
          else if (isTransient(status) && attempt < this.#client.retries) return true;
          else write.reject(createResponseError(formatAction(write), status, error));
          return false;
        });
      }
    } catch (error) {
      if (error instanceof RemoteIndexError && error.status === 413 && batch.length > 1) {
        await this.#send(batch.slice(0, batch.length >> 1));
        await this.#send(batch.slice(batch.length >> 1));
      } else for (const write of batch) write.reject(error);
    }
  }

  async #request(batch: Write[]): Promise<BulkItemResult[]> {
    const lines = await Promise.all(batch.map(async ({ id, source }) => {
      const target = JSON.stringify({ _id: await encodeDocumentId(id) });
      return source === undefined ? `{"delete":${target}}\n` : `{"index":${target}}\n${source}\n`;
    }));
    const action = batch.length === 1 ? formatAction(batch[0]!) : "write to the index";
    // The server would create a missing index, with a mapping of its own.
    const { name } = await this.#mapping.verify(this.#client, action);
    const { items } = await this.#client.send<{ items?: Record<string, BulkItemResult>[] }>({
      action,
      // Waiting for the next regular refresh instead would take up to a second for each write.
      path: `${this.#client.index}/_bulk?refresh=true`,
      body: lines.join(""),
    });
    if (items?.length !== batch.length) {
      throw new RemoteIndexError(
        `Cannot ${action}: the bulk response does not have one item for each document`,
      );
    }
    const results = items.map((item) => item.index ?? item.delete!);
    // The first write of a shard, or one to another index, may mean a change since the check.
    if (results.some(({ _index, _seq_no }) => _index !== name || _seq_no === 0)) {
      await this.#mapping.verify(this.#client, action);
    }
    return results;
  }
}
