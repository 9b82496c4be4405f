import { sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import { formatValue } from "../_internal/format_value.ts";
import { findBuiltin } from "../_internal/runtime/host.ts";
import { getMessageBytes } from "./_bytes.ts";
import type { Bytes, HashFunction, HashName, MessageStream, StreamOptions } from "./options.ts";

export interface Hash {
  noble: HashFunction;
  /** What `node:crypto` calls it, if it is built in. */
  runtimeName?: string;
}

export const HASHES: Readonly<Record<HashName, Hash>> = {
  "SHA-1": { noble: sha1, runtimeName: "sha1" },
  "SHA-224": { noble: sha224, runtimeName: "sha224" },
  "SHA-256": { noble: sha256, runtimeName: "sha256" },
  "SHA-384": { noble: sha384, runtimeName: "sha384" },
  "SHA-512": { noble: sha512, runtimeName: "sha512" },
};

/** From this size on, the runtime's hashes are worth loading: they are ten times as fast. */
const LONG_MESSAGE = 16_384;

export function findHash(hash: HashName | HashFunction): Hash {
  if (typeof hash === "string" && Object.hasOwn(HASHES, hash)) return HASHES[hash];
  if (typeof hash === "function" && typeof hash.create === "function" && hash.outputLen > 0) {
    return Object.values(HASHES).find(({ noble }) => noble === hash) ?? { noble: hash };
  }
  throw new RangeError(
    `Cannot use the hash ${formatValue(hash)}: choose ${Object.keys(HASHES).join(", ")}, ` +
      "or a hash object of @noble/hashes",
  );
}

export function computeDigest({ noble, runtimeName }: Hash, message: Uint8Array): Uint8Array {
  if (!runtimeName || message.length < LONG_MESSAGE) return noble(message);
  return findBuiltin("crypto")?.createHash(runtimeName).update(message).digest() ?? noble(message);
}

export async function computeStreamDigest(
  { noble, runtimeName }: Hash,
  source: MessageStream,
  { signal, onProgress }: StreamOptions,
): Promise<Uint8Array> {
  const hasher = (runtimeName && findBuiltin("crypto")?.createHash(runtimeName)) || noble.create();
  let total = 0;
  let heldBack = "";
  function write(part: Bytes | string): void {
    signal?.throwIfAborted();
    if (typeof part === "string") {
      // Text may be cut between the halves of a surrogate pair.
      part = heldBack + part;
      heldBack = /[\uD800-\uDBFF]/.test(part.slice(-1)) ? part.slice(-1) : "";
      part = part.slice(0, part.length - heldBack.length);
    } else if (heldBack) flush();
    const bytes = getMessageBytes(part);
    hasher.update(bytes);
    total += bytes.length;
    onProgress?.(total);
  }
  function flush(): void {
    hasher.update(getMessageBytes(heldBack));
    heldBack = "";
  }
  // Piping also ends a read that is waiting, which a loop could not.
  if (source instanceof ReadableStream) {
    await source.pipeTo(new WritableStream({ write }), { signal });
  } else for await (const part of source) write(part);
  signal?.throwIfAborted();
  flush();
  return hasher.digest();
}
