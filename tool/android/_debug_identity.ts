// The identity of debug builds. It lives where Android's SDK keeps its own, so that both sign alike.
import { existsSync } from "node:fs";
import { link, mkdir, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { createIdentity, type Identity, loadIdentity } from "@plinth/std/crypto";
import { errorCode } from "../../_internal/runtime/files.ts";
import { getVariable } from "../../_internal/runtime/host.ts";
import { withKeyFile } from "../shared/_key_files.ts";

const ACCESS = { alias: "androiddebugkey", passphrase: "android" };

/** Of two builds that start at once, one creates the file atomically, and both then read that one. */
async function createKeystore(path: string): Promise<boolean> {
  using identity = await createIdentity({ name: "Android Debug", algorithm: "RSA-2048" });
  const temporary = `${path}.${crypto.randomUUID()}.tmp`;
  try {
    await writeFile(temporary, await identity.toPkcs12(ACCESS), { mode: 0o600, flush: true });
    await link(temporary, path);
    return true;
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
    return false;
  } finally {
    await rm(temporary, { force: true });
  }
}

export async function loadDebugIdentity(report: (line: string) => void): Promise<Identity> {
  const directory = getVariable("ANDROID_USER_HOME") ||
    join(getVariable("ANDROID_SDK_HOME") || homedir(), ".android");
  const path = join(directory, "debug.keystore");
  if (!existsSync(path)) {
    await mkdir(directory, { recursive: true });
    if (await createKeystore(path)) report(`Made the debug identity ${path}`);
  }
  return await withKeyFile(path, (bytes) => loadIdentity(bytes, ACCESS));
}
