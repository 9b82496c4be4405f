import { equalBytes } from "@noble/curves/utils.js";
import { validateOptions } from "../_internal/validation.ts";
import { DECRYPT_OPTIONS, PRIVATE_KEY_OUTPUT_OPTIONS, STREAM_OPTIONS } from "./_option_names.ts";
import { formatValue } from "../_internal/format_value.ts";
import { getMessageBytes, padBytes, useAndWipe, validateBytes } from "./_bytes.ts";
import { type CurveInfo, resolveCurve } from "./_curves.ts";
import { withReadErrors } from "./_errors.ts";
import { computeStreamDigest } from "./_hashes.ts";
import { readPrivateJwk, writePrivateJwk } from "./formats/_jwk.ts";
import { type PrivateParts, readPrivateKey, writePrivateDer } from "./formats/_pkcs8.ts";
import { isKeyFile, readKeyFile } from "./formats/_key_file.ts";
import { encryptPkcs8 } from "./ciphers/_pbes2.ts";
import { writePem } from "./formats/_pem.ts";
import { resolveScheme, validateDigest } from "./ecdsa/_signature_scheme.ts";
import { Signer } from "./ecdsa/_signer.ts";
import { rejectHybridForm } from "./formats/_spki.ts";
import { KeyError } from "./key_error.ts";
import type {
  Bytes,
  Curve,
  CurveOptions,
  DecryptOptions,
  JwkSet,
  MessageStream,
  PrivateJwk,
  PrivateKeyOutput,
  SignatureOptions,
  StreamOptions,
} from "./options.ts";
import { PublicKey } from "./public_key.ts";

function validateScalar(input: Uint8Array, { name, size, noble }: CurveInfo): Uint8Array {
  if (isKeyFile(input)) {
    throw new KeyError("malformed", "it is a whole key file, not a scalar; pass it to fromPem");
  }
  if (input.length > size) {
    throw new KeyError(
      "malformed",
      `its scalar has ${input.length} bytes, and ${name} takes at most ${size}; check the curve`,
    );
  }
  const scalar = padBytes(input, size);
  if (noble.utils.isValidSecretKey(scalar)) return scalar;
  throw new KeyError("malformed", `its scalar is 0, or not below the order of ${name}`);
}

/** The half of a key that signs. Printing it, or turning it into JSON, shows no secret. */
export class PrivateKey implements Disposable {
  /** The curve that it is on. */
  readonly curve: Curve;
  /** The half to hand out. It outlives {@linkcode PrivateKey.close}. */
  readonly publicKey: PublicKey;
  #signer: Signer | undefined;

