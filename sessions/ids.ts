import { generateToken, IdSigner } from "./_signing.ts";

/**
 * Generates a random session id.
 *
 * @param secret At least 32 bytes.
 * @returns The id for a store, and its signed form for a client.
 */
export function newSessionId(secret: string | Uint8Array): { id: string; signed: string } {
  const id = generateToken();
  return { id, signed: new IdSigner(secret).sign(id) };
}

/**
 * Verifies a signed id in constant time.
 *
 * @returns The id, or `undefined` unless `secret` signed it.
 */
export function verifySessionId(signed: string, secret: string | Uint8Array): string | undefined {
  return new IdSigner(secret).verify(signed);
}
