// PKCS#12 (RFC 7292): a checked list of safes, each a list of bags, each a key or a certificate.
import { sha1 } from "@noble/hashes/legacy.js";
import { berToDer, readImplicitOctets } from "../asn1/_ber.ts";
import {
  BMP_STRING,
  CONTEXT_0,
  DerReader,
  OCTET_STRING,
  SEQUENCE,
  SET,
} from "../asn1/_der_reader.ts";
import { createSetOf, element, integer, octetString, oid, sequence } from "../asn1/_der_writer.ts";
import { createMalformedError } from "../_errors.ts";
import { checkIterations, createDerivation, encryptPbes2 } from "../ciphers/_pbes2.ts";
import type { LoadIdentityOptions } from "../identity.ts";
import { KeyError } from "../key_error.ts";
import type { Bytes } from "../options.ts";
import type { KeyEntry, Keystore } from "./_keystore.ts";
import { derive } from "./_key_derivation.ts";
import { type Encrypted, readEncryptedKey, readEncryptionScheme } from "./_encrypted.ts";
import {
  createKeyPassphraseError,
  createStorePassphraseError,
  findAcceptedEncoding,
  listEncodings,
  utf16,
} from "./_passphrase.ts";
import { readMac, writeMac } from "./_pkcs12_mac.ts";

const DATA = "1.2.840.113549.1.7.1";
const ENCRYPTED_DATA = "1.2.840.113549.1.7.6";
const KEY_BAG = "1.2.840.113549.1.12.10.1.1";
const ENCRYPTED_KEY_BAG = "1.2.840.113549.1.12.10.1.2";
const CERTIFICATE_BAG = "1.2.840.113549.1.12.10.1.3";
const X509_CERTIFICATE = "1.2.840.113549.1.9.22.1";
const FRIENDLY_NAME = "1.2.840.113549.1.9.20";
const LOCAL_KEY_ID = "1.2.840.113549.1.9.21";
/** `[0] IMPLICIT OCTET STRING` */
const ENCRYPTED_CONTENT = 0x80;

/** Ten times Java's. It is spent three times, and Windows rejects a file past 600,000 in all. */
const ITERATIONS = 100_000;

interface Bag {
  type: string;
  value: Uint8Array;
  alias: string | undefined;
  /** Pairs a key with its certificate. */
  keyId: string | undefined;
  /** For a key that is encrypted. */
  encrypted: Encrypted | undefined;
}

function open(ber: Uint8Array): DerReader {
  return DerReader.enterSequence(berToDer(ber));
}

function readBags(safe: Uint8Array, options: LoadIdentityOptions): Bag[] {
  return open(safe).all((list) => {
    const bag = list.enter(SEQUENCE);
    const type = bag.oid();
    const value = bag.take(CONTEXT_0);
    const attributes = new Map(
      bag.optional(SET)?.all((set) =>
        set.enter(SEQUENCE).only((attribute) => [attribute.oid(), attribute.enter(SET)] as const)
      ),
    );
    const name = attributes.get(FRIENDLY_NAME)?.take();
    const keyId = attributes.get(LOCAL_KEY_ID)?.take();
    return {
      type,
      value,
      // Windows may end it with a zero.
      alias: new TextDecoder("utf-16be").decode(name).replace(/\0$/, "") || undefined,
      keyId: keyId && keyId.toHex(),
      encrypted: type === ENCRYPTED_KEY_BAG ? readEncryptedKey(value, options) : undefined,
    };
  });
}

/** Reads a `ContentInfo`: bytes as they are, or under the passphrase. */
function readContent(outer: DerReader, options: LoadIdentityOptions): Uint8Array | Encrypted {
  const info = outer.enter(SEQUENCE);
  const type = info.oid();
  const content = info.enter(CONTEXT_0);
  if (type === DATA) return content.take(OCTET_STRING);
  if (type !== ENCRYPTED_DATA) {
    throw new KeyError(
      "unsupported",
      `its PKCS#12 content has the type ${type}; export it again, protected by a passphrase`,
    );
  }
  const data = content.enter(SEQUENCE);
  data.integer();
  const inner = data.enter(SEQUENCE);
  inner.oid();
  return readEncryptionScheme(
    inner.enter(SEQUENCE),
    readImplicitOctets(inner, ENCRYPTED_CONTENT),
    options,
  );
}

function readBagCertificate({ type, value }: Bag): Uint8Array | undefined {
  if (type !== CERTIFICATE_BAG) return undefined;
  const bag = DerReader.enterSequence(value);
  return bag.oid() === X509_CERTIFICATE ? bag.enter(CONTEXT_0).take(OCTET_STRING) : undefined;
}

