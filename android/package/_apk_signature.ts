// APK Signature Schemes v2 and v3, in the signing block before the zip's directory.
import { concatBytes } from "../../_internal/bytes.ts";
import { createHasher } from "../../_internal/runtime/hashes.ts";
import { readX509 } from "../../crypto/_pki.ts";
import type { Identity } from "../../crypto/mod.ts";
import { type Bytes, encodeUtf8, getTotalLength, u32 } from "./_bytes.ts";
import { encodeEndRecord, type Zip } from "./_zip.ts";

const V2 = 0x7109871a;
const V3 = 0xf05368c0;
const RSA_SHA_256 = 0x0103;
const ECDSA_SHA_256 = 0x0201;
/** In v2's signed data, this says that a v3 signature must be there too. */
const STRIPPING_PROTECTION = 0xbeeff00d;
const V3_SDK_RANGE = [28, 0x7fffffff];
const CHUNK_SIZE = 1 << 20;

function prefixLength(...parts: Uint8Array[]): Bytes {
  return concatBytes([u32(getTotalLength(parts)), ...parts]);
}

function computeContentDigest(sections: Uint8Array[]): Uint8Array {
  const hashChunk = (mark: number, count: number, bytes: Uint8Array): Uint8Array =>
    createHasher("sha256").update(concatBytes([Uint8Array.of(mark), u32(count)])).update(bytes)
      .digest();
  const digests: Uint8Array[] = [];
  for (const section of sections) {
    for (let offset = 0; offset < section.length; offset += CHUNK_SIZE) {
      const chunk = section.subarray(offset, offset + CHUNK_SIZE);
      digests.push(hashChunk(0xa5, chunk.length, chunk));
    }
  }
  return hashChunk(0x5a, digests.length, concatBytes(digests));
}

async function createSchemeBlock(
  scheme: number,
  digest: Uint8Array,
  identity: Identity,
): Promise<Bytes> {
  const algorithm = u32(identity.algorithm.startsWith("RSA") ? RSA_SHA_256 : ECDSA_SHA_256);
  const certificates = identity.chain.map((certificate) => certificate.toDer());
  const range = scheme === V3 ? u32(...V3_SDK_RANGE) : u32();
  const signed = concatBytes([
    prefixLength(prefixLength(algorithm, prefixLength(digest))),
    prefixLength(...certificates.map((der) => prefixLength(der))),
    range,
    scheme === V2 ? prefixLength(prefixLength(u32(STRIPPING_PROTECTION, 3))) : prefixLength(),
  ]);
  const signature = await identity.sign(signed, { hash: "SHA-256" });
  const signers = prefixLength(prefixLength(
    prefixLength(signed),
    range,
    prefixLength(prefixLength(algorithm, prefixLength(signature))),
    prefixLength(readX509(certificates[0]!).publicKeyInfo),
  ));
  return concatBytes([u32(4 + signers.length, 0, scheme), signers]);
}

export async function signApk(zip: Zip, identity: Identity): Promise<Bytes> {
  const digest = computeContentDigest([zip.entries, zip.directory, encodeEndRecord(zip)]);
  const schemes = await Promise.all([V2, V3].map((id) => createSchemeBlock(id, digest, identity)));
  const size = u32(getTotalLength(schemes) + 24, 0);
  const block = concatBytes([size, ...schemes, size, encodeUtf8("APK Sig Block 42")]);
  return concatBytes([zip.entries, block, zip.directory, encodeEndRecord(zip, block.length)]);
}
