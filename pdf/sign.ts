import { createSnapshot } from "../_internal/snapshot.ts";
import type { Identity } from "../crypto/mod.ts";
import { copyInput } from "./_input.ts";
import type { PdfSignature, SignPdfOptions, VerifyPdfOptions } from "./signatures.ts";

/**
 * Appends a PAdES signature: B-B, or B-T with `timestampUrl`. Earlier signatures stay valid.
 *
 * ```ts
 * import { createIdentity } from "@plinth/std/crypto";
 * import { renderPdf, signPdf, verifyPdf } from "@plinth/std/pdf";
 * import assert from "node:assert/strict";
 *
 * using identity = await createIdentity({ name: "Tea Ltd" });
 * const bytes = await renderPdf([{ type: "paragraph", text: "Two teas" }]);
 * const signed = await signPdf(bytes, identity, { reason: "Approved" });
 * const [signature] = await verifyPdf(signed, { trust: [identity.certificate] });
 * assert(signature.valid);
 * ```
 *
 * @param identity The private key and certificate chain, from `loadIdentity` or `createIdentity`.
 * @returns `bytes`, followed by an incremental update with the signature.
 * @throws {PdfReadError} If the file does not open.
 * @throws {PdfEditError} If an earlier signature or usage rights forbid this one.
 */
export async function signPdf(
  bytes: Uint8Array | ArrayBuffer,
  identity: Identity,
  options: SignPdfOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const input = copyInput(bytes, options);
  const optionsCopy = createSnapshot(options);
  return (await import("./signing/_sign.ts")).sign(input, identity, optionsCopy);
}

/**
 * Checks a file's signatures, and lists them from the oldest. Accept a file only if it has a signature
 * and every one is `valid`. It uses no network, so revocation is not checked.
 *
 * @throws {PdfReadError} If the file does not open, or has over 100 signatures or 1,000
 * revisions after the first.
 */
export async function verifyPdf(
  bytes: Uint8Array | ArrayBuffer,
  options: VerifyPdfOptions = {},
): Promise<PdfSignature[]> {
  const input = copyInput(bytes, options);
  const optionsCopy = createSnapshot(options);
  return (await import("./signing/_verify.ts")).verify(input, optionsCopy);
}
