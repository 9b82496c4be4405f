// Version 1 of a signed id is `s1.ID.MAC`, where MAC is the HMAC-SHA-256 of `s1.ID`.
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";

const PREFIX = "s1.";
/** 32 bytes in Base64url. */
const TOKEN_LENGTH = 43;
const SIGNED_LENGTH = PREFIX.length + 2 * TOKEN_LENGTH + 1;
const MAX_CACHED_IDS = 2048;
const MIN_SECRET_BYTES = 32;
const BASE64URL = { alphabet: "base64url", omitPadding: true } as const;

const encoder = new TextEncoder();

export function encodeToken(bytes: Uint8Array): string {
  return bytes.toBase64(BASE64URL);
}

export function generateToken(): string {
  return encodeToken(crypto.getRandomValues(new Uint8Array(32)));
}

/** Compares in constant time. The length is public. */
export function timingSafeEqual(actual: string, expected: string): boolean {
  if (actual.length !== expected.length) return false;
  let difference = 0;
  for (let i = 0; i < expected.length; i++) {
    difference |= actual.charCodeAt(i) ^ expected.charCodeAt(i);
  }
  return difference === 0;
}

/** Signs and verifies ids with one secret. */
export class IdSigner {
  readonly #keyedHmac: ReturnType<typeof hmac.create>;
  readonly #scratchHmac: ReturnType<typeof hmac.create>;
  readonly #message = new Uint8Array(PREFIX.length + TOKEN_LENGTH);
  readonly #mac = new Uint8Array(32);
  /** The signed form of recently verified ids. It saves the HMAC for a session's later requests. */
  readonly #verifiedIds = new Map<string, string>();
  #missCount = 0;

  constructor(secret: string | Uint8Array) {
    const bytes = typeof secret === "string" ? encoder.encode(secret) : secret;
    if (!(bytes instanceof Uint8Array) || bytes.length < MIN_SECRET_BYTES) {
      const isShort = bytes instanceof Uint8Array;
      const problem = isShort ? `has only ${bytes.length} bytes` : "is missing";
      throw new (isShort ? RangeError : TypeError)(
        `Cannot sign sessions: a secret ${problem}; expected at least ${MIN_SECRET_BYTES} random bytes, ` +
          "as from `openssl rand -base64 32`",
      );
    }
    this.#keyedHmac = hmac.create(sha256, bytes);
    this.#scratchHmac = this.#keyedHmac.clone();
  }

  sign(id: string): string {
    const text = PREFIX + id;
    for (let i = 0; i < text.length; i++) this.#message[i] = text.charCodeAt(i);
    // Reusing the state saves hashing the key, and every allocation, on each request.
    this.#keyedHmac._cloneInto(this.#scratchHmac).update(this.#message).digestInto(this.#mac);
    return `${text}.${encodeToken(this.#mac)}`;
  }

  verify(signed: unknown): string | undefined {
    if (typeof signed !== "string" || signed.length !== SIGNED_LENGTH) return undefined;
    const id = signed.slice(PREFIX.length, PREFIX.length + TOKEN_LENGTH);
    const cached = this.#verifiedIds.get(id);
    if (cached !== undefined) return timingSafeEqual(signed, cached) ? id : undefined;
    if (!/^[\w-]+$/.test(id) || !timingSafeEqual(signed, this.sign(id))) return undefined;
    // A full cache is cleared rarely, so that more sessions than it holds do not thrash it.
    if (this.#verifiedIds.size < MAX_CACHED_IDS) this.#verifiedIds.set(id, signed);
    else if (++this.#missCount % (16 * MAX_CACHED_IDS) === 0) this.#verifiedIds.clear();
    return id;
  }
}
