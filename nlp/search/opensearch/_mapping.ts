// The fields of an index on the server. Text is analysed here, so the server only splits at spaces.
import { formatValue } from "../../../_internal/format_value.ts";
import { validateLimit } from "../../_validation.ts";
import { B, K1 } from "../scoring/_bm25.ts";
import { type IndexSettings, serializeSettings } from "../schema/_index_settings.ts";
import { type ConnectIndexOptions, RemoteIndexError } from "../remote_index.ts";
import type { Client, Json, ServerError } from "./_client.ts";
import { SYNONYM_SEPARATOR } from "./_encoding.ts";

const FORMAT = "plinth-search";
const VERSION = 1;
const ACTION = "connect to the index";

/** What the index's name currently resolves to. */
export interface IndexState {
  /** The name of the index itself, which differs from that of an alias. */
  name: string;
  /** Whether replicas may lag behind a refresh, as with segment replication. */
  hasAsyncReplicas: boolean;
}

type IndexDescriptions = Record<string, {
  mappings?: { _meta?: Json };
  settings?: { index?: { replication?: { type?: string } } };
}>;

type Health = Record<
  `${"active" | "active_primary" | "initializing" | "unassigned"}_shards` | "number_of_data_nodes",
  number
>;

/**
 * Waits until as many shard copies are active as the nodes allow, since an earlier write would be
 * acknowledged by one copy. A replica is neither active nor initializing just after its primary
 * starts.
 */
async function waitForReplicas(client: Client, action: string): Promise<void> {
  const getHealth = (wait: string): Promise<Health> =>
    client.send({ action, method: "GET", path: `/_cluster/health${client.index}?${wait}` });
  try {
    const now = await getHealth("wait_for_status=yellow");
    const expected = now.active_shards + now.initializing_shards + now.unassigned_shards;
    const possible = Math.min(expected, now.active_primary_shards * now.number_of_data_nodes);
    if (now.active_shards < possible) {
      await getHealth(`wait_for_active_shards=${possible}&timeout=10s`);
    }
  } catch (error) {
    // The user may be barred from watching the cluster, or its rules may keep a replica off a node.
    if (![403, 408].includes((error as RemoteIndexError).status!)) throw error;
  }
}

/** The OpenSearch mapping. Fields are numbered, since a property's name may have any character. */
export class IndexMapping {
  /** By field: its tokens, for scores; and its words in sequence, for phrases. */
  readonly fields: { tokens: string; sequence: string }[];
  readonly columns: ReadonlyMap<string, string>;
  readonly #meta: Json;
  #mayReadSettings = true;

