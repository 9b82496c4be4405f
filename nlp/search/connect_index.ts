import type { ConnectIndexOptions, RemoteIndex } from "./remote_index.ts";

/**
 * Opens an OpenSearch index, and creates it if it is missing.
 *
 * @param url The index's URL, such as `https://user:password@host:9200/notes`.
 * @throws {RemoteIndexError} If the server is unreachable, or responds with an error.
 * @throws {TypeError} If the index was created with other fields or another analysis.
 * @throws {SyntaxError} If `connectIndex` did not create the index, or a newer release did.
 */
export async function connectIndex<Stored = Record<string, unknown>>(
  url: string | URL,
  options: ConnectIndexOptions,
): Promise<RemoteIndex<Stored>> {
  return (await import("./opensearch/_opensearch_index.ts")).connect<Stored>(url, options);
}
