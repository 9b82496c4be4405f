// Validates a package with Android's tools, and with the device rules that they do not check.
import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand, runForOutput } from "../../_testing/process.ts";
import { PYTHON, requireProgram, requireSystemFile } from "../../_testing/requirements.ts";

export const FRAMEWORK = "/usr/share/android-framework-res/framework-res.apk";
export const VALIDATOR_REQUIREMENTS = [
  requireProgram("aapt2", "aapt"),
  requireProgram("apksigner"),
  requireProgram("zipalign"),
  requireProgram("dexdump"),
  requireProgram("openssl"),
  requireProgram("jarsigner", "default-jdk-headless"),
  requireSystemFile(FRAMEWORK, "android-framework-res"),
  requireSystemFile(PYTHON, "python3"),
];
export const QUICK_JAVA = { JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC" };

const python = (source: string, ...args: string[]) =>
  runForOutput(PYTHON, ["-c", `import re, sys, zipfile\n${source}`, ...args]);

/** A zip's files, as Python reads them. */
export async function unzip(bytes: Uint8Array): Promise<Map<string, Uint8Array>> {
  using dir = createTempDirectory({ zip: bytes });
  const json = await python(
    `import base64, json
z = zipfile.ZipFile(sys.argv[1])
print(json.dumps([[n, base64.b64encode(z.read(n)).decode()] for n in z.namelist()]))`,
    dir.join("zip"),
  );
  return new Map(JSON.parse(json).map(([name, data]) => [name, Uint8Array.fromBase64(data)]));
}

/** A bundle's module as an APK, by aapt2. */
export async function convertBundle(aab: string): Promise<string> {
  await python(
    `z = zipfile.ZipFile(sys.argv[1]); z.getinfo("BundleConfig.pb")
with zipfile.ZipFile(sys.argv[1] + ".zip", "w") as out:
  for n in z.namelist():
    if n.startswith("base/"): out.writestr(re.sub("^base/(manifest/|dex/|root/)?", "", n), z.read(n))`,
    aab,
  );
  await runForOutput("aapt2", [
    "convert",
    "--output-format",
    "binary",
    "-o",
    `${aab}.apk`,
    `${aab}.zip`,
  ]);
  return `${aab}.apk`;
}

const dumpXmlTree = (apk: string, file = "AndroidManifest.xml") =>
  runForOutput("aapt2", ["dump", "xmltree", "--file", file, apk]);

/** The manifest, the adaptive icon and the table, without what differs between equal packages. */
export async function dumpResources(apk: string): Promise<string> {
  const parts = await Promise.all([
    dumpXmlTree(apk),
    dumpXmlTree(apk, "res/mipmap-anydpi-v26/icon.xml"),
    runForOutput("aapt2", ["dump", "resources", apk]),
  ]);
  return parts.join("").replace(/ \(line=\d+\)| \(Raw: .*\)$|(?<=dpi)-v4/gm, "")
    .replace(/^.*(compileSdkVersion|platformBuildVersion).*\n/gm, "");
}

let frameworkIds: Promise<Map<string, string>> | undefined;

async function readFrameworkIds() {
  const dump = await runForOutput("aapt2", ["dump", "resources", "--no-values", FRAMEWORK]);
  const ids = [...dump.matchAll(/(0x0101\w+) attr\/(\w+)/g)].map(([, id, name]) => [name, id]);
  // Debian's framework is API 29.
  return new Map([...ids, ["enableOnBackInvokedCallback", "0x0101066c"]]);
}

/**
 * ART rejects an opcode of the wrong kind for its type. dexdump does not check it, and enjarify
 * erases it.
 */
export function checkOpcodeKinds(listing: string) {
  const kind = (type: string) =>
    /^[L[]/.test(type) ? "-object" : { J: "-wide", D: "-wide", V: "-void" }[type] ?? "";
  const narrow = { Z: "-boolean", B: "-byte", C: "-char", S: "-short" };
  let returned = "";
  let result = "";
  let count = 0;
  for (const line of listing.split("\n")) {
    returned = /\|\[\w+\] \S+\)(\S+)$/.exec(line)?.[1] ?? returned;
    const [, opcode, operands] = /\|\w{4}: (\S+)(.*)/.exec(line) ?? [];
    if (!opcode) continue;
    count++;
    const type = /[:)]([^\s:)]+) \/\//.exec(operands)?.[1];
    if (opcode.startsWith("return")) assert.equal(opcode, `return${kind(returned)}`, line);
    if (opcode.startsWith("move-result")) assert.equal(opcode, `move-result${kind(result)}`, line);
    if (/^[is](get|put)/.test(opcode)) {
      assert.equal(opcode.slice(4), narrow[type] ?? kind(type), line);
    }
    result = opcode.startsWith("invoke") ? type : "V";
  }
  assert.ok(count > 100, "the listing has code");
}

