// Finds a key's certificate and its issuers among those that came with it, in whatever order.
import { readX509 } from "../x509/_certificate_fields.ts";
import { isSameName } from "../x509/_distinguished_name.ts";
import type { Certificate } from "../certificate.ts";
import { KeyError } from "../key_error.ts";
import type { SigningKey } from "./_signing_key.ts";

const MAX_LENGTH = 16;
/** Issuers of one name, after a renewal or from cross-signing, that are worth trying. */
const MAX_SAME_NAME_CANDIDATES = 8;

function findLeafCertificate(key: SigningKey, candidates: Certificate[]): Certificate {
  const ownValue = candidates.find((certificate) =>
    certificate.algorithm === key.algorithm && key.fits(readX509(certificate.toDer()).publicKeyInfo)
  );
  if (ownValue) return ownValue;
  if (candidates.length === 0) {
    throw new KeyError(
      "wrong-kind",
      "it holds a key but no certificate; pass both files, as [key, certificate]",
    );
  }
  const subjects = [...new Set(candidates.map(({ subject }) => subject))].slice(0, 5).join("; ");
  throw new KeyError(
    "malformed",
    `the key does not fit its certificate (${subjects}); pass the certificate that matches the key`,
  );
}

async function findIssuer(
  child: Certificate,
  pool: Certificate[],
): Promise<Certificate | undefined> {
  const sameNameCandidates = pool.filter(({ subject }) => isSameName(subject, child.issuer));
  for (const candidate of sameNameCandidates.slice(0, MAX_SAME_NAME_CANDIDATES)) {
    const isIssuer = await child.isIssuedBy(candidate).catch((error) => {
      // A chain is no verdict of trust, so the name will do where the algorithm is unknown.
      if (error instanceof KeyError) return error.reason === "unsupported";
      throw error;
    });
    if (isIssuer) return candidate;
  }
}

/** Certificates that belong to no link are left out. `paired` is the one that the keystore names. */
export async function buildChain(
  key: SigningKey,
  certificates: Certificate[],
  paired: Certificate | undefined,
): Promise<Certificate[]> {
  // Of a certificate and its renewal the later one wins, whatever their order in the files.
  const pool = [...new Map(certificates.map((one) => [one.fingerprint, one])).values()]
    .sort((a, b) => +b.notAfter - +a.notAfter || (a.fingerprint < b.fingerprint ? -1 : 1));
  const chain = [findLeafCertificate(key, paired ? [paired, ...pool] : pool)];
  while (chain.length < MAX_LENGTH) {
    const last = chain.at(-1)!;
    // It comes first, so that the chain ends at one that signed itself.
    const others = pool.filter((one) => !chain.some((link) => link.equals(one)));
    const issuer = await findIssuer(last, [last, ...others]);
    if (!issuer || issuer === last) break;
    chain.push(issuer);
  }
  return chain;
}
