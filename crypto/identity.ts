import type { Certificate } from "./certificate.ts";
import type { Bytes, Curve, DecryptOptions } from "./options.ts";

/** The kind of an identity's key: a curve, or RSA with the bits of its modulus. */
export type IdentityAlgorithm = Curve | `RSA-${number}`;

/** How to open an identity. */
export interface LoadIdentityOptions extends DecryptOptions {
  /** Which key, where there are several. Case does not count. Default: the only one. */
  alias?: string;
  /** The key's own passphrase, where it differs from the keystore's. Default: `passphrase`. */
  keyPassphrase?: string | Bytes;
}

/** What a new identity is to be. */
export interface CreateIdentityOptions {
  /** The certificate's common name, of 1 to 64 characters. */
  name: string;
  /** Default: `"P-256"`. */
  algorithm?: "P-256" | "P-384" | "RSA-2048" | "RSA-3072" | "RSA-4096";
  /** For how long the certificate is valid, from now. Default: 10,000. */
  days?: number;
}

/** How an identity signs. */
export interface IdentitySignOptions {
  /** Default: the curve's, or SHA-256 for RSA, which cannot use SHA-224. */
  hash?: "SHA-224" | "SHA-256" | "SHA-384" | "SHA-512";
}

/** How to write a keystore. */
export interface Pkcs12Options {
  /** Protects the key and the file. `""` protects nothing. */
  passphrase: string | Bytes;
  /** The key's name in the file. Default: the alias that it came with, or else its common name. */
  alias?: string;
}

/** A private key with its certificate. Printing it, or turning it into JSON, shows no secret. */
export interface Identity extends Disposable {
  /** The key's own certificate. */
  readonly certificate: Certificate;
  /** That certificate first, and then each issuer in order, as far as the files had them. */
  readonly chain: readonly Certificate[];
  /** The kind of its key. */
  readonly algorithm: IdentityAlgorithm;
  /** Signs with ECDSA in DER, or RSA PKCS#1 v1.5. One message always gives the same signature. */
  sign(message: Bytes | string, options?: IdentitySignOptions): Promise<Uint8Array<ArrayBuffer>>;
  /** The key and the chain as a keystore. */
  toPkcs12(options: Pkcs12Options): Promise<Uint8Array<ArrayBuffer>>;
  /** The key as PKCS#8, encrypted only if there is a `passphrase`, and then the chain. */
  toPem(options?: { passphrase?: string | Bytes }): Promise<string>;
  /** Wipes this object's copy of the key. Signing or writing then rejects. */
  close(): void;
}
