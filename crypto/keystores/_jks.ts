// Java's JKS: a list of entries, and then the SHA-1 of the passphrase, a fixed phrase and that list.
import { equalBytes } from "@noble/curves/utils.js";
import { sha1 } from "@noble/hashes/legacy.js";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import { createMalformedError } from "../_errors.ts";
import { readEncrypted, throwLegacyEncryption } from "../ciphers/_pbes2.ts";
import type { LoadIdentityOptions } from "../identity.ts";
import type { Keystore } from "./_keystore.ts";
import {
  createKeyPassphraseError,
  createStorePassphraseError,
  findAcceptedEncoding,
  listEncodings,
  type PassphraseEncoding,
} from "./_passphrase.ts";

const KEY_PROTECTOR = "1.3.6.1.4.1.42.2.17.1.1";
const CHECK_PHRASE = "Mighty Aphrodite";
const KEY_ENTRY = 1;
const CERTIFICATE_ENTRY = 2;
const DIGEST_BYTES = 20;

/** The SHA-1 of the passphrase, which has no zeros at its end here, and of `parts`. */
function computeKeyedDigest({ wide }: PassphraseEncoding, ...parts: Uint8Array[]): Uint8Array {
  return parts.reduce((hash, part) => hash.update(part), sha1.create().update(wide.subarray(0, -2)))
    .digest();
}

/** Java's own cipher: a salt, the key under a stream of digests, and a digest of the key. */
async function unprotect(stored: Uint8Array, options: LoadIdentityOptions): Promise<Uint8Array> {
  const { scheme, encrypted } = readEncrypted(stored);
  const id = scheme.oid();
  if (id !== KEY_PROTECTOR) throwLegacyEncryption(`the algorithm ${id}`);
  const key = await findAcceptedEncoding(
    listEncodings(options.keyPassphrase ?? options.passphrase),
    (encoding) => {
      let stream = encrypted.subarray(0, DIGEST_BYTES);
      const plain = encrypted.subarray(DIGEST_BYTES, -DIGEST_BYTES).map((byte, i) => {
        if (i % DIGEST_BYTES === 0) stream = computeKeyedDigest(encoding, stream);
        return byte ^ stream[i % DIGEST_BYTES]!;
      });
      const isRight = equalBytes(
        computeKeyedDigest(encoding, plain),
        encrypted.subarray(-DIGEST_BYTES),
      );
      return isRight ? plain : undefined;
    },
  );
  if (!key) throw createKeyPassphraseError(options);
  return key;
}

/** Java's form of UTF-8, which encodes each half of a surrogate pair by itself. */
function decodeModifiedUtf8(bytes: Uint8Array): string {
  const units: number[] = [];
  for (const byte of bytes) {
    if (byte >> 6 === 2) units.push((units.pop() ?? 0) << 6 | byte & 0x3f);
    else units.push(byte < 0x80 ? byte : byte & (byte < 0xe0 ? 0x1f : 0x0f));
  }
  return units.map((unit) => String.fromCharCode(unit)).join("");
}

export function readJks(bytes: Uint8Array, options: LoadIdentityOptions): Keystore {
  let offset = 4;
  function take(size: number): Uint8Array {
    if (offset + size > bytes.length) createMalformedError("it is a Java keystore that ends early");
    offset += size;
    return bytes.subarray(offset - size, offset);
  }
  const number = (size: number): number => take(size).reduce((sum, byte) => sum * 256 + byte, 0);
  const version = number(4);
  if (version !== 1 && version !== 2) {
    createMalformedError(`it is a Java keystore of the version ${version}`);
  }

  const contents: Keystore = { keys: [], certificates: [] };
  function readCertificate(): void {
    // The name of its type, which is always X.509.
    if (version === 2) take(number(2));
    contents.certificates.push(take(number(4)));
  }
  for (let entries = number(4); entries > 0; entries--) {
    const kind = number(4);
    const alias = decodeModifiedUtf8(take(number(2)));
    const _created = take(8);
    if (kind === CERTIFICATE_ENTRY) readCertificate();
    else if (kind === KEY_ENTRY) {
      const stored = take(number(4));
      const first = contents.certificates.length;
      for (let left = number(4); left > 0; left--) readCertificate();
      const certificate = contents.certificates[first];
      contents.keys.push({ alias, stored, certificate, open: () => unprotect(stored, options) });
    } else createMalformedError("it is a Java keystore with an unknown kind of entry");
  }
  const body = bytes.subarray(0, offset);
  const check = take(DIGEST_BYTES);
  const isIntact = listEncodings(options.passphrase)
    .some((encoding) =>
      equalBytes(computeKeyedDigest(encoding, utf8ToBytes(CHECK_PHRASE), body), check)
    );
  if (!isIntact) throw createStorePassphraseError(options);
  return contents;
}
