/**
 * ECDSA, certificates and keystores, and password hashes, in the forms that OpenSSL, Java and Web
 * Crypto read too.
 *
 * ```ts
 * import { generateKey } from "@plinth/std/crypto";
 * import assert from "node:assert/strict";
 *
 * using key = generateKey();
 * assert.ok(key.publicKey.verify("hello", key.sign("hello")));
 * ```
 *
 * @module
 */
export { Certificate, type CertifiedKey, type KeyUsage } from "./certificate.ts";
export { createIdentity, loadIdentity } from "./identities.ts";
export type {
  CreateIdentityOptions,
  Identity,
  IdentityAlgorithm,
  IdentitySignOptions,
  LoadIdentityOptions,
  Pkcs12Options,
} from "./identity.ts";
export { KeyError, type KeyErrorOptions, type KeyErrorReason } from "./key_error.ts";
export { enableNativeCrypto } from "./native.ts";
export type {
  Bytes,
  CertificateVerifyOptions,
  Curve,
  CurveOptions,
  DecryptOptions,
  HashFunction,
  HashName,
  JwkSet,
  MessageStream,
  PassphraseOptions,
  PasswordOptions,
  PointFormat,
  PrivateJwk,
  PrivateKeyFormat,
  PrivateKeyOutput,
  PublicJwk,
  SignatureOptions,
  StreamOptions,
} from "./options.ts";
export { hashPassword, needsRehash, verifyPassword } from "./passwords.ts";
export { generateKey, PrivateKey } from "./private_key.ts";
export { PublicKey } from "./public_key.ts";