  private constructor({ curve, scalar, points }: PrivateParts) {
    this.curve = curve.name;
    this.#signer = new Signer(curve, useAndWipe(scalar, (input) => validateScalar(input, curve)));
    const options = { curve: curve.name };
    this.publicKey = PublicKey.fromBytes(this.#signer.point, options);
    if (
      points.map(rejectHybridForm).every((point) =>
        equalBytes(point, this.publicKey.toBytes({ compressed: point[0] !== 4 }))
      )
    ) return;
    this.close();
    throw new KeyError("malformed", "its public part does not belong to its secret; it is damaged");
  }

  /** Reads the first private key of a PEM file: PKCS#8, encrypted or not, or SEC1. */
  static fromPem(text: string | Bytes, options: DecryptOptions = {}): PrivateKey {
    validateOptions("read key", options, DECRYPT_OPTIONS);
    return withReadErrors(
      "key",
      () => new PrivateKey(readPrivateKey(readKeyFile(text, "a key"), options)),
    );
  }

  /** Reads PKCS#8, encrypted or not, or SEC1. */
  static fromDer(bytes: Bytes, options: DecryptOptions = {}): PrivateKey {
    return PrivateKey.fromPem(bytes, options);
  }

  /** Reads a JSON Web Key, or the only ECDSA key of a set. */
  static fromJwk(jwk: JsonWebKey | JwkSet): PrivateKey {
    return new PrivateKey(readPrivateJwk(jwk));
  }

  /** Reads a big-endian scalar, which may lack its leading zeros. The key keeps a copy. */
  static fromBytes(scalar: Bytes, options?: CurveOptions): PrivateKey {
    const curve = resolveCurve(options);
    return new PrivateKey({
      curve,
      scalar: Uint8Array.from(validateBytes(scalar, "a scalar")),
      points: [],
    });
  }

  /** Signs a message. The same message always gives the same signature (RFC 6979). */
  sign(message: Bytes | string, options: SignatureOptions = {}): Uint8Array<ArrayBuffer> {
    const signer = this.#open();
    return signer.sign(getMessageBytes(message), resolveScheme("sign", signer.curve, options));
  }

  /** Signs a message by its hash. With the same options, it gives what `sign` does. */
  signDigest(digest: Bytes, options: SignatureOptions = {}): Uint8Array<ArrayBuffer> {
    const signer = this.#open();
    const scheme = resolveScheme("sign", signer.curve, options);
    return signer.signDigest(validateDigest("sign", digest, options), scheme);
  }

  /** Signs a message of any length, in flat memory. */
  async signStream(
    stream: MessageStream,
    options: StreamOptions = {},
  ): Promise<Uint8Array<ArrayBuffer>> {
    const scheme = resolveScheme("sign", this.#open().curve, options, STREAM_OPTIONS);
    const digest = await computeStreamDigest(scheme.hash, stream, options);
    return this.#open().signDigest(digest, scheme);
  }

  /** Whether `other` is the same private key. It compares the public halves, and so no secret. */
  equals(other: PrivateKey): boolean {
    return other instanceof PrivateKey && other.publicKey.equals(this.publicKey);
  }

  /** The key as a PEM block, encrypted only if there is a `passphrase`. */
  toPem(options: PrivateKeyOutput = {}): string {
    const plainLabel = options.format === "sec1" ? "EC PRIVATE KEY" : "PRIVATE KEY";
    const label = options.passphrase === undefined ? plainLabel : "ENCRYPTED PRIVATE KEY";
    return useAndWipe(this.toDer(options), (der) => writePem(label, der));
  }

  /** The key as PKCS#8 or SEC1, encrypted only if there is a `passphrase`. */
  toDer(options: PrivateKeyOutput = {}): Uint8Array<ArrayBuffer> {
    validateOptions("write key", options, PRIVATE_KEY_OUTPUT_OPTIONS);
    const { format = "pkcs8", passphrase } = options;
    if (format !== "pkcs8" && format !== "sec1") {
      throw new RangeError(
        `Cannot write the key as ${formatValue(format)}: choose "pkcs8" or "sec1"`,
      );
    }
    if (passphrase !== undefined && format === "sec1") {
      throw new TypeError('Cannot write SEC1 with a passphrase: choose the format "pkcs8"');
    }
    const der = writePrivateDer(format, this.#open());
    return passphrase === undefined ? der : useAndWipe(der, () => encryptPkcs8(der, passphrase));
  }

  /** The key as a JSON Web Key, with its secret. */
  toJwk(): PrivateJwk {
    const { curve, scalar, point } = this.#open();
    return writePrivateJwk(curve, scalar, point);
  }

  /** A copy of the big-endian scalar: 32, 48 or 66 bytes. */
  toBytes(): Uint8Array<ArrayBuffer> {
    return this.#open().scalar.slice();
  }

  /** Wipes this object's copy of the secret. Signing or writing the key then throws. */
  close(): void {
    this.#signer?.scalar.fill(0);
    this.#signer = undefined;
  }

  /** Closes the key. */
  [Symbol.dispose](): void {
    this.close();
  }

  #open(): Signer {
    if (!this.#signer) throw new TypeError("Cannot use the key: it is closed; load it again");
    return this.#signer;
  }
}

/**
 * A new key from the system's secure generator.
 *
 * @param options The curve.
 * @returns A key that the caller closes.
 */
export function generateKey(options?: CurveOptions): PrivateKey {
  const scalar = resolveCurve(options).noble.utils.randomSecretKey();
  return useAndWipe(scalar, () => PrivateKey.fromBytes(scalar, options));
}
