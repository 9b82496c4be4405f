import { validateOptions } from "../_internal/validation.ts";
import { POINT_OPTIONS, STREAM_OPTIONS } from "./_option_names.ts";
import { DerReader, SEQUENCE } from "./asn1/_der_reader.ts";
import { readX509 } from "./x509/_certificate_fields.ts";
import { getMessageBytes, getSignatureBytes, validateBytes } from "./_bytes.ts";
import { resolveCurve } from "./_curves.ts";
import { withReadErrors } from "./_errors.ts";
import { computeStreamDigest } from "./_hashes.ts";
import { readPublicJwk, writePublicJwk } from "./formats/_jwk.ts";
import { detectDerLabel, isKeyFile, readKeyFile } from "./formats/_key_file.ts";
import { type Block, writePem } from "./formats/_pem.ts";
import { resolveScheme, validateDigest } from "./ecdsa/_signature_scheme.ts";
import { type PublicParts, readSpki, rejectHybridForm, writeSpki } from "./formats/_spki.ts";
import { Verifier } from "./ecdsa/_verifier.ts";
import { createMissingKeyError } from "./formats/_key_file_errors.ts";
import { KeyError } from "./key_error.ts";
import type {
  Bytes,
  Curve,
  CurveOptions,
  JwkSet,
  MessageStream,
  PointFormat,
  PublicJwk,
  SignatureOptions,
  StreamOptions,
} from "./options.ts";

/** The first public key of a file, or else that of its first certificate. */
function readPublicKey(blocks: Block[]): PublicParts {
  const block = blocks.find(({ label }) => label === "PUBLIC KEY") ??
    blocks.find(({ label }) => label === "CERTIFICATE");
  if (!block) throw createMissingKeyError(blocks);
  const der = block.bytes();
  if (block.label === "CERTIFICATE") {
    return readSpki(readX509(new DerReader(der).readElement(SEQUENCE)).publicKeyInfo);
  }
  const label = detectDerLabel(der);
  if (label !== "PUBLIC KEY") throw createMissingKeyError([{ ...block, label }]);
  return readSpki(der);
}

function createPointError({ curve, point }: PublicParts): string {
  if (isKeyFile(point)) return "it is a whole key file, not a point; pass it to fromPem";
  const hint = point.length === 2 * curve.size
    ? "if they are x and y, put the byte 4 before them"
    : "check the curve";
  return `its ${point.length} bytes are no point on ${curve.name}; ${hint}`;
}

/** The half of a key that verifies. Keep one for many signatures: it gets faster with use. */
export class PublicKey {
  /** The curve that it is on. */
  readonly curve: Curve;
  readonly #verifier: Verifier;

  private constructor({ curve, point }: PublicParts) {
    this.curve = curve.name;
    try {
      this.#verifier = new Verifier(curve, rejectHybridForm(point));
    } catch (cause) {
      throw new KeyError("malformed", createPointError({ curve, point }), { cause });
    }
  }

  /** Reads the first `PUBLIC KEY` block of a PEM file, or else a certificate's or an SSH key. */
  static fromPem(text: string | Bytes): PublicKey {
    return withReadErrors("key", () => new PublicKey(readPublicKey(readKeyFile(text, "a key"))));
  }

  /** Reads SPKI, or the key of a certificate. */
  static fromDer(bytes: Bytes): PublicKey {
    return PublicKey.fromPem(bytes);
  }

  /** Reads a JSON Web Key, or the only ECDSA key of a set. It ignores a private part. */
  static fromJwk(jwk: JsonWebKey | JwkSet): PublicKey {
    return new PublicKey(readPublicJwk(jwk));
  }

  /** Reads a SEC1 point, compressed or not. */
  static fromBytes(point: Bytes, options?: CurveOptions): PublicKey {
    return new PublicKey({ curve: resolveCurve(options), point: validateBytes(point, "a point") });
  }

  /** Whether `signature` is this key's over `message`. Malformed bytes are just not valid. */
  verify(
    message: Bytes | string,
    signature: Bytes,
    options: SignatureOptions = {},
  ): boolean {
    const scheme = resolveScheme("verify", this.#verifier.curve, options);
    return this.#verifier.verify(getMessageBytes(message), getSignatureBytes(signature), scheme);
  }

  /** Verifies a message by its hash, which the caller must have computed. */
  verifyDigest(digest: Bytes, signature: Bytes, options: SignatureOptions = {}): boolean {
    const scheme = resolveScheme("verify", this.#verifier.curve, options);
    const bytes = validateDigest("verify", digest, options);
    return this.#verifier.verifyDigest(bytes, getSignatureBytes(signature), scheme);
  }

  /** Verifies a message of any length, in flat memory. */
  async verifyStream(
    stream: MessageStream,
    signature: Bytes,
    options: StreamOptions = {},
  ): Promise<boolean> {
    const scheme = resolveScheme("verify", this.#verifier.curve, options, STREAM_OPTIONS);
    const bytes = new Uint8Array(getSignatureBytes(signature));
    const digest = await computeStreamDigest(scheme.hash, stream, options);
    return this.#verifier.verifyDigest(digest, bytes, scheme);
  }

  /** Whether `other` is the same public key. */
  equals(other: PublicKey): boolean {
    return other instanceof PublicKey && other.curve === this.curve &&
      other.#verifier.point.equals(this.#verifier.point);
  }

  /** The key as a `PUBLIC KEY` block. */
  toPem(options?: PointFormat): string {
    return writePem("PUBLIC KEY", this.toDer(options));
  }

  /** The key as SPKI. */
  toDer(options?: PointFormat): Uint8Array<ArrayBuffer> {
    return writeSpki(this.#verifier.curve, this.toBytes(options));
  }

  /** The key as a JSON Web Key. */
  toJwk(): PublicJwk {
    return writePublicJwk(this.#verifier.curve, this.toBytes());
  }

  /** The SEC1 point. */
  toBytes(options: PointFormat = {}): Uint8Array<ArrayBuffer> {
    validateOptions("write key", options, POINT_OPTIONS);
    const { compressed = false } = options;
    return new Uint8Array(this.#verifier.point.toBytes(compressed));
  }
}
