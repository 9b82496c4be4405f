// RSA, all of it by Web Crypto.
import { formatValue } from "../../_internal/format_value.ts";
import { getBitLength, type RsaPublicParts } from "../formats/_spki.ts";
import { KeyError } from "../key_error.ts";
import type { CertificateVerifyOptions, HashName } from "../options.ts";

export const PKCS1 = "RSASSA-PKCS1-v1_5";

const MIN_BITS = 1024;
const MAX_BITS = 16_384;

export function checkRsaSize({ modulus }: RsaPublicParts): void {
  const bits = getBitLength(modulus);
  if (bits >= MIN_BITS && bits <= MAX_BITS) return;
  throw new KeyError(
    "unsupported",
    `its RSA key has ${bits} bits; pass one of ${MIN_BITS} to ${MAX_BITS}`,
  );
}

export function resolveRsaHash(action: "sign" | "verify", hash: HashName = "SHA-256"): HashName {
  const allowed = [...action === "verify" ? ["SHA-1"] : [], "SHA-256", "SHA-384", "SHA-512"];
  if (allowed.includes(hash)) return hash;
  throw new RangeError(
    `Cannot ${action} with RSA and the hash ${formatValue(hash)}: choose ${allowed.join(", ")}`,
  );
}

/** Web Crypto takes no shared memory. */
export function copyIfShared(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes.buffer instanceof ArrayBuffer
    ? bytes as Uint8Array<ArrayBuffer>
    : new Uint8Array(bytes);
}

export async function verifyRsa(
  spki: Uint8Array,
  message: Uint8Array,
  signature: Uint8Array,
  { hash, pssSaltLength: saltLength }: CertificateVerifyOptions,
): Promise<boolean> {
  if (saltLength !== undefined && !(Number.isInteger(saltLength) && saltLength >= 0)) {
    throw new RangeError(
      `Cannot verify with pssSaltLength ${formatValue(saltLength)}: pass an integer`,
    );
  }
  const name = saltLength === undefined ? PKCS1 : "RSA-PSS";
  const key = await crypto.subtle
    .importKey("spki", copyIfShared(spki), { name, hash: resolveRsaHash("verify", hash) }, false, [
      "verify",
    ])
    .catch((cause) => {
      throw new KeyError("malformed", "its RSA public key is not valid", { cause });
    });
  // Some runtimes reject a malformed signature, which is just not valid.
  return await crypto.subtle.verify(
    { name, saltLength },
    key,
    copyIfShared(signature),
    copyIfShared(message),
  )
    .catch(() => false);
}