/** Each throws if the file is invalid. Those of `CONTENT` take an APK, or a converted bundle. */
export const CONTAINER = {
  async zip(path: string) {
    await python(
      `z = zipfile.ZipFile(sys.argv[1]); names = z.namelist()
assert not z.testzip(), "bad checksum"
assert len(set(names)) == len(names), "duplicate name"
assert not any(n.endswith("/") for n in names), "directory entry"
assert not any(i.compress_type for i in z.infolist() if re.match(r"resources.arsc|lib/", i.filename)), "compressed"`,
      path,
    );
  },
  async alignment(path: string) {
    const report = await runForOutput("zipalign", ["-c", "-v", "4", path]);
    for (const [, offset] of report.matchAll(/(\d+) lib\//g)) assert.equal(offset % 16384, 0);
  },
  async apkSignature(path: string) {
    const args = ["verify", "-v", "--print-certs", path];
    const report = await runForOutput("apksigner", args, { env: QUICK_JAVA });
    assert.match(report, /v2 scheme.*: true\n.*v3 scheme.*: true/);
    return report;
  },
  async jarSignature(path: string) {
    const args = ["-J-Duser.language=en", "-verify", path];
    const { stdout } = await runCommand("jarsigner", args, { env: QUICK_JAVA });
    assert.match(stdout, /^jar verified/m);
    assert.doesNotMatch(stdout, /unsigned entries/);
  },
};

export const CONTENT = {
  /** The older aapt is the stricter one. */
  async badging(apk: string) {
    await runForOutput("aapt2", ["dump", "badging", apk]);
    const report = await runForOutput("aapt", ["dump", "badging", apk]);
    assert.match(report, /^package: name='[A-Za-z]\w*(\.[A-Za-z]\w*)+' versionCode='[1-9]/);
    assert.match(report, /^application: label='.+' icon='res\/.+'/m);
  },
  async attributes(apk: string) {
    frameworkIds ??= readFrameworkIds();
    const known = await frameworkIds;
    for (const element of (await dumpXmlTree(apk)).split(/^ *E: /m)) {
      const attributes = [...element.matchAll(/android:(\w+)\((0x\w+)\)=/g)];
      for (const [, name, id] of attributes) assert.equal(id, known.get(name), name);
      const ids = attributes.map(([, , id]) => id);
      assert.deepEqual(ids, [...new Set(ids)].sort(), "ids rise");
      if (element.startsWith("activity")) assert.match(element, /exported/);
    }
  },
  async resources(apk: string) {
    const files = await unzip(Deno.readFileSync(apk));
    const listed = (await runForOutput("aapt2", ["dump", "resources", apk])).match(/res\/\S+/g);
    assert.deepEqual(listed.sort(), [...files.keys()].filter((item) => /^res\//.test(item)).sort());
  },
  async code(apk: string) {
    const listing = await runForOutput("dexdump", ["-d", apk]);
    const badging = await runForOutput("aapt2", ["dump", "badging", apk]);
    const activity = /launchable-activity: name='(.*?)'/.exec(badging)[1].replaceAll(".", "/");
    assert.ok(
      listing.includes(`Class descriptor  : 'L${activity};'`),
      "the launcher is in the dex",
    );
    checkOpcodeKinds(listing);
  },
};

/**
 * Runs every validator. Returns the APK, or the bundle converted to one, and apksigner's report.
 */
export async function validatePackage(path: string) {
  const isBundle = path.endsWith(".aab");
  const apk = isBundle ? await convertBundle(path) : path;
  const [signers] = await Promise.all([
    isBundle ? CONTAINER.jarSignature(path) : CONTAINER.apkSignature(path),
    CONTAINER.zip(path),
    isBundle || CONTAINER.alignment(path),
    ...Object.values(CONTENT).map((check) => check(apk)),
  ]);
  return { apk, signers };
}
