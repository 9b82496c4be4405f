// The JAR signature, which a bundle carries.
import { concatBytes } from "../../_internal/bytes.ts";
import { signDetached } from "../../crypto/_pki.ts";
import { digest } from "../../_internal/runtime/hashes.ts";
import type { Identity } from "../../crypto/mod.ts";
import { type Bytes, encodeUtf8 } from "./_bytes.ts";

const MAX_LINE = 72;
const LINE_END = encodeUtf8("\r\n");
const FOLD = encodeUtf8("\r\n ");

/** Headers, and the empty line after them. Long ones are folded by bytes, between characters. */
function encodeSection(...headers: string[]): Bytes {
  const parts: Uint8Array[] = [];
  for (let line of headers.map(encodeUtf8)) {
    for (let capacity = MAX_LINE; line.length > capacity; capacity = MAX_LINE - 1) {
      while (line[capacity]! >> 6 === 2) capacity--;
      parts.push(line.subarray(0, capacity), FOLD);
      line = line.subarray(capacity);
    }
    parts.push(line, LINE_END);
  }
  return concatBytes([...parts, LINE_END]);
}

function digestToBase64(bytes: Uint8Array): string {
  return digest("sha256", bytes).toBase64();
}

function createEntrySection(path: string, content: Uint8Array): Bytes {
  return encodeSection(`Name: ${path}`, `SHA-256-Digest: ${digestToBase64(content)}`);
}

/** The three files that sign `files`. They go first in the zip, where a stream's reader looks. */
export async function createJarSignature(
  files: ReadonlyMap<string, Uint8Array>,
  identity: Identity,
): Promise<[string, Uint8Array][]> {
  const sections = [...files].map(([path, content]) =>
    [path, createEntrySection(path, content)] as const
  );
  const manifest = concatBytes([
    encodeSection("Manifest-Version: 1.0"),
    ...sections.map(([, item]) => item),
  ]);
  const signed = concatBytes([
    encodeSection("Signature-Version: 1.0", `SHA-256-Digest-Manifest: ${digestToBase64(manifest)}`),
    ...sections.map(([path, item]) => createEntrySection(path, item)),
  ]);
  const extension = identity.algorithm.startsWith("RSA") ? "RSA" : "EC";
  return [
    ["META-INF/MANIFEST.MF", manifest],
    ["META-INF/CERT.SF", signed],
    [`META-INF/CERT.${extension}`, await signDetached(signed, identity)],
  ];
}
