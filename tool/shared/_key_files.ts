// The keys that `plinth sign` and `plinth verify` take, behind one interface for long files.
import type { Ask } from "@plinth/std/cli";
import {
  Certificate,
  type HashName,
  KeyError,
  loadIdentity,
  type LoadIdentityOptions,
  PrivateKey,
  PublicKey,
} from "@plinth/std/crypto";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { askUntilOpen } from "./_passphrases.ts";
import { readSmallFile } from "./_signed_files.ts";
import { describeFileError } from "../../_internal/files/read_file.ts";
import { isInterruption } from "./_errors.ts";

type Parts = AsyncIterable<Uint8Array>;
type Options = { hash?: HashName; signal: AbortSignal };

export interface FileSigner extends Disposable {
  signStream(parts: Parts, options: Options): Promise<Uint8Array>;
}

export interface FileVerifier {
  verifyStream(parts: Parts, signature: Uint8Array, options: Options): Promise<boolean>;
}

/** Returns what a command's user can do, where the library's hint names a call or an option. */
function getCommandHint({ reason, option, content }: KeyError): string | undefined {
  if (content === "keystore") return "pass its certificate";
  if (content === "rsa-key") return "RSA signs from a keystore, and verifies by a certificate";
  if (option === "alias") return "use --alias";
  if (option === "keyPassphrase") return "set the key's own in PLINTH_KEY_PASSPHRASE";
  return reason === "passphrase-needed" ? "pass its passphrase in PLINTH_PASSPHRASE" : undefined;
}

/** Calls `read` with the bytes of the file at `path`, and then zeroes them. */
export async function withKeyFile<T>(
  path: string,
  read: (bytes: Uint8Array) => T | Promise<T>,
): Promise<T> {
  const bytes = await readSmallFile(path, "key");
  try {
    return await read(bytes);
  } catch (cause) {
    if (isInterruption(cause)) throw cause;
    const hint = cause instanceof KeyError && getCommandHint(cause);
    const message = hint
      ? `Cannot read the key: ${cause.detail}; ${hint}`
      : describeFileError(cause);
    throw new Error(`${path}: ${message}`, { cause });
  } finally {
    bytes.fill(0);
  }
}

/** Returns which passphrase `error` finds missing or wrong: the file's, or that of a key inside it. */
function getPassphraseOption(error: unknown): "passphrase" | "keyPassphrase" | undefined {
  if (!(error instanceof KeyError && error.reason.includes("passphrase"))) return undefined;
  return error.option === "keyPassphrase" ? "keyPassphrase" : "passphrase";
}

/** Opens the key of the file at `path`, and asks for each passphrase that it needs and lacks. */
export async function unlockKey<T>(
  path: string,
  { alias, passphrase, keyPassphrase }: LoadIdentityOptions,
  ask: Ask,
  open: (options: LoadIdentityOptions) => Promise<T>,
): Promise<T> {
  let options = { alias, passphrase, keyPassphrase };
  let opening = open(options);
  while (true) {
    try {
      return await opening;
    } catch (error) {
      const option = getPassphraseOption(error);
      if (!option || options[option] !== undefined || !ask.available) throw error;
      const question = `Passphrase of ${option === "passphrase" ? "" : "the key in "}${path}:`;
      opening = askUntilOpen(
        ask,
        question,
        (answer) => open(options = { ...options, [option]: answer }),
        (error) => getPassphraseOption(error) === option,
      );
    }
  }
}

/** Web Crypto's RSA needs the whole message at once, so files go through `node:crypto`. */
async function digestParts<T extends { update(part: Uint8Array): unknown }>(
  create: (hash: string) => T,
  parts: Parts,
  { hash = "SHA-256", signal }: Options,
): Promise<T> {
  const digester = create(hash.replace("SHA-", "sha"));
  for await (const part of parts) {
    signal.throwIfAborted();
    digester.update(part);
  }
  return digester;
}

async function createSigner(bytes: Uint8Array, options: LoadIdentityOptions): Promise<FileSigner> {
  try {
    return PrivateKey.fromPem(bytes, { passphrase: options.passphrase });
  } catch (error) {
    if (!(error instanceof KeyError && error.content === "keystore")) throw error;
  }
  using identity = await loadIdentity(bytes, options);
  const pem = await identity.toPem();
  if (!identity.algorithm.startsWith("RSA")) return PrivateKey.fromPem(pem);
  const { createPrivateKey, createSign } = getBuiltin("crypto");
  const key = createPrivateKey(pem.slice(0, pem.indexOf("-----BEGIN CERTIFICATE")));
  return {
    signStream: async (parts, options) => (await digestParts(createSign, parts, options)).sign(key),
    [Symbol.dispose](): void {},
  };
}

export function loadSigner(
  path: string,
  input: LoadIdentityOptions,
  ask: Ask,
): Promise<FileSigner> {
  return withKeyFile(
    path,
    (bytes) => unlockKey(path, input, ask, (options) => createSigner(bytes, options)),
  );
}

export function loadVerifier(path: string): Promise<FileVerifier> {
  return withKeyFile<FileVerifier>(path, (bytes) => {
    try {
      return PublicKey.fromPem(bytes);
    } catch (error) {
      if (!(error instanceof KeyError && error.content === "rsa-key")) throw error;
    }
    const { createVerify } = getBuiltin("crypto");
    const publicKey = Certificate.fromPem(bytes).publicKey.toPem();
    return {
      verifyStream: async (parts, signature, options) =>
        (await digestParts(createVerify, parts, options)).verify(publicKey, signature),
    };
  });
}
