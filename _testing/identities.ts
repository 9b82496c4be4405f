import assert from "node:assert/strict";
import { createTempDirectory } from "./files.ts";
import { runCommand } from "./process.ts";
import { requireProgram } from "./requirements.ts";

export const OPENSSL = requireProgram("openssl");
export const KEYTOOL = requireProgram("keytool", "default-jre-headless");

/** A folder in which to run `openssl` and `keytool`. A line is split at spaces; `more` is not. */
export function createKeyDirectory(files: Record<string, string | Uint8Array> = {}) {
  const dir = createTempDirectory(files);
  const runTool = (name: string, ...fixed: string[]) => async (line: string, ...more: string[]) => {
    const args = [...fixed, ...line.split(" "), ...more];
    const { code, stdout, stderr } = await runCommand(name, args, {
      cwd: dir.path,
      env: { LC_ALL: "C.UTF-8" },
    });
    assert.equal(code, 0, `${name} ${args.join(" ")}\n${stdout}${stderr}`);
    return stdout;
  };
  const openssl = runTool("openssl");
  return {
    ...dir,
    openssl,
    keytool: runTool("keytool", "-J-XX:TieredStopAtLevel=1"),
    bytes: (name: string) => Deno.readFileSync(dir.join(name)),
    text: (name: string) => Deno.readTextFileSync(dir.join(name)),
    write: (name: string, data: string | Uint8Array) =>
      Deno.writeFileSync(
        dir.join(name),
        typeof data === "string" ? new TextEncoder().encode(data) : data,
      ),
    /** Writes `name.key` and `name.crt`. `key` is a curve or `rsa:BITS`; `issuer` an earlier name. */
    async issue(name: string, key: string, issuer?: string, ...more: string[]) {
      const kind = key.startsWith("rsa") ? key : `ec -pkeyopt ec_paramgen_curve:${key}`;
      const by = issuer ? ` -CA ${issuer}.crt -CAkey ${issuer}.key` : "";
      const files = `-keyout ${name}.key -out ${name}.crt`;
      await openssl(
        `req -x509 -nodes -utf8 -newkey ${kind} ${files}${by} -subj /CN=${name}`,
        ...more,
      );
    },
  };
}
