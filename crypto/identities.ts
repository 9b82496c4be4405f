// The way in to `keystores/`, which loads on first use.
import { createSnapshot } from "../_internal/snapshot.ts";
import { asBytes } from "./_bytes.ts";
import type { CreateIdentityOptions, Identity, LoadIdentityOptions } from "./identity.ts";
import type { Bytes } from "./options.ts";

/**
 * Opens a key with its certificates: a PKCS#12 or JKS keystore, PEM in any order, or a list of
 * files that hold them between them. A file that will not do is a `KeyError`.
 *
 * @param source The contents of one file, or of several.
 * @returns An identity that the caller closes.
 */
export async function loadIdentity(
  source: string | Bytes | readonly (string | Bytes)[],
  options: LoadIdentityOptions = {},
): Promise<Identity> {
  const sourceCopy = createSnapshot(source);
  const optionsCopy = createSnapshot(options);
  // Only copies are wiped: `createSnapshot` shares some values with the caller.
  const copies = [sourceCopy, Object.values(optionsCopy ?? {})].flat();
  const secrets = new Set(copies).difference(
    new Set([source, Object.values(options ?? {})].flat()),
  );
  try {
    return await (await import("./keystores/_load.ts")).load(sourceCopy, optionsCopy);
  } finally {
    for (const secret of secrets) asBytes(secret)?.fill(0);
  }
}

/**
 * Makes a key, and a certificate for it that it signs itself.
 *
 * ```ts
 * import { createIdentity } from "@plinth/std/crypto";
 * import assert from "node:assert/strict";
 *
 * using identity = await createIdentity({ name: "Tea Ltd" });
 * assert.ok(await identity.certificate.verify("hello", await identity.sign("hello")));
 * ```
 *
 * @param options The certificate's subject, and the type of key.
 * @returns An identity that the caller closes.
 */
export async function createIdentity(options: CreateIdentityOptions): Promise<Identity> {
  const optionsCopy = createSnapshot(options);
  return (await import("./keystores/_self_signed.ts")).create(optionsCopy);
}
