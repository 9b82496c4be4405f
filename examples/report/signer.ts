import { createIdentity, type Identity, KeyError, loadIdentity } from "@plinth/std/crypto";
import type { Settings } from "./settings.ts";

function needsPassphrase(error: unknown): boolean {
  return error instanceof KeyError && error.reason === "passphrase-needed";
}

/** Returns the keystore's identity, or else a new one whose key lasts for this run. */
export async function loadSigner({ keystore, alias }: Settings): Promise<Identity> {
  if (keystore === undefined) return await createIdentity({ name: "Search report" });
  try {
    const bytes = await Deno.readFile(keystore);
    // The variable is read only if it is needed, since that takes a permission.
    return await loadIdentity(bytes, { alias }).catch((error) => {
      if (!needsPassphrase(error)) throw error;
      return loadIdentity(bytes, { alias, passphrase: Deno.env.get("PLINTH_PASSPHRASE") });
    });
  } catch (cause) {
    const isMissing = cause instanceof Deno.errors.NotFound;
    const reason = isMissing ? "it does not exist" : (cause as Error).message;
    const hint = needsPassphrase(cause) ? " in PLINTH_PASSPHRASE" : "";
    throw new Error(`${keystore}: ${reason}${hint}`, { cause });
  }
}
