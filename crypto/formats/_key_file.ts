// Finds out what a key file holds by its contents, whichever reader it was passed to.
// deno-lint-ignore-file no-control-regex
import {
  BIT_STRING,
  CONTEXT_0,
  DerReader,
  INTEGER,
  OCTET_STRING,
  OID,
  SEQUENCE,
  SET,
} from "../asn1/_der_reader.ts";
import { decodeText } from "../../_internal/text.ts";
import { asBytes, createTypeError } from "../_bytes.ts";
import { createMalformedError } from "../_errors.ts";
import { type Block, decodeBase64, readPem } from "./_pem.ts";
import { readSshKey } from "./_ssh.ts";
import { KeyError } from "../key_error.ts";
import type { Bytes } from "../options.ts";

/** Enough for a key among hundreds of certificates. */
const MAX_LENGTH = 1_000_000;

const MAGICS = new Map([[0xfeedfeed, "JKS"], [0xcececece, "JCEKS"], [1, "BKS"], [2, "BKS"]]);
/** A sequence of any length that starts with the version 3 and a sequence. */
const PKCS12_START = /^0(?:[\0-\x80]|\x81.|\x82..|\x83...|\x84....)\x02\x01\x030/s;
/** No text starts so: a sequence with a long length, or with a number or an algorithm first. */
const DER_START = /^0(?:[\x80-\x84]|.[\x02\x06]|.0.\x06)/s;

function readHeader(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, 12));
}

/** Which of X.509's three signed structures has these contents. */
function detectSignedLabel(contents: DerReader): string {
  if (contents.nextTag === CONTEXT_0) return "CERTIFICATE";
  const tags = contents.all((reader) => reader.readElement()[0]);
  if (tags[3] === CONTEXT_0) return "CERTIFICATE REQUEST";
  return tags[3] === SEQUENCE && tags[5] === SEQUENCE ? "CERTIFICATE" : "X509 CRL";
}

/** The label that DER would have as PEM, by the tags of its first elements. */
export function detectDerLabel(der: Uint8Array): string {
  const reader = DerReader.enterSequence(der);
  if (reader.nextTag === OID) return "PKCS7";
  const first = reader.optional(SEQUENCE);
  if (first?.nextTag === OID) {
    return reader.nextTag === BIT_STRING ? "PUBLIC KEY" : "ENCRYPTED PRIVATE KEY";
  }
  if (first) {
    return first.nextTag === SET ? createMalformedError("it is no key") : detectSignedLabel(first);
  }
  const { length } = reader.take(INTEGER);
  if (reader.nextTag === OCTET_STRING) return "EC PRIVATE KEY";
  if (reader.nextTag !== INTEGER) return "PRIVATE KEY";
  const numbers = 1 + reader.all((rest) => rest.take()).length;
  if (numbers > 2) return numbers === 6 ? "DSA PRIVATE KEY" : "RSA PRIVATE KEY";
  return length > 67 || der.length - length < 16 ? "RSA PUBLIC KEY" : "SIGNATURE";
}

function detectBinaryLabel(bytes: Uint8Array): string | undefined {
  if (bytes.length < 8) return undefined;
  const head = readHeader(bytes);
  if (PKCS12_START.test(head)) return "PKCS12";
  if (DER_START.test(head)) return detectDerLabel(bytes);
  return MAGICS.get(new DataView(bytes.buffer, bytes.byteOffset).getUint32(0));
}

/** Whether bytes that were passed as a bare number or point are a whole file. */
export function isKeyFile(bytes: Uint8Array): boolean {
  const head = readHeader(bytes);
  return bytes.length > 66 && (DER_START.test(head) || head.includes("-----"));
}

