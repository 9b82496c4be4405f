// Writes the keys and keystores of `plinth keygen`.
import { type Ask, UsageError } from "@plinth/std/cli";
import {
  createIdentity,
  type CreateIdentityOptions,
  type CurveOptions,
  generateKey,
} from "@plinth/std/crypto";
import { errorCode, getFileSystem } from "../../_internal/runtime/files.ts";
import { askNewPassphrase } from "../shared/_passphrases.ts";
import { formatError } from "../shared/_errors.ts";

export interface KeyRequest extends CurveOptions, Omit<CreateIdentityOptions, "name"> {
  out: string;
  certificate?: string;
  alias?: string;
  encrypt?: boolean;
  passphrase?: string;
}

const SECRET_MODE = 0o600;
const PUBLIC_MODE = 0o644;

const CERTIFIED_CURVES = new Map<string, "P-256" | "P-384">([
  ["P-256", "P-256"],
  ["prime256v1", "P-256"],
  ["secp256r1", "P-256"],
  ["P-384", "P-384"],
  ["secp384r1", "P-384"],
]);

/** Creates every file or none, and replaces nothing. */
async function createFiles(
  ...files: [path: string, data: string | Uint8Array, mode: number][]
): Promise<void> {
  const created: string[] = [];
  for (const [path, data, mode] of files) {
    try {
      await using file = await getFileSystem().open(path, { createNew: true, mode });
      created.push(path);
      await file.write(typeof data === "string" ? new TextEncoder().encode(data) : data);
      await file.sync();
    } catch (cause) {
      await Promise.all(created.map((path) => getFileSystem().remove(path)));
      const code = errorCode(cause);
      const reason = code === "EEXIST"
        ? "it exists; choose another --out"
        : code === "ENOENT"
        ? "its directory does not exist"
        : formatError(cause);
      throw new Error(`Cannot write ${path}: ${reason}`, { cause });
    }
  }
}

async function resolvePassphrase(
  { out, encrypt, passphrase }: KeyRequest,
  ask: Ask,
): Promise<string> {
  return passphrase || (encrypt ? await askNewPassphrase(ask, `New passphrase for ${out}:`) : "");
}

async function writePair(request: KeyRequest, ask: Ask): Promise<string[]> {
  const { out, algorithm = "P-256", encrypt } = request;
  const unusedFlag = (["days", "alias"] as const).find((name) => request[name] !== undefined);
  if (unusedFlag) throw new UsageError(`--${unusedFlag} needs --certificate`);
  if (algorithm !== "P-256" && algorithm !== "P-384") {
    throw new UsageError(`--algorithm ${algorithm} needs --certificate`);
  }
  const passphrase = await resolvePassphrase(request, ask);
  using key = generateKey({ curve: request.curve ?? algorithm });
  // The variable alone does not encrypt: scripts set it for other keys, and expect a plain one.
  const pem = key.toPem({ passphrase: encrypt ? passphrase : undefined });
  await createFiles([out, pem, SECRET_MODE], [`${out}.pub`, key.publicKey.toPem(), PUBLIC_MODE]);
  return [
    `Wrote the ${key.curve} key ${out}, and its public key ${out}.pub`,
    ...passphrase && !encrypt ? ["The key is not encrypted: that takes --encrypt too"] : [],
  ];
}

async function writeKeystore(name: string, request: KeyRequest, ask: Ask): Promise<string[]> {
  const { out, curve = "P-256", days, alias } = request;
  const algorithm = request.algorithm ?? CERTIFIED_CURVES.get(curve);
  if (!algorithm) {
    throw new UsageError(`--certificate takes the curve P-256 or P-384, not ${curve}`);
  }
  using identity = await createIdentity({ name, algorithm, days });
  const passphrase = await resolvePassphrase(request, ask);
  const { certificate } = identity;
  const keystore = await identity.toPkcs12({ passphrase, alias });
  await createFiles([out, keystore, SECRET_MODE], [`${out}.crt`, certificate.toPem(), PUBLIC_MODE]);
  return [
    `Wrote the ${algorithm} keystore ${out}, and its certificate ${out}.crt`,
    `${certificate.subject}, valid until ${certificate.notAfter.toISOString().slice(0, 10)}`,
    `SHA-256 fingerprint: ${certificate.fingerprint}`,
    ...passphrase ? [] : ["Its passphrase is empty: PLINTH_PASSPHRASE would set one"],
  ];
}

/** Writes the files, and returns the status lines. */
export function writeKey(request: KeyRequest, ask: Ask): Promise<string[]> {
  if (request.encrypt && !request.passphrase && !ask.available) {
    throw new UsageError("--encrypt needs a passphrase in PLINTH_PASSPHRASE");
  }
  const { certificate } = request;
  return certificate === undefined
    ? writePair(request, ask)
    : writeKeystore(certificate, request, ask);
}
