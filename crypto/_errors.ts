// The errors that several readers share.
import { DerError } from "./asn1/_der_reader.ts";
import { CURVE_LIST } from "./_curves.ts";
import { formatKeyError, KeyError } from "./key_error.ts";

function createDamagedError(reason: string): KeyError {
  return new KeyError("malformed", `${reason}; it may be cut short or damaged`);
}

export function createMalformedError(reason: string): never {
  throw createDamagedError(reason);
}

export function createWrongKindError(found: "public" | "private"): KeyError {
  const hint = found === "public"
    ? "a private one is needed here"
    : "pass its public key, which key.publicKey or `openssl pkey -pubout` derives";
  return new KeyError("wrong-kind", `it is a ${found} key; ${hint}`);
}

export function createNotEcdsaError(what: string): KeyError {
  const isRsa = /\bRSA\b(?!-)/.test(what);
  const rsaHint = isRsa ? ". For RSA, use loadIdentity or Certificate" : "";
  return new KeyError("unsupported", `it is ${what}`, {
    hint: `pass an ECDSA key on ${CURVE_LIST}${rsaHint}`,
    content: isRsa ? "rsa-key" : undefined,
  });
}

/** What a reader threw, as its caller gets it: a `KeyError` about the `subject` that was asked for. */
export function toReadError(subject: string, thrown: unknown): unknown {
  const error = thrown instanceof DerError ? createDamagedError(thrown.message) : thrown;
  if (error instanceof KeyError) {
    const { message, stack } = error;
    error.message = formatKeyError(subject, error.detail, error.hint);
    error.stack = stack?.replace(message, () => error.message);
  }
  return error;
}

export function withReadErrors<T>(subject: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw toReadError(subject, error);
  }
}
