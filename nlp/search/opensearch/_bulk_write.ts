import { formatValue, getErrorMessage } from "../../../_internal/format_value.ts";
import type { DocumentId } from "../options.ts";
import { type FailedDocument, type RemoteIndex, RemoteIndexError } from "../remote_index.ts";
import type { DocumentEncoder } from "./_document_encoder.ts";
import type { WriteQueue } from "./_write_queue.ts";

export type Entries = Parameters<RemoteIndex["setMany"]>[0];

/** The statuses that concern one document, and not the server. */
const DOCUMENT_ERROR_STATUSES: unknown[] = [400, 413];

/** Reads `entries` no faster than the server takes them, and then calls `onQueued`. */
export async function writeDocuments(
  entries: Entries,
  encoder: DocumentEncoder,
  writes: WriteQueue,
  onQueued: () => void,
): Promise<void> {
  const failures: [index: number, failure: FailedDocument][] = [];
  const pendingWrites = new Set<Promise<void>>();
  let count = 0;
  let fatalError: (Error & { status?: number }) | undefined;
  async function set(index: number, id: DocumentId, document: object): Promise<void> {
    let line: string | undefined;
    try {
      // Once the server has failed, each later batch would fail too, and as slowly.
      if (fatalError) throw fatalError;
      line = encoder.encodeDocument(id, document);
      await writes.add(id, line);
    } catch (error) {
      failures.push([index, { id, error: error as Error }]);
      const failure = error as NonNullable<typeof fatalError>;
      if (line !== undefined && !DOCUMENT_ERROR_STATUSES.includes(failure.status)) {
        fatalError ??= failure;
      }
    }
  }
  try {
    for await (const entry of entries) {
      if (!Array.isArray(entry)) {
        throw new TypeError(
          `Cannot set the documents: each entry must be [id, document], received ${
            formatValue(entry)
          }`,
        );
      }
      const write = set(count++, entry[0], entry[1]).finally(() => pendingWrites.delete(write));
      pendingWrites.add(write);
      await writes.waitForCapacity();
    }
  } finally {
    onQueued();
    await Promise.all(pendingWrites);
  }
  if (failures.length === 0) return;
  const failed = failures.sort(([a], [b]) => a - b).map(([, failure]) => failure);
  const cause = fatalError ?? failed[0]!.error;
  throw new RemoteIndexError(
    `Cannot set ${failed.length} of ${count} documents, listed in \`failures\`. ${
      getErrorMessage(cause)
    }`,
    { failures: failed, status: fatalError?.status, cause },
  );
}
