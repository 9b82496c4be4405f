// Recognizes files that hold credentials. Anyone who has an app can read its files.
import { toLatin1 } from "../../_internal/runtime/encoding.ts";

const SECRET_NAME =
  /^(key|keystore|signing)\.properties$|^(secrets?|credentials|sftp|client_secret.*)\.(json|ya?ml|toml|txt|xml)$|\.(env|jks|keystore|bks|p12|pfx|key|kdbx|ppk|tfstate|tfvars)$/i;
const DER_SEQUENCE = String.raw`0(?:[\0-\x80]|\x81.|\x82..)`;
const BINARY_KEY = new RegExp(
  `^(?:${
    [
      // JKS and JCEKS
      String.raw`\xfe\xed\xfe\xed|\xce\xce\xce\xce`,
      // PKCS#12, PKCS#8, PKCS#1 and SEC 1: a version, and then a sequence, an integer or octets.
      String.raw`${DER_SEQUENCE}\x02\x01[\0\x01\x03][0\x02\x04]`,
      // Encrypted PKCS#8
      String.raw`${DER_SEQUENCE}${DER_SEQUENCE}\x06.\*\x86H\x86\xf7\r\x01(?:\x05|\f\x01)`,
      // An OpenPGP secret key packet
      String.raw`(?:\x94.|\x95..|\xc5..?)\x04....[\x01\x11-\x13\x16]`,
    ].join("|")
  })`,
  "s",
);
/** With the start of a body, as a library that reads keys has the label alone. JSON escapes lines. */
const TEXT_KEY = new RegExp(
  [
    String
      .raw`BEGIN [A-Z\d ]*PRIVATE KEY(?: BLOCK)?[- ]+(?:\s|\\[rn])+(?:[\w+/\\]{40}|(?:Proc-Type|Version|Comment):)`,
    String.raw`PuTTY-User-Key-File-\d: [\w-]+\s`,
    String.raw`AGE-SECRET-KEY-1[A-Z\d]{50}`,
    // PEM in Base64, as in a kubeconfig: "PRIVATE KEY-----" at each of the three alignments.
    String
      .raw`LS0tLS1CRUdJTi[\w+/]{0,16}(?:UFJJVkFURSBLRVkt|BSSVZBVEUgS0VZ|QUklWQVRFIEtFWS)[\w+/]{40}`,
  ].join("|"),
);
const JWK_TYPE = /"kty"\s*:\s*"/;
const JWK_SECRET = /"[dk]"\s*:\s*"[\w-]{20}/;
const CHUNK_BYTES = 2 ** 20;
const OVERLAP_BYTES = 8192;

export function hasSecretName(path: string): boolean {
  return path.split(/[\\/]/).some((name) => SECRET_NAME.test(name));
}

/** Whether `content` is a keystore, or has a private key anywhere in its text. */
export function hasPrivateKey(content: Uint8Array): boolean {
  if (BINARY_KEY.test(toLatin1(content.subarray(0, 64)))) return true;
  for (let start = 0; start < content.length; start += CHUNK_BYTES) {
    const chunk = toLatin1(content.subarray(start, start + CHUNK_BYTES + OVERLAP_BYTES));
    // Without its zeros, UTF-16 reads as ASCII.
    const text = chunk.slice(0, 4).includes("\0") ? chunk.replaceAll("\0", "") : chunk;
    if (TEXT_KEY.test(text) || (JWK_TYPE.test(text) && JWK_SECRET.test(text))) return true;
  }
  return false;
}