export async function readPkcs12(
  bytes: Uint8Array,
  options: LoadIdentityOptions,
): Promise<Keystore> {
  const [data, macData] = open(bytes).only((file) => {
    file.integer();
    return [readContent(file, options), file.optional(SEQUENCE)] as const;
  });
  if (!(data instanceof Uint8Array)) createMalformedError("its PKCS#12 content is no list");
  const isIntact = macData && readMac(macData, options);
  const safes = open(data).all((list) => readContent(list, options));
  const bags = safes.flatMap((safe) => safe instanceof Uint8Array ? readBags(safe, options) : []);
  const locked = safes.filter((safe): safe is Encrypted => !(safe instanceof Uint8Array));
  // Many safes, each within the limit, would take as long as one far past it.
  if (locked.length > 2) {
    checkIterations(Math.ceil(locked.reduce((sum, safe) => sum + safe.iterations, 0) / 2), options);
  }

  let encodings = listEncodings(options.passphrase);
  if (isIntact) {
    const right = await findAcceptedEncoding(
      encodings,
      async (one) => await isIntact(one, data) ? one : undefined,
    );
    if (!right) throw createStorePassphraseError(options);
    encodings = [right, ...encodings.filter((one) => one !== right)];
  }
  for (const safe of locked) {
    const plain = await safe.decrypt(encodings);
    if (!plain) throw createStorePassphraseError(options);
    for (const bag of readBags(plain, options)) bags.push(bag);
    plain.fill(0);
  }

  const paired = new Map(
    bags.filter((bag) => bag.keyId && readBagCertificate(bag)).map((bag) => [bag.keyId, bag]),
  );
  function toKeyEntry({ alias, value, keyId, encrypted }: Bag): KeyEntry {
    const partner = paired.get(keyId);
    async function open(): Promise<Uint8Array> {
      if (!encrypted) return value.slice();
      const { keyPassphrase } = options;
      const key = await encrypted.decrypt(
        keyPassphrase === undefined ? encodings : listEncodings(keyPassphrase),
      );
      if (key) return key;
      throw isIntact || locked.length > 0
        ? createKeyPassphraseError(options)
        : createStorePassphraseError(options);
    }
    return {
      alias: alias ?? partner?.alias,
      stored: value,
      certificate: partner && readBagCertificate(partner),
      open,
    };
  }
  return {
    keys: bags.filter(({ type }) => type === KEY_BAG || type === ENCRYPTED_KEY_BAG).map(toKeyEntry),
    certificates: bags.flatMap((bag) => readBagCertificate(bag) ?? []),
  };
}

function typed(type: string, value: Uint8Array, ...attributes: Uint8Array[]): Uint8Array {
  return sequence(oid(type), element(CONTEXT_0, value), ...attributes);
}

/** Laid out as OpenSSL 3 does it: AES-256 for the certificates and for the key, and SHA-256. */
export async function writePkcs12(
  pkcs8: Uint8Array,
  chain: Uint8Array[],
  alias: string,
  passphrase: string | Bytes,
): Promise<Uint8Array<ArrayBuffer>> {
  const encoding = listEncodings(passphrase)[0]!;
  async function encrypt(plain: Uint8Array): Promise<ReturnType<typeof encryptPbes2>> {
    const derivation = createDerivation(ITERATIONS);
    return encryptPbes2(derivation, await derive(derivation, encoding.utf8, 32), plain);
  }
  const attributes = createSetOf(
    sequence(oid(FRIENDLY_NAME), createSetOf(element(BMP_STRING, utf16(alias)))),
    sequence(oid(LOCAL_KEY_ID), createSetOf(octetString(sha1(chain[0]!)))),
  );
  const certificateBags = chain.map((der, i) =>
    typed(
      CERTIFICATE_BAG,
      typed(X509_CERTIFICATE, octetString(der)),
      ...i === 0 ? [attributes] : [],
    )
  );
  const [certificates, key] = await Promise.all([
    encrypt(sequence(...certificateBags)),
    encrypt(pkcs8),
  ]);
  const content = sequence(
    oid(DATA),
    certificates.scheme,
    element(ENCRYPTED_CONTENT, certificates.encrypted),
  );
  const keyBag = typed(
    ENCRYPTED_KEY_BAG,
    sequence(key.scheme, octetString(key.encrypted)),
    attributes,
  );
  const safes = sequence(
    typed(ENCRYPTED_DATA, sequence(integer(0), content)),
    typed(DATA, octetString(sequence(keyBag))),
  );
  return sequence(
    integer(3),
    typed(DATA, octetString(safes)),
    await writeMac(encoding, safes, ITERATIONS),
  );
}
