// Verifies the time stamps of a file: those within signatures, and document time stamps.
import { findChainError, TimestampToken, toVerificationError } from "../../crypto/_pki.ts";
import type { Certificate } from "../../crypto/mod.ts";
import type { PdfTimestamp } from "../signatures.ts";

export interface TrustContext {
  readonly anchors: readonly Certificate[];
  /** The certificates of the document security store. */
  readonly intermediates: readonly Certificate[];
  /** The earliest time at which the data is proven to have existed, or else that of verification. */
  readonly time: Date;
}

/** Verifies that the token which `readToken` returns covers `parts`, and that its authority is trusted. */
export async function verifyTimestamp(
  readToken: () => Uint8Array | undefined,
  parts: readonly Uint8Array[],
  { anchors, intermediates, time }: TrustContext,
): Promise<PdfTimestamp | undefined> {
  let token: TimestampToken | undefined;
  let problem: string | undefined;
  try {
    const der = readToken();
    if (!der) return undefined;
    token = new TimestampToken(der, [...anchors, ...intermediates]);
    await token.verify(parts);
    const { signer, certificates } = token.signedData;
    const error = await findChainError(signer, {
      anchors,
      intermediates: [...certificates, ...intermediates],
      time,
      purpose: "timestamp",
    });
    problem = error?.message;
    if (token.usesSha1) problem ??= "it is made with SHA-1, which can be forged";
    if (token.date < signer.notBefore || token.date > signer.notAfter) {
      problem ??= "its date is outside the validity of its authority's certificate";
    }
  } catch (error) {
    problem = toVerificationError(error).message;
  }
  const authority = token?.signedData.signer;
  return { date: token?.date, authority, trusted: problem === undefined, problem };
}

/** Returns `context` at the date of `timestamp`, if that is trusted and earlier. */
export function applyTimestamp(context: TrustContext, timestamp?: PdfTimestamp): TrustContext {
  const date = timestamp?.trusted ? timestamp.date : undefined;
  return date && date < context.time ? { ...context, time: date } : context;
}
