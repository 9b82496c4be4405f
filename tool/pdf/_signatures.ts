// `plinth pdf sign` and `plinth pdf verify`.
import { UsageError } from "@plinth/std/cli";
import { Certificate, type Identity, loadIdentity } from "@plinth/std/crypto";
import {
  type OpenedPdf,
  openPdf,
  type OpenPdfOptions,
  type PdfSignature,
  type PdfTimestamp,
  type SignatureBox,
  signPdf,
  type SignPdfOptions,
  verifyPdf,
} from "@plinth/std/pdf";
import { getFileSystem } from "../../_internal/runtime/files.ts";
import { unlockKey, withKeyFile } from "../shared/_key_files.ts";
import {
  type EditFlags,
  getLimits,
  loadFonts,
  parsePageRanges,
  type PdfContext,
  type PdfOutput,
  readPdf,
  unlockPdf,
  withFileName,
  writePdf,
} from "./_files.ts";
import { protectInputs } from "../shared/_paths.ts";

interface SignFlags extends EditFlags {
  readonly keystore: readonly string[];
  readonly alias?: string;
  readonly keyPassphrase?: string;
  readonly pdfPassword?: string;
  readonly reason?: string;
  readonly location?: string;
  readonly box?: string;
  readonly field?: string;
  readonly certify?: SignPdfOptions["certify"];
  readonly timestampUrl?: string;
  readonly allowInvalidCertificate: boolean;
}

function parseBox(text: string): { page: string; sides: number[] } {
  const [page = "", ...rest] = text.split(/[,:]/).map((part) => part.trim());
  const sides = rest.map((part) => part === "" ? NaN : Number(part));
  if (/^(\d+|last)$/.test(page) && sides.length === 4 && sides.every(Number.isFinite)) {
    return { page, sides };
  }
  throw new UsageError(
    `${JSON.stringify(text)} is no box; write it as PAGE,X,Y,WIDTH,HEIGHT in points`,
  );
}

function getSignedPath(path: string, { out, inPlace }: EditFlags): string {
  if (out !== undefined) return out;
  if (path === "-") throw new UsageError("Standard input needs --out");
  return inPlace ? path : `${path.replace(/\.pdf$/i, "")}.signed.pdf`;
}

function loadSigningIdentity({ options, ask }: PdfContext<unknown, SignFlags>): Promise<Identity> {
  const { keystore: paths } = options;
  const next = (files: Uint8Array[]): Promise<Identity> =>
    files.length === paths.length
      ? unlockKey(paths.join(" and "), options, ask, (keys) => loadIdentity(files, keys))
      : withKeyFile(paths[files.length]!, (bytes) => next([...files, bytes]));
  return next([]);
}

async function signFile(
  run: PdfContext<{ file: string }, SignFlags>,
  identity: Identity,
): Promise<PdfOutput> {
  const { args: { file: path }, options } = run;
  const position = options.box === undefined ? undefined : parseBox(options.box);
  const input = await readPdf(path, run);
  const font = options.font.length > 0 ? await loadFonts(options.font) : undefined;
  return await withFileName(path, async () => {
    const open = async (password?: string): Promise<[OpenedPdf, OpenPdfOptions]> => {
      const opening = { ...getLimits(options), password };
      return [await openPdf(input, opening), opening];
    };
    // The keystore's passphrase is only a guess at the file's password.
    const { pdfPassword, passphrase } = options;
    const [file, opening] = await unlockPdf(
      path,
      run,
      open,
      pdfPassword ?? passphrase,
      pdfPassword === undefined,
    );
    const [x, y, width, height] = position?.sides ?? [];
    const box = position && { page: parsePageRanges(file, position.page)[0], x, y, width, height };
    const { reason, location, field, certify, timestampUrl, invalidateSignatures } = options;
    const bytes = await signPdf(input, identity, {
      ...opening,
      reason,
      location,
      field,
      certify,
      timestampUrl,
      invalidateSignatures,
      font,
      box: box as SignatureBox | undefined,
      signal: run.signal,
    });
    const { problem } = (await verifyPdf(bytes, { ...opening, trust: [identity.certificate] })).at(
      -1,
    )!;
    if (problem && !options.allowInvalidCertificate) {
      throw new Error(
        `readers would reject the signature: ${problem}; use another key, or pass --allow-invalid-certificate`,
      );
    }
    return { bytes, pageCount: file.pages.length };
  }, "PLINTH_PDF_PASSWORD");
}

export async function runSign(run: PdfContext<{ file: string }, SignFlags>): Promise<void> {
  const { args: { file: path }, options } = run;
  const out = getSignedPath(path, options);
  // Usage errors and a missing file are reported before the passphrase is asked for.
  if (options.box !== undefined) parseBox(options.box);
  if (path !== "-") await withFileName(path, () => getFileSystem().stat(path));
  await protectInputs("The signed PDF", out, [...options.keystore, ...options.font]);
  using identity = await loadSigningIdentity(run);
  await writePdf(out, [path], run, () => signFile(run, identity));
}