/** The bytes of text that is all hexadecimal or Base64, as a variable or a secret store has them. */
function unwrap(text: string): Uint8Array | undefined {
  const bare = text.replace(/^data:[^,]{0,100},|^["']|["']$/g, "");
  if (/^[\da-f]+$/i.test(bare) && bare.length % 2 === 0) return Uint8Array.fromHex(bare);
  return decodeBase64(bare.replaceAll("-", "+").replaceAll("_", "/"));
}

function findBlocks(source: string | Uint8Array, unwrapsLeft: number): Block[] | undefined {
  if (typeof source !== "string") {
    const label = detectBinaryLabel(source);
    if (label) return [{ label, bytes: () => Uint8Array.from(source) }];
  }
  const text = decodeKeyText(source);
  if (text.includes("-----BEGIN")) return readPem(text);
  const ssh = readSshKey(text);
  if (ssh) return [ssh];
  const inner = unwrapsLeft > 0 ? unwrap(text) : undefined;
  return inner && findBlocks(inner, unwrapsLeft - 1);
}

function decodeKeyText(source: string | Uint8Array): string {
  if (typeof source === "string") return source.trim();
  try {
    return decodeText(source).text.trim();
  } catch {
    return new TextDecoder("latin1").decode(source);
  }
}

const RAW = "a bare scalar or point goes to fromBytes, as bytes and with its curve";

/** Inputs mistaken for a key, each with a hint. None is quoted, as it may be a secret. */
const MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^(?:undefined|null)?$/, "it is empty, or the word for nothing; check that its variable is set"],
  [/^\$\{?\{? ?[\w.]+ ?\}?\}?$/, "it is the name of a variable, not its value; expand it first"],
  [/^\{[^]*"keys"\s*:/, "it is a JWK set as text; parse its JSON, and pass that to fromJwk"],
  [/^\{[^]*"kty"\s*:/, "it is a JSON Web Key as text; parse its JSON, and pass that to fromJwk"],
  [/^PuTTY-User-Key-File/, "it is a PuTTY key; convert it with `puttygen -O private-openssh`"],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer; fetch the file with `git lfs pull`"],
  [/^<(?:!doctype|html)/i, "it is a web page; download the file itself"],
  [/^https?:\/\/\S+$/, "it is a URL; fetch it, and pass what it holds"],
  [/^eyJ[\w-]+\.[\w-]+\./, "it is a JSON Web Token; pass the key that signs it"],
  [/^(?:0x)?[\da-f]{60,}$/i, `it is a number in hexadecimal; ${RAW}`],
  [/^[\w+/-]{43,}=*$/, `it is Base64, but of no key file; ${RAW}`],
  [
    /^(?=.{1,1024}$)(?:.*[\\/][^\\/]+|.+\.\w{1,10}|id_\w+)$/,
    'it has no "-----BEGIN" line, and looks like a path; read the file, and pass its contents',
  ],
];

function throwUnrecognized(source: string | Uint8Array): string {
  const text = decodeKeyText(source);
  if (/[\0-\x08\x0e-\x1f\ufffd]/.test(text)) {
    return typeof source === "string"
      ? "it is a binary file that was read as text; read it as bytes"
      : `its ${source.length} bytes are not PEM, DER or a keystore; ${RAW}`;
  }
  // Base64 has slashes too, but a long path seldom has nothing else than its letters.
  const isPath = /^(?:\/[a-z\d_-]+){2,}$/.test(text);
  const mistake = isPath ? MISTAKES.at(-1) : MISTAKES.find(([pattern]) => pattern.test(text));
  return mistake?.[1] ?? 'it has no "-----BEGIN" line; pass the contents of a PEM or DER file';
}

/** The parts of PEM, DER, a keystore or an SSH public key, bare or in Base64. There is at least one. */
export function readKeyFile(input: string | Bytes, role: string): Block[] {
  const source = typeof input === "string" ? input : asBytes(input);
  if (source === undefined) {
    const isJwk = typeof input === "object" && input !== null &&
      ("kty" in input || "keys" in input) &&
      !Array.isArray(input) && !ArrayBuffer.isView(input);
    const hint = isJwk ? "pass a JWK to fromJwk" : "pass the file's contents, as text or bytes";
    throw createTypeError(input, role, hint);
  }
  if (source.length > MAX_LENGTH) {
    throw new KeyError(
      "unsupported",
      `it is longer than ${MAX_LENGTH} characters or bytes; pass only the part that is needed`,
    );
  }
  const blocks = findBlocks(source, 2);
  if (!blocks) throw new KeyError("malformed", throwUnrecognized(source));
  return blocks;
}
