// Gzip for a streamed body. Each batch of chunks is deflated by one call, with the end of the earlier
// data as its dictionary, so that no native compressor outlives a call or waits for a client.
import { concatBytes } from "../../_internal/bytes.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";

/** The longest time for which a chunk waits for others. Each batch costs some bytes of framing. */
const MAX_DELAY_MS = 20;
const BATCH_BYTES = 65_536;
/** The size of deflate's window. */
const DICTIONARY_BYTES = 32_768;
/** RFC 1952: deflate, with no flags and no time, from an unknown system. */
const HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);

type ReadResult = ReadableStreamReadResult<Uint8Array>;

export function createGzipStream(source: ReadableStream<Uint8Array>): ReadableStream<Uint8Array> {
  const { constants, crc32, deflateRawSync } = getBuiltin("zlib");
  const reader = source.getReader();
  let pendingRead: Promise<ReadResult> | undefined;
  let dictionary: Uint8Array | undefined;
  let checksum = 0;
  let totalBytes = 0;
  let isCanceled = false;

  /** Waits for one chunk, and adds those that follow within the delay. */
  async function readBatch(): Promise<{ chunks: Uint8Array[]; isLast: boolean }> {
    const chunks: Uint8Array[] = [];
    let result: ReadResult | undefined = await (pendingRead ?? reader.read());
    pendingRead = undefined;
    const timeout = Promise.withResolvers<undefined>();
    const timer = setTimeout(() => timeout.resolve(undefined), MAX_DELAY_MS);
    try {
      for (let byteCount = 0; result && !result.done;) {
        chunks.push(result.value);
        byteCount += result.value.length;
        if (byteCount >= BATCH_BYTES) break;
        pendingRead = reader.read();
        // After a failure the chunks so far are sent, and the next batch throws.
        result = await Promise.race([pendingRead.catch(() => undefined), timeout.promise]);
        if (result) pendingRead = undefined;
      }
    } finally {
      clearTimeout(timer);
    }
    return { chunks, isLast: result?.done === true };
  }

  return new ReadableStream(
    {
      async pull(controller): Promise<void> {
        const { chunks, isLast } = await readBatch();
        if (isCanceled) return;
        const input = concatBytes(chunks);
        const parts: Uint8Array[] = dictionary ? [] : [HEADER];
        parts.push(deflateRawSync(input, {
          dictionary: dictionary?.length ? dictionary : undefined,
          finishFlush: isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
        }));
        if (input.length > 0) checksum = crc32(input, checksum);
        totalBytes += input.length;
        const recent = input.length >= DICTIONARY_BYTES || !dictionary
          ? input
          : concatBytes([dictionary, input]);
        dictionary = new Uint8Array(recent.subarray(-DICTIONARY_BYTES));
        if (isLast) {
          const trailer = new DataView(new ArrayBuffer(8));
          trailer.setUint32(0, checksum, true);
          trailer.setUint32(4, totalBytes % 2 ** 32, true);
          parts.push(new Uint8Array(trailer.buffer));
        }
        controller.enqueue(concatBytes(parts));
        if (isLast) controller.close();
      },
      cancel(reason): Promise<void> {
        isCanceled = true;
        return reader.cancel(reason);
      },
    },
    { highWaterMark: 0 },
  );
}
