// SSH public keys: a line of `authorized_keys`, or the block of RFC 4716. RFC 5656 has ECDSA's.
import { findCurve } from "../_curves.ts";
import { createMalformedError } from "../_errors.ts";
import { type Block, decodeBase64 } from "./_pem.ts";
import { writeSpki } from "./_spki.ts";

const LINE = /(?:^|\s)(?:ssh|ecdsa|sk)-[\w@.-]{1,60} (AAAA[\w+/=]+)/;
const BLOCK = /^---- BEGIN SSH2 PUBLIC KEY ----[^]*?[\r\n](AAAA[\w+/=\s]+)/;

const OTHER_TYPES = new Map([["ssh-rsa", "RSA"], ["ssh-dss", "DSA"], ["ssh-ed25519", "Ed25519"]]);

/** The strings that a key is made of, each after its length in four bytes. */
function readSshFields(blob: Uint8Array): Uint8Array[] {
  const view = new DataView(blob.buffer, blob.byteOffset, blob.length);
  const fields: Uint8Array[] = [];
  for (let offset = 0; offset + 4 <= blob.length && fields.length < 3;) {
    const end = offset + 4 + view.getUint32(offset);
    fields.push(blob.subarray(offset + 4, end));
    offset = end;
  }
  return fields;
}

/** The algorithm that an SSH key names, in public or in private form, unless it is plain ECDSA. */
export function findOtherSshAlgorithm(blob: Uint8Array): string | undefined {
  const head = String.fromCharCode(...blob.subarray(0, 200));
  const type = /(?:sk|ssh|ecdsa)-(?!key-v1)[a-z\d@.-]{3,60}/.exec(head)?.[0] ?? "";
  if (/^ecdsa-sha2-nistp\d+$/.test(type)) return undefined;
  return OTHER_TYPES.get(type) ?? (type || "an unknown algorithm");
}

/** The first SSH public key in `text`. One of ECDSA comes as SPKI. */
export function readSshKey(text: string): Block | undefined {
  const body = (LINE.exec(text) ?? BLOCK.exec(text))?.[1];
  if (body === undefined) return undefined;
  const blob = decodeBase64(body) ??
    createMalformedError("it is an SSH public key that is not Base64");
  if (findOtherSshAlgorithm(blob)) return { label: "SSH PUBLIC KEY", bytes: () => blob };
  const [, name, point] = readSshFields(blob);
  const curve = findCurve(new TextDecoder().decode(name).replace("nistp", "P-"));
  if (!curve || !point) createMalformedError("it is an SSH public key without its curve or point");
  return { label: "PUBLIC KEY", bytes: () => writeSpki(curve, point) };
}