function getSignerName(signer: Certificate | undefined): string {
  return signer?.subject ?? "An unknown signer";
}

/** Replaces the controls in a signer's text, which could forge an output line or move the cursor. */
function replaceControls(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]+/gu, " ");
}

const LATER_CHANGES = {
  none: "none",
  permitted: "only those that it permits",
  forbidden: "forbidden",
} as const;

function formatDate(date: Date | undefined): string | undefined {
  return date?.toISOString().replace(".000", "");
}

function formatTimestamp({ date, authority, trusted, problem }: PdfTimestamp): string {
  const origin = date ? `${formatDate(date)} by ${getSignerName(authority)}, ` : "";
  return origin + (trusted ? "trusted" : `not trusted: ${problem}`);
}

function formatSignature(signature: PdfSignature, hasTrust: boolean): string[] {
  const { field, date, reason, location, timestamp, intact, laterChanges, trusted } = signature;
  const { problem, problemCode } = signature;
  const isChanged = problemCode === "forbidden-change";
  const rows = {
    Field: field,
    Date: formatDate(date),
    Timestamp: timestamp && formatTimestamp(timestamp),
    Reason: reason,
    Location: location,
    Intact: intact ? "yes" : `${problemCode === "unsupported" ? "unknown" : "no"}: ${problem}`,
    Changes: intact && LATER_CHANGES[laterChanges] + (isChanged ? `: ${problem}` : ""),
    Trusted: intact && hasTrust && (trusted ? "yes" : isChanged ? "no" : `no: ${problem}`),
  };
  return Object.entries(rows).filter(([, value]) => value)
    .map(([label, value]) => `  ${`${label}:`.padEnd(11)}${replaceControls(String(value))}`);
}

function summarizeCertificate(certificate: Certificate | undefined): object | undefined {
  const { subject, issuer, fingerprint } = certificate ?? {};
  return certificate && { subject, issuer, fingerprint };
}

function formatJson(signature: PdfSignature): string {
  const { signer, timestamp } = signature;
  return JSON.stringify({
    ...signature,
    signer: summarizeCertificate(signer),
    timestamp: timestamp && { ...timestamp, authority: summarizeCertificate(timestamp.authority) },
  });
}

/** Returns why the file does not pass, if it does not. */
function findFailure(
  signatures: readonly PdfSignature[],
  integrityOnly: boolean,
): string | undefined {
  if (signatures.length === 0) return "it has no signature";
  for (const [index, { problem, problemCode }] of signatures.entries()) {
    if (problemCode === undefined) continue;
    const verdicts = {
      "altered": "is not intact",
      "malformed": "is not intact",
      "unsupported": "cannot be checked",
      "forbidden-change": "is invalid",
      "untrusted": "is not trusted",
    };
    return `signature ${index + 1} ${verdicts[problemCode]}: ${problem}`;
  }
  if (integrityOnly || signatures.every(({ valid }) => valid)) return undefined;
  return "the signer was not checked, and anyone can sign in any name; pass --trust with the " +
    "certificate of the signer or its authority, or --integrity-only";
}

interface VerifyFlags {
  readonly trust: readonly string[];
  readonly integrityOnly: boolean;
  readonly at?: string;
  readonly json: boolean;
}

export async function runVerify(run: PdfContext<{ file: string }, VerifyFlags>): Promise<void> {
  const { args: { file: path }, options } = run;
  const hasTrust = options.trust.length > 0;
  const at = options.at === undefined ? undefined : new Date(options.at);
  if (at && !(/^\d{4}-\d\d-\d\d/.test(options.at!) && at.getTime() === at.getTime())) {
    throw new UsageError(`${JSON.stringify(options.at)} is no date; write it as 2027-03-31`);
  }
  const bundles = options.trust.map((file) => withKeyFile(file, Certificate.allFromPem));
  const trust = hasTrust ? (await Promise.all(bundles)).flat() : undefined;
  const bytes = await readPdf(path, run);
  const signatures = await withFileName(
    path,
    () =>
      unlockPdf(
        path,
        run,
        (password) => verifyPdf(bytes, { ...getLimits(options), password, trust, at }),
      ),
  );
  for (const [index, signature] of signatures.entries()) {
    const heading = `Signature ${index + 1}: ${replaceControls(getSignerName(signature.signer))}`;
    run.print(
      options.json
        ? formatJson(signature)
        : [heading, ...formatSignature(signature, hasTrust)].join("\n"),
    );
  }
  const failure = findFailure(signatures, options.integrityOnly);
  if (failure) {
    throw new Error(`${path === "-" ? "Standard input" : path}: ${replaceControls(failure)}`);
  }
  if (options.json) return;
  const changes = signatures.every(({ laterChanges }) => laterChanges === "none")
    ? "unchanged"
    : "changed only as permitted";
  const signer = hasTrust
    ? "a trusted signer signed it"
    : "it was signed; the signer was not checked";
  run.print(`${replaceControls(path)}: ${changes} since ${signer}`);
}
