/** Bytes, as files and Web Crypto give them. */
export type Bytes = Uint8Array | ArrayBuffer;

/** A curve, by the name that JWK and Web Crypto use. */
export type Curve = "P-256" | "P-384" | "P-521" | "secp256k1";

/** Names a curve. */
export interface CurveOptions {
  /** The curve, also by OpenSSL's name for it. Default: `"P-256"`. */
  curve?: Curve | "prime256v1" | "secp256r1" | "secp384r1" | "secp521r1";
}

/** A built-in hash. SHA-1 verifies, but never signs. */
export type HashName = "SHA-1" | "SHA-224" | "SHA-256" | "SHA-384" | "SHA-512";

/** A hash object of `@noble/hashes`, such as `sha3_256`. */
export interface HashFunction {
  /** Hashes a whole message. */
  (message: Uint8Array): Uint8Array;
  /** The bytes in a digest. */
  readonly outputLen: number;
  /** The bytes in a block. */
  readonly blockLen: number;
  /** Starts to hash a message in parts. */
  create(): { update(part: Uint8Array): unknown; digest(): Uint8Array };
}

/** How to sign or verify. */
export interface SignatureOptions {
  /** Default: SHA-384 on P-384, SHA-512 on P-521, else SHA-256. */
  hash?: HashName | HashFunction;
  /** `"der"` is OpenSSL's form, and `"p1363"` that of Web Crypto and JWT. Default: `"der"`. */
  format?: "der" | "p1363";
  /** Whether only the lower of the two valid `s` will do. Default: true to sign, false to verify. */
  lowS?: boolean;
}

/** A message in parts. Strings are encoded as UTF-8. */
export type MessageStream =
  | ReadableStream<Bytes | string>
  | AsyncIterable<Bytes | string>
  | Iterable<Bytes | string>;

/** How to sign or verify a stream. */
export interface StreamOptions extends SignatureOptions {
  /** Stops the reading, and rejects with its reason. */
  signal?: AbortSignal;
  /** Gets the number of bytes read so far, after each part. */
  onProgress?: (bytes: number) => void;
}

/** How to open a key that a password protects. */
export interface PassphraseOptions {
  /** The password. A key that has none ignores it. */
  passphrase?: string | Uint8Array;
  /** The maximum PBKDF2 rounds, or scrypt's N × r × p, that a key may ask for. Default: 5,000,000. */
  maxIterations?: number;
}

/** {@linkcode PassphraseOptions}, whose passphrase may be any bytes. */
export interface DecryptOptions extends Omit<PassphraseOptions, "passphrase"> {
  /** The password. A key that has none ignores it. */
  passphrase?: string | Bytes;
}

/** How to write a private key. */
export interface PrivateKeyFormat {
  /** `"pkcs8"` is `PRIVATE KEY`, and `"sec1"` is `EC PRIVATE KEY`. Default: `"pkcs8"`. */
  format?: "pkcs8" | "sec1";
}

/** How to write a private key, with or without encryption. */
export interface PrivateKeyOutput extends PrivateKeyFormat {
  /** Encrypts the key, which must then be PKCS#8. Default: none. */
  passphrase?: string | Bytes;
}

/** How to write a public point. */
export interface PointFormat {
  /** Whether to write only x and the sign of y. Default: false. */
  compressed?: boolean;
}

/** A public key as a JSON Web Key. */
export type PublicJwk = { kty: "EC"; crv: Curve; x: string; y: string };

/** A private key as a JSON Web Key. */
export type PrivateJwk = PublicJwk & { d: string };

/** A set of JSON Web Keys, as an identity provider publishes it. */
export interface JwkSet {
  /** The keys. To be read as one key, a set must hold exactly one ECDSA key. */
  keys: readonly JsonWebKey[];
}

/** What a new password hash costs, and what any may cost. */
export interface PasswordOptions {
  /** The memory of a new hash. Default: 19,456. */
  memoryKiB?: number;
  /** Its passes over that memory. Default: 2. */
  iterations?: number;
  /** The maximum memory that a hash may ask for. Default: 262,144. */
  maxMemoryKiB?: number;
  /** The maximum work, in multiples of OWASP's minimum for the algorithm. Default: 32. */
  maxWork?: number;
}

/** How to verify with a certificate. */
export interface CertificateVerifyOptions {
  /** Default: the curve's, or SHA-256 for RSA. PSS cannot use SHA-224, and EdDSA ignores it. */
  hash?: HashName;
  /** Reads an RSA signature as PSS, with a salt of this many bytes. Default: PKCS#1 v1.5. */
  pssSaltLength?: number;
}
