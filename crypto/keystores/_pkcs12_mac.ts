// The check over a whole PKCS#12 file: that of RFC 7292, or the PBMAC1 of RFC 9579.
import { equalBytes } from "@noble/curves/utils.js";
import { hmac } from "@noble/hashes/hmac.js";
import { type CHash, randomBytes } from "@noble/hashes/utils.js";
import { type DerReader, INTEGER, OCTET_STRING, SEQUENCE } from "../asn1/_der_reader.ts";
import { integer, nullElement, octetString, oid, sequence } from "../asn1/_der_writer.ts";
import { useAndWipe } from "../_bytes.ts";
import { createMalformedError } from "../_errors.ts";
import { HASHES } from "../_hashes.ts";
import {
  checkIterations,
  readDerivation,
  readHmac,
  throwLegacyEncryption,
} from "../ciphers/_pbes2.ts";
import { findHashByOid, IDENTIFIERS } from "../asn1/_algorithm_identifiers.ts";
import type { DecryptOptions, HashName } from "../options.ts";
import { derive, derivePkcs12, type Pkcs12Derivation } from "./_key_derivation.ts";
import type { PassphraseEncoding } from "./_passphrase.ts";

const PBMAC1 = "1.2.840.113549.1.5.14";

type Mac = (encoding: PassphraseEncoding, data: Uint8Array) => Promise<Uint8Array>;

function computeMac(hash: HashName, key: Uint8Array, data: Uint8Array): Uint8Array {
  return useAndWipe(key, () => hmac(HASHES[hash].noble as CHash, key, data));
}

function createClassicMac(derivation: Pkcs12Derivation): Mac {
  const { hash } = derivation;
  const size = HASHES[hash].noble.outputLen;
  return async ({ wide }, data) =>
    computeMac(hash, await derivePkcs12(derivation, wide, "mac", size), data);
}

function readPbmac1(parameters: DerReader, options: DecryptOptions): Mac {
  const derivation = readDerivation(parameters);
  const hash = readHmac(parameters);
  const { iterations, keyBytes = 0 } = derivation;
  if (keyBytes < 20 || keyBytes > 64) createMalformedError("its check has a bad key length");
  checkIterations(iterations, options);
  return async ({ utf8 }, data) => computeMac(hash, await derive(derivation, utf8, keyBytes), data);
}

/** Reads `MacData`, and returns a predicate for whether an encoding and the data are the right ones. */
export function readMac(
  reader: DerReader,
  options: DecryptOptions,
): (encoding: PassphraseEncoding, data: Uint8Array) => Promise<boolean> {
  const [algorithm, expected] = reader.enter(SEQUENCE)
    .only((info) => [info.enter(SEQUENCE), info.take(OCTET_STRING)] as const);
  const id = algorithm.oid();
  let mac: Mac;
  if (id === PBMAC1) mac = readPbmac1(algorithm.enter(SEQUENCE), options);
  else {
    const hash = findHashByOid("digest", id) ??
      throwLegacyEncryption(`a check by the algorithm ${id}`);
    const salt = reader.take(OCTET_STRING);
    const iterations = reader.nextTag === INTEGER ? reader.integer() : 1;
    checkIterations(iterations, options);
    mac = createClassicMac({ hash, salt, iterations });
  }
  return async (encoding, data) => equalBytes(await mac(encoding, data), expected);
}

/** `MacData` of the classic kind, since few programs read PBMAC1 yet. */
export async function writeMac(
  encoding: PassphraseEncoding,
  data: Uint8Array,
  iterations: number,
): Promise<Uint8Array> {
  const [hash, salt] = ["SHA-256", randomBytes(16)] as const;
  const mac = await createClassicMac({ hash, salt, iterations })(encoding, data);
  const algorithm = sequence(oid(IDENTIFIERS[hash].digest), nullElement());
  return sequence(sequence(algorithm, octetString(mac)), octetString(salt), integer(iterations));
}
