// What a file guarantees: its encryption, conformance claims, tags and signatures. Every edit and
// every save consults this class.
import { formatValue } from "../../_internal/format_value.ts";
import { listFields } from "../read/_fields.ts";
import type { PageNode } from "../read/_page_tree.ts";
import { isPermitted } from "../read/revisions/_change.ts";
import { compareRevisions } from "../read/revisions/_revisions.ts";
import {
  listSignatures,
  PERMISSION_LEVELS,
  readPermissions,
  type SignatureField,
} from "../read/revisions/_signature_fields.ts";
import { isGranted, readUsageRights, type UsageRights } from "../read/revisions/_usage_rights.ts";
import { openRevision } from "../syntax/reader/_open_store.ts";
import type { SecurityHandler } from "../syntax/encryption/_security_handler.ts";
import type { Store } from "../syntax/reader/_store.ts";
import type { ObjectPool } from "./_object_copier.ts";
import { type Claim, findClaim, readClaims } from "./conformance/_conformance.ts";
import { DrawingRules, type Violation } from "./conformance/_drawing_rules.ts";
import { PdfEditError } from "./edit_error.ts";

export function createSignatureError(action: string, cause: string): PdfEditError {
  return new PdfEditError(
    "ERR_INVALIDATES_SIGNATURE",
    "invalidateSignatures",
    `Cannot ${action}: ${cause}; pass \`invalidateSignatures\` to proceed and invalidate it`,
  );
}

export class Guarantees {
  readonly #store: Store;
  #claims: readonly Claim[] | undefined;
  #drawingRules: DrawingRules | undefined;
  readonly #inheritedViolations: Violation[] = [];
  #signatures: readonly SignatureField[] | undefined;

  constructor(readonly pool: ObjectPool, readonly pageNodes: readonly PageNode[]) {
    this.#store = pool.store;
  }

  /** The key, algorithms and permission flags, if the file is encrypted. */
  get encryption(): SecurityHandler | undefined {
    return this.#store.security;
  }

  get claims(): readonly Claim[] {
    return this.#claims ??= readClaims(this.#store);
  }

  get isTagged(): boolean {
    return this.#store.dict(this.#store.catalog.get("StructTreeRoot")) !== undefined;
  }

  /** The signatures and document time stamps that the file had when this was first read. */
  get signatures(): readonly SignatureField[] {
    return this.#signatures ??= listSignatures(this.#store, listFields(this.#store, this.pageNodes))
      .filter(({ dict }) => dict.has("ByteRange"));
  }

  /** The rights that the file grants in Acrobat Reader. A signature protects them. */
  get usageRights(): UsageRights | undefined {
    return readUsageRights(this.#store);
  }

  get drawingRules(): DrawingRules {
    return this.#drawingRules ??= new DrawingRules(this.pool, this.claims);
  }

  /** Returns the claims that the edits so far violate, and encrypting too if `addsEncryption`. */
  listViolations(addsEncryption: boolean): Violation[] {
    const violations = [...this.#inheritedViolations, ...this.drawingRules.listViolations()];
    for (const standard of addsEncryption ? ["PDF/A", "PDF/X"] as const : []) {
      const claim = findClaim(this.claims, standard);
      if (!claim) continue;
      violations.push({ claim, requirement: "must not be encrypted", hint: "omit the password" });
    }
    return violations;
  }

  /** Adopts the violations of `source`, whose pages this file has. */
  inheritViolations(source: Guarantees): void {
    for (const violation of this.claims.length > 0 ? source.listViolations(false) : []) {
      const claim = findClaim(this.claims, violation.claim.standard);
      if (claim) this.#inheritedViolations.push({ ...violation, claim });
    }
  }

  /** Returns why a signature forbids a change in `updated`, the file with an incremental update. */
  findSignatureConflict(updated: Uint8Array): string | undefined {
    const store = this.#store;
    const { usageRights } = this;
    // A signature without a valid byte range is already invalid.
    const signatures = this.signatures.filter(({ range }) => range !== undefined);
    if ((signatures.length === 0 && !usageRights) || updated.length === store.fileBytes.length) {
      return;
    }
    const changes = compareRevisions(
      openRevision(store, store.fileBytes),
      openRevision(store, updated),
    );
    let allowsAnnotations = false;
    for (const signature of signatures) {
      const permissions = readPermissions(store, signature);
      allowsAnnotations ||= permissions.level === PERMISSION_LEVELS.annotations;
      const forbidden = changes.find((change) =>
        !isPermitted(change, permissions, allowsAnnotations)
      );
      if (!forbidden) continue;
      return `the signature ${formatValue(signature.name)} forbids ${forbidden.description}`;
    }
    const denied = usageRights && changes.find((change) => !isGranted(change, usageRights));
    return denied && `the usage rights signature forbids ${denied.description}`;
  }
}
