// The text form of RFC 7468, as people store it.
import { decodePercentEscapes } from "../../_internal/runtime/encoding.ts";
import { createMalformedError } from "../_errors.ts";

/** One part of a key file. */
export interface Block {
  /** Its PEM label, or the name of a format that has none, such as `PKCS12`. */
  label: string;
  /** A copy of its contents, which the caller may wipe. */
  bytes(): Uint8Array;
  /** The cipher and the IV of OpenSSL's legacy encryption. */
  dekInfo?: { cipher: string; iv: string };
  /** The name that `openssl pkcs12` prints above it. */
  alias?: string;
}

const LABEL_SYNONYMS = new Map([
  ["X509 CERTIFICATE", "CERTIFICATE"],
  ["TRUSTED CERTIFICATE", "CERTIFICATE"],
  ["NEW CERTIFICATE REQUEST", "CERTIFICATE REQUEST"],
]);

const LEGACY_HEADERS = /^\s*Proc-Type: ?4,ENCRYPTED\s*DEK-Info: ?([\w-]+),((?:[\da-f]{16}){1,2})/i;

/** An environment variable often has its line ends written out, and JSON may escape a slash. */
function unescape(text: string): string {
  return text.replace(/\\{1,2}[rn]/g, "\n").replaceAll("\\/", "/");
}

export function decodeBase64(text: string): Uint8Array | undefined {
  try {
    return Uint8Array.fromBase64(unescape(text).replace(/\s/g, ""));
  } catch {
    return undefined;
  }
}

export function readPem(source: string): Block[] {
  // A proxy passes a client's certificate on in this form.
  const text = source.includes("-----BEGIN%20") ? decodePercentEscapes(source) : source;
  const [first, ...parts] = text.split("-----BEGIN ");
  if (parts.length === 0) createMalformedError("its BEGIN line is not valid");
  let preamble = first!;
  return parts.map((part) => {
    const [, label, rest] = /^([A-Z\d ]{1,40})-----(.*)/s.exec(part) ??
      createMalformedError("its BEGIN line is not valid");
    const end = rest!.indexOf(`-----END ${label}-----`);
    if (end < 0) createMalformedError(`its ${label} block has no END line`);
    const body = unescape(rest!.slice(0, end));
    const [headers = "", cipher, iv] = LEGACY_HEADERS.exec(body) ?? [];
    const alias = /friendlyName: (.+)/.exec(preamble)?.[1]?.trim();
    preamble = rest!.slice(end);
    return {
      label: LABEL_SYNONYMS.get(label!) ?? label!,
      bytes: () =>
        decodeBase64(body.slice(headers.length)) ??
          createMalformedError("its PEM block is not Base64"),
      dekInfo: cipher ? { cipher, iv: iv! } : undefined,
      alias,
    };
  });
}

export function writePem(label: string, der: Uint8Array): string {
  const lines = der.toBase64().replace(/.{1,64}/g, "$&\n");
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}