  constructor(settings: IndexSettings) {
    const fields = settings.fields.toSorted();
    const store = [...new Set(settings.store)].sort();
    this.fields = settings.fields.map((name) => fields.indexOf(name))
      .map((i) => ({ tokens: `tokens${i}`, sequence: `sequence${i}` }));
    this.columns = new Map(store.map((name, i) => [name, `column${i}`]));
    const { language, ownLanguage, ownTokenize = false, stopwords } = serializeSettings(settings);
    this.#meta = {
      fields,
      store,
      language: ownLanguage ? `${language}, the user's own` : language,
      stopwords: [...new Set(stopwords)].sort(),
      tokenize: ownTokenize,
    };
  }

  /** Creates the index if it is missing, and throws if it exists with other settings. */
  async ensureIndex(
    client: Client,
    { shards, replicas }: ConnectIndexOptions,
  ): Promise<IndexState> {
    if (shards !== undefined) validateLimit(ACTION, "shards", shards, 1);
    if (replicas !== undefined) validateLimit(ACTION, "replicas", replicas);
    const read = (retries?: number): Promise<IndexDescriptions> =>
      this.#fetchDescription(client, ACTION, false, retries);
    // A wrong address should fail at once, so only a server that has answered is waited for.
    const indexes = await read(client.otherNodeCount).catch(async (error) => {
      if (!(error instanceof RemoteIndexError) || error.status === undefined) throw error;
      if (error.status === 404) await this.#create(client, shards, replicas);
      else if (error.status < 429) throw error;
      return read();
    });
    return this.#validateDescription(ACTION, client.name, indexes);
  }

  /** Throws if the index has been deleted, or its name now leads to one with other options. */
  async verify(client: Client, action: string): Promise<IndexState> {
    return this.#validateDescription(
      `${action} in`,
      client.name,
      await this.#fetchDescription(client, action, true),
    );
  }

  async #fetchDescription(
    client: Client,
    action: string,
    isLocal: boolean,
    retries?: number,
  ): Promise<IndexDescriptions> {
    const request = { action, method: "GET", retries };
    if (!this.#mayReadSettings) {
      return await client.send({ ...request, path: `${client.index}/_mapping` });
    }
    const filter = "*.mappings._meta,*.settings.index.uuid,*.settings.index.replication";
    const path = `${client.index}?local=${isLocal}&filter_path=${filter}`;
    return await client.send<IndexDescriptions>({ ...request, path }).catch((error) => {
      if (error.status !== 403) throw error;
      this.#mayReadSettings = false;
      return this.#fetchDescription(client, action, isLocal, retries);
    });
  }

  #validateDescription(action: string, name: string, indexes: IndexDescriptions): IndexState {
    const entries = Object.entries(indexes);
    const meta = entries.length === 1 ? entries[0]![1]?.mappings?._meta : undefined;
    const start = `Cannot ${action} ${formatValue(name)}:`;
    if (meta?.format !== FORMAT) {
      throw new SyntaxError(`${start} connectIndex did not create it; choose another name`);
    }
    if (meta.version !== VERSION) {
      throw new SyntaxError(
        `${start} its format has version ${meta.version}, and this release reads up to ` +
          `${VERSION}; upgrade Plinth`,
      );
    }
    for (const [option, value] of Object.entries(this.#meta)) {
      const saved = JSON.stringify(meta[option]);
      if (saved === JSON.stringify(value)) continue;
      const createdWith = option === "tokenize"
        ? `${meta.tokenize ? "with" : "without"} a tokenize function`
        : `with ${option === "stopwords" ? "other stopwords" : `${option} ${saved}`}`;
      throw new TypeError(
        `${start} it was created ${createdWith}; pass the same, or choose another name`,
      );
    }
    const [indexName, { settings }] = entries[0]!;
    const hasAsyncReplicas = !settings || settings.index?.replication?.type === "SEGMENT";
    return { name: indexName, hasAsyncReplicas };
  }

  async #create(client: Client, shards?: number, replicas?: number): Promise<void> {
    const action = "create the index";
    const body = this.#buildDefinition(shards, replicas);
    await client.send({ action, method: "PUT", path: client.index, body }).catch((error) => {
      const { type } = (error.cause ?? {}) as ServerError;
      if (type !== "resource_already_exists_exception") throw error;
    });
    await waitForReplicas(client, action);
  }

  #buildDefinition(shards?: number, replicas?: number): Json {
    const text = { type: "text", analyzer: "tokens", similarity: "plinth" };
    const unsearched = { type: "keyword", index: false, doc_values: false };
    return {
      settings: {
        number_of_shards: shards,
        number_of_replicas: replicas,
        similarity: { plinth: { type: "BM25", k1: K1, b: B } },
        analysis: {
          tokenizer: { spaces: { type: "simple_pattern_split", pattern: " " } },
          filter: {
            stacks: {
              type: "pattern_capture",
              patterns: [`([^${SYNONYM_SEPARATOR}]+)`],
              preserve_original: false,
            },
          },
          analyzer: { tokens: { tokenizer: "spaces", filter: ["stacks"] } },
        },
      },
      mappings: {
        dynamic: "strict",
        _meta: { format: FORMAT, version: VERSION, ...this.#meta },
        properties: Object.fromEntries([
          ["id", unsearched],
          ["stored", unsearched],
          ["order", { type: "long", index: false }],
          ["words", { type: "keyword" }],
          ["spellings", { type: "keyword" }],
          ...this.fields.flatMap(({ tokens, sequence }) => [
            [tokens, { ...text, index_options: "freqs" }],
            [sequence, text],
          ]),
          ...[...this.columns.values()].map((name) => [name, { type: "keyword" }]),
        ]),
      },
    };
  }
}
