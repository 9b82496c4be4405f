// Errors that name a key file's contents, when it does not hold what its reader expects.
import { createNotEcdsaError, createWrongKindError } from "../_errors.ts";
import type { Block } from "./_pem.ts";
import { findOtherSshAlgorithm } from "./_ssh.ts";
import { KeyError } from "../key_error.ts";

export const EC_PRIVATE_LABELS = ["PRIVATE KEY", "EC PRIVATE KEY", "ENCRYPTED PRIVATE KEY"];

const OTHER_KEYS = new Map([
  ["RSA PRIVATE KEY", "an RSA key"],
  ["RSA PUBLIC KEY", "an RSA key"],
  ["DSA PRIVATE KEY", "a DSA key"],
]);

const TO_PKCS12 = "convert it with `keytool -importkeystore -deststoretype pkcs12`";

const KEYSTORES = new Map([
  ["PKCS12", "a PKCS#12 keystore (.p12, .pfx)"],
  ["JKS", "a Java keystore (JKS)"],
]);

/** The description and hint for each label, for every reader. */
const FOREIGN = new Map([
  ["JCEKS", `a JCEKS keystore; ${TO_PKCS12}`],
  ["BKS", `a Bouncy Castle keystore (BKS), by its first bytes; ${TO_PKCS12}`],
  ["PKCS7", "a PKCS#7 bundle (.p7b); `openssl pkcs7 -print_certs` gives its certificates"],
  ["CERTIFICATE REQUEST", "a certificate request; pass the key, or the certificate issued for it"],
  ["X509 CRL", "a list of revoked certificates; pass a key or a certificate"],
  ["SIGNATURE", "a signature; check the order of the arguments"],
]);

function createUnsupportedError(detail: string): KeyError {
  return new KeyError("unsupported", `it is ${detail}`);
}

function createSshError(block: Block): KeyError {
  const half = block.label === "SSH PUBLIC KEY" ? "public" : "private";
  const algorithm = findOtherSshAlgorithm(block.bytes());
  if (algorithm) return createNotEcdsaError(`an SSH ${half} key of ${algorithm}`);
  return createUnsupportedError(
    "an OpenSSH private key; convert a copy with `ssh-keygen -p -m PKCS8 -f COPY`",
  );
}

/** The error for a file that is not a key or a certificate in a form that any reader takes. */
export function createForeignFileError(blocks: Block[]): KeyError | undefined {
  const ssh = blocks.find(({ label }) => label.includes("SSH "));
  if (ssh) return createSshError(ssh);
  const keystore = blocks.map(({ label }) => KEYSTORES.get(label)).find(Boolean);
  if (keystore) {
    const hint = "open it with loadIdentity";
    return new KeyError("unsupported", `it is ${keystore}`, { content: "keystore", hint });
  }
  const known = blocks.map(({ label }) => FOREIGN.get(label)).find(Boolean);
  return known ? createUnsupportedError(known) : undefined;
}

function listLabels(blocks: Block[]): string {
  return [...new Set(blocks.map(({ label }) => label))].slice(0, 3).join(" and ");
}

export function createMissingKeyError(blocks: Block[]): KeyError {
  const has = (label: string): boolean => blocks.some((block) => block.label === label);
  if (EC_PRIVATE_LABELS.some(has)) return createWrongKindError("private");
  if (has("PUBLIC KEY")) return createWrongKindError("public");
  const other = [...OTHER_KEYS].find(([label]) => has(label));
  if (other) return createNotEcdsaError(`${other[1]} (${other[0]})`);
  if (has("CERTIFICATE")) {
    return createUnsupportedError(
      "a certificate, which holds only a public key; pass its private key's file",
    );
  }
  return createForeignFileError(blocks) ??
    createNotEcdsaError(`a PEM file of ${listLabels(blocks)}`);
}

export function createMissingCertificateError(blocks: Block[]): KeyError {
  const half = /(PUBLIC|PRIVATE) KEY/.exec(listLabels(blocks))?.[1]?.toLowerCase();
  if (half) return new KeyError("wrong-kind", `it is a ${half} key; pass its certificate`);
  return createForeignFileError(blocks) ??
    createUnsupportedError(`a PEM file of ${listLabels(blocks)}; pass a certificate`);
}
