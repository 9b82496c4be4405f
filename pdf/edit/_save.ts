// Serializes an opened file. All reading of its state precedes the first `await`.
import { type OptionNames, validateOptions, validateType } from "../../_internal/validation.ts";
import type { SavePdfOptions } from "../opened.ts";
import { validatePassword } from "../syntax/encryption/_encryption.ts";
import { createDict, type Dict } from "../syntax/objects/_objects.ts";
import { appendRevision, cloneStore, rewriteFile } from "../syntax/writer/_serializer.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { createSignatureError, type Guarantees } from "./_guarantees.ts";
import type { DocumentState } from "./_opened_page.ts";
import {
  type Claim,
  createXmpStream,
  formatClaim,
  isLegacyProfile,
  readXmp,
  restrictInfoClaims,
  restrictXmpClaims,
} from "./conformance/_conformance.ts";
import { PdfEditError } from "./edit_error.ts";

const ACTION = "save PDF";
const SAVE_OPTIONS: OptionNames<SavePdfOptions> = {
  password: true,
  invalidateSignatures: true,
  dropConformance: true,
};

/** Files before version 2.0 declare that they use AES-256. */
function declareAes256(store: Store): void {
  if (store.version >= "2.0" || store.catalog.has("Extensions")) return;
  const extension = createDict({ BaseVersion: "1.7", ExtensionLevel: 8 });
  store.catalog.set("Extensions", createDict({ ADBE: extension }));
}

/** Runs `serialize`, and then undoes its changes to the entries of `dicts`. */
function withRollback<T>(dicts: readonly Dict[], serialize: () => T): T {
  const backups = dicts.map((dict) => new Map(dict));
  try {
    return serialize();
  } finally {
    for (const [index, dict] of dicts.entries()) {
      dict.clear();
      for (const [key, value] of backups[index]!) dict.set(key, value);
    }
  }
}

/** Returns the claims that still hold. It throws if one does not, unless `dropConformance`. */
function resolveClaims(
  guarantees: Guarantees,
  addsEncryption: boolean,
  dropConformance: boolean,
): readonly Claim[] {
  const violations = guarantees.listViolations(addsEncryption);
  if (violations.length > 0 && !dropConformance) {
    const { claim, requirement, hint } = violations[0]!;
    throw new PdfEditError(
      "ERR_VIOLATES_CONFORMANCE",
      "dropConformance",
      `Cannot ${ACTION}: a ${formatClaim(claim)} file ${requirement}; ${hint}, or pass ` +
        "`dropConformance` to remove the claim",
    );
  }
  return guarantees.claims.filter((claim) => violations.every((item) => item.claim !== claim));
}

function restrictClaims(store: Store, claims: readonly Claim[]): void {
  const xmp = readXmp(store);
  if (xmp) {
    store.catalog.set("Metadata", store.add(createXmpStream(restrictXmpClaims(xmp, claims))));
  }
  const info = store.dict(store.trailer.get("Info"));
  if (info) store.trailer.set("Info", store.add(restrictInfoClaims(info, claims)));
}

export async function save(
  { store, guarantees }: DocumentState,
  options: SavePdfOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  validateOptions(ACTION, options, SAVE_OPTIONS);
  const { password, invalidateSignatures = false, dropConformance = false } = options;
  validateType(ACTION, "invalidateSignatures", invalidateSignatures, "boolean");
  validateType(ACTION, "dropConformance", dropConformance, "boolean");
  const newPassword = password === undefined || password === null
    ? undefined
    : validatePassword(password);
  const { encryption } = guarantees;
  const changesEncryption = newPassword !== undefined || (password === null && !!encryption);
  const isSigned = guarantees.signatures.length > 0;
  const requiresAppend = isSigned || guarantees.usageRights !== undefined;
  if (requiresAppend && changesEncryption && !invalidateSignatures) {
    throw createSignatureError(ACTION, "a signature forbids a change to the encryption");
  }
  const claims = resolveClaims(
    guarantees,
    newPassword !== undefined && !encryption,
    dropConformance,
  );

  const output = withRollback([store.catalog, store.trailer], () => {
    if (claims.length < guarantees.claims.length) restrictClaims(store, claims);
    if (requiresAppend && !changesEncryption) {
      const bytes = appendRevision(store);
      if (isSigned && invalidateSignatures) return bytes;
      const conflict = guarantees.findSignatureConflict(bytes);
      if (conflict === undefined) return bytes;
      if (!invalidateSignatures) throw createSignatureError(ACTION, conflict);
    }
    // Acrobat Reader warns about usage rights that are no longer valid.
    store.catalog.delete("Perms");
    if (newPassword !== undefined) return cloneStore(store);
    const security = password === null ? undefined : encryption;
    if (security?.streams === "AESV3" && store.fileBytes.length === 0) declareAes256(store);
    return rewriteFile(store, security, claims.some(isLegacyProfile));
  });
  if (output instanceof Uint8Array) return output;

  const { createSecurityHandler } = await import("../syntax/encryption/_security_handler.ts");
  declareAes256(output);
  return rewriteFile(output, createSecurityHandler(newPassword!, encryption?.permissions));
}
