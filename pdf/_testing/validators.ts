// Independent validators of standards and signatures.
import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand } from "../../_testing/process.ts";
import { findInstalledProgram } from "../../_testing/requirements.ts";

export const veraPdf = findInstalledProgram("verapdf");
export const pyHanko = findInstalledProgram("pyhanko");

/** The rules that each file breaks, by its name, for `"3u"`, `"ua1"` and the like. */
export async function findViolations(files: Record<string, Uint8Array>, profile: string) {
  const names = Object.keys(files);
  using dir = createTempDirectory(
    Object.fromEntries(names.map((name, i) => [`${i}.pdf`, files[name]])),
  );
  const args = ["--format", "text", "-v", "-f", profile, ...names.map((_, i) => `${i}.pdf`)];
  // Most of its time goes to compiling code that runs once.
  const env = { ...veraPdf.env, JAVA_OPTS: "-XX:TieredStopAtLevel=1" };
  const { stdout, stderr } = await runCommand(veraPdf.path, args, { cwd: dir.path, env });
  const verdicts = [...stdout.matchAll(/^(PASS|FAIL) .*?(\d+)\.pdf.*\n((?: .*\n)*)/gm)];
  assert.equal(verdicts.length, names.length, stdout + stderr);
  return Object.fromEntries(
    verdicts.filter(([, verdict]) => verdict === "FAIL")
      .map(([, , i, rules]) => [names[i], rules.match(/\d[\d.-]+/g)]),
  );
}

export async function assertConform(files: Record<string, Uint8Array>, ...profiles: string[]) {
  const violations = await Promise.all(profiles.map((profile) => findViolations(files, profile)));
  assert.deepEqual(violations, profiles.map(() => ({})));
}

/** pyHanko's verdict on each signature, such as `INTACT:TRUSTED,UNTOUCHED`. */
export async function validateWithPyHanko(pdf: Uint8Array, authority: string, ...more: string[]) {
  using dir = createTempDirectory({ "file.pdf": pdf, "ca.pem": authority });
  const args = "sign validate --trust ca.pem --trust-replace --no-revocation-check".split(" ");
  const { stdout, stderr } = await runCommand(pyHanko.path, [...args, ...more, "file.pdf"], {
    cwd: dir.path,
  });
  assert.notEqual(stdout, "", stderr);
  return stdout.trim().split("\n").map((line) => line.split(":").slice(2).join(":"));
}

/** What pdfsig says of each signature. It exits with 0 even for a broken one. */
export async function validateWithPoppler(pdf: Uint8Array, ...more: string[]) {
  using dir = createTempDirectory({ "file.pdf": pdf });
  const { stdout } = await runCommand("pdfsig", ["-nocert", ...more, dir.join("file.pdf")]);
  return stdout.split(/^Signature #/m).slice(1).filter((text) => !text.includes("is not signed"))
    .map((text) => ({
      intact: text.includes("Signature is Valid"),
      coversWholeFile: text.includes("- Total document signed"),
    }));
}
