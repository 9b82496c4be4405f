// A new key with a certificate that it signs itself.
import { sha1 } from "@noble/hashes/legacy.js";
import { randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import {
  BOOLEAN,
  CONTEXT_0,
  CONTEXT_3,
  DerReader,
  SEQUENCE,
  UTF8_STRING,
} from "../asn1/_der_reader.ts";
import {
  bitString,
  createSetOf,
  element,
  integer,
  octetString,
  oid,
  sequence,
  time,
} from "../asn1/_der_writer.ts";
import { formatValue } from "../../_internal/format_value.ts";
import { BASIC_CONSTRAINTS, KEY_USAGE, SUBJECT_KEY_ID } from "../x509/_certificate_fields.ts";
import { createTypeError } from "../_bytes.ts";
import { COMMON_NAME } from "../x509/_distinguished_name.ts";
import { PKCS1 } from "../x509/_rsa.ts";
import { Certificate } from "../certificate.ts";
import type { CreateIdentityOptions, Identity } from "../identity.ts";
import { generateKey } from "../private_key.ts";
import { OpenIdentity } from "./_open_identity.ts";
import { createEcdsaKey, readSigningKey, type SigningKey } from "./_signing_key.ts";

const CREATE_OPTIONS: OptionNames<CreateIdentityOptions> = {
  name: true,
  algorithm: true,
  days: true,
};

const ALGORITHMS = ["P-256", "P-384", "RSA-2048", "RSA-3072", "RSA-4096"];
/** RFC 5280's bound for a common name. */
const MAX_NAME = 64;
const DAY = 86_400_000;
const LAST_DATE = Date.UTC(9999, 11, 31, 23, 59, 59);
/** The bits digitalSignature and nonRepudiation, which PDF validators ask for. */
const SIGNING_USAGE = bitString(Uint8Array.of(0b1100_0000), 6);

async function generateSigningKey(algorithm: string): Promise<SigningKey> {
  if (algorithm === "P-256" || algorithm === "P-384") {
    return createEcdsaKey(generateKey({ curve: algorithm }));
  }
  const modulusLength = Number(algorithm.slice("RSA-".length));
  const { privateKey } = await crypto.subtle.generateKey(
    { name: PKCS1, hash: "SHA-256", modulusLength, publicExponent: Uint8Array.of(1, 0, 1) },
    true,
    ["sign"],
  );
  const pkcs8 = new Uint8Array(await crypto.subtle.exportKey("pkcs8", privateKey));
  return readSigningKey(pkcs8).finally(() => pkcs8.fill(0));
}

function createExtensions({ publicKeyInfo }: SigningKey): Uint8Array {
  const critical = element(BOOLEAN, Uint8Array.of(0xff));
  const spki = DerReader.enterSequence(publicKeyInfo);
  spki.take(SEQUENCE);
  return sequence(
    // Empty, so no CA: whoever trusts it trusts no other name through it.
    sequence(oid(BASIC_CONSTRAINTS), critical, octetString(sequence())),
    sequence(oid(KEY_USAGE), critical, octetString(SIGNING_USAGE)),
    sequence(oid(SUBJECT_KEY_ID), octetString(octetString(sha1(spki.bitString())))),
  );
}

function throwInvalid(option: string, value: unknown, hint: string): never {
  throw new RangeError(`Cannot create an identity with ${option} ${formatValue(value)}: ${hint}`);
}

export async function create(options: CreateIdentityOptions): Promise<Identity> {
  validateOptions("create identity", options ?? null, CREATE_OPTIONS);
  const { name, algorithm = "P-256", days = 10_000 } = options;
  if (typeof name !== "string") throw createTypeError(name, "a name", "pass a string");
  if (name.trim() === "" || [...name].length > MAX_NAME || /[\p{Cc}\p{Cs}]/u.test(name)) {
    throwInvalid("the name", name, `give 1 to ${MAX_NAME} characters of text, on one line`);
  }
  if (!ALGORITHMS.includes(algorithm)) {
    throwInvalid("the algorithm", algorithm, `choose ${ALGORITHMS.join(", ")}`);
  }
  const now = Date.now();
  if (typeof days !== "number" || !(days > 0 && now + days * DAY <= LAST_DATE)) {
    throwInvalid("days", days, "pass a number above 0 that ends before the year 10000");
  }
  const key = await generateSigningKey(algorithm);
  const subject = sequence(
    createSetOf(sequence(oid(COMMON_NAME), element(UTF8_STRING, utf8ToBytes(name)))),
  );
  const signed = sequence(
    element(CONTEXT_0, integer(2)),
    integer(randomBytes(16)),
    key.signatureAlgorithm,
    subject,
    sequence(time(new Date(now)), time(new Date(now + days * DAY))),
    subject,
    key.publicKeyInfo,
    element(CONTEXT_3, createExtensions(key)),
  );
  const der = sequence(signed, key.signatureAlgorithm, bitString(await key.sign(signed)));
  return new OpenIdentity(key, [Certificate.fromDer(der)]);
}
