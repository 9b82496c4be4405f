import assert from "node:assert/strict";
import { concatBytes } from "../_internal/bytes.ts";
import { createIdentity } from "../crypto/mod.ts";
import { createTempDirectory } from "../_testing/files.ts";
import { createKeyDirectory } from "../_testing/identities.ts";
import { runForOutput, runScript } from "../_testing/process.ts";
import { testWith } from "../_testing/requirements.ts";
import { ELF, identity, tea } from "./_testing/apps.ts";
import {
  checkOpcodeKinds,
  CONTAINER,
  CONTENT,
  dumpResources,
  FRAMEWORK,
  unzip,
  validatePackage,
  VALIDATOR_REQUIREMENTS,
} from "./_testing/validators.ts";
import { checkForPlay, packageApp } from "./mod.ts";
import { encodeUtf8 } from "./package/_bytes.ts";
import { encodeBinaryXml } from "./package/_binary_xml.ts";
import { readLauncher } from "./package/_manifest_reader.ts";
import { createManifest } from "./package/_manifest.ts";
import { resolveSettings } from "./package/_settings.ts";
import { assertZipCapacity, createZip, encodeEndRecord } from "./package/_zip.ts";

const rsa = await createIdentity({ name: "Tea Ltd", algorithm: "RSA-2048" });
const NAME = `@string/x "Tée" <b>&amp; 🍵 \\n %s`;

for (const signer of [identity, rsa]) {
  testWith(
    VALIDATOR_REQUIREMENTS,
    `every validator accepts an APK and an AAB signed by ${signer.algorithm}`,
    async () => {
      const noise = Uint8Array.from({ length: 2_500_000 }, (_, i) => Math.imul(i, i) >> 9);
      const names = ["index.html", ".well-known/a", "_next/b.js", `${"茶".repeat(40)}/é x.txt`];
      const files = new Map([...names.map((name) => [name, encodeUtf8(name)]), ["big.mp4", noise]]);
      files.set("empty", new Uint8Array());
      const dex = (await unzip(await packageApp(tea()))).get("classes.dex");
      const overrides = new Map([
        ["lib/arm64-v8a/libtea.so", ELF],
        ["classes2.dex", dex],
        ["assets/www/_next/b.js", encodeUtf8("laid over")],
        ["NOTICE", encodeUtf8("notice")],
      ]);
      const options = tea({
        identity: signer,
        files,
        overrides,
        name: NAME,
        version: "@2 ü",
        versionCode: 7,
      });
      const [apk, aab] = await Promise.all(
        ["apk", "aab"].map((format) => packageApp({ ...options, format })),
      );
      using dir = createKeyDirectory({
        "a.apk": apk,
        "a.aab": aab,
        "cert.pem": signer.certificate.toPem(),
      });
      const reports = await Promise.all([
        validatePackage(dir.join("a.apk")),
        validatePackage(dir.join("a.aab")),
      ]);

      const dump = await dumpResources(reports[0].apk);
      assert.equal(await dumpResources(reports[1].apk), dump);
      assert.ok(dump.includes(`() "${NAME}"`) && dump.includes('="@2 ü"'), dump);
      const fingerprint = signer.certificate.fingerprint.replaceAll(":", "").toLowerCase();
      assert.ok(reports[0].signers.includes(fingerprint));
      await dir.openssl("verify -check_ss_sig -CAfile cert.pem cert.pem");
      for (const bytes of [apk, aab]) {
        const contents = new Map(
          [...await unzip(bytes)].map(([k, v]) => [k.replace(/^base\/(dex\/|root\/)?/, ""), v]),
        );
        const expected = new Map([
          ...[...files].map(([k, v]) => [`assets/www/${k}`, v]),
          ...overrides,
        ]);
        for (const [path, content] of expected) assert.deepEqual(contents.get(path), content, path);
      }
      assert.ok((await unzip(aab)).has("base/native.pb"));

      const reversed = new Map([...files].reverse());
      assert.deepEqual(await packageApp({ ...options, files: reversed }), apk);
      assert.deepEqual(await packageApp({ ...options, files: reversed, format: "aab" }), aab);
    },
  );
}

testWith(
  VALIDATOR_REQUIREMENTS,
  "the manifest and the table are those that aapt2 links from their source",
  async () => {
    const ours = await packageApp(tea({
      version: "2.10.3",
      background: "#1e293b",
      orientation: "portrait",
      permissions: ["android.permission.VIBRATE"],
      links: ["https://tea.example:8443/t%C3%A9"],
      debug: true,
      identity: await createIdentity({ name: "Tea", algorithm: "P-384" }),
    }));
    const xmlns = 'xmlns:android="http://schemas.android.com/apk/res/android"';
    const theme = (
      parent,
    ) => `<style name="App" parent="@android:style/Theme.DeviceDefault${parent}.NoActionBar">
      <item name="android:windowBackground">@color/window</item></style>`;
    using dir = createTempDirectory({
      ...Object.fromEntries([...await unzip(ours)].filter(([path]) => path.endsWith(".png"))),
      "ours.apk": ours,
      "res/values/all.xml": `<resources><color name="background">#1e293b</color>
      <color name="window">#1e293b</color>      <string name="name">Tea</string>${
        theme(".Light")
      }</resources>`,
      "res/values-night/all.xml": `<resources><color name="window">#1e293b</color>${
        theme("")
      }</resources>`,
      "res/mipmap-anydpi-v26/icon.xml": `<adaptive-icon ${xmlns}>
      <background android:drawable="@color/background"/>
      <foreground android:drawable="@mipmap/icon_foreground"/></adaptive-icon>`,
      "manifest.xml":
        `<manifest ${xmlns} package="dev.plinth.tea" :versionCode="2010003" :versionName="2.10.3">
      <uses-sdk :minSdkVersion="24" :targetSdkVersion="36"/>
      <uses-permission :name="android.permission.INTERNET"/>
      <uses-permission :name="android.permission.ACCESS_NETWORK_STATE"/>
      <uses-permission :name="android.permission.VIBRATE"/>
      <application :theme="@style/App" :label="@string/name" :icon="@mipmap/icon" :debuggable="true"
        :supportsRtl="true" :extractNativeLibs="false">
      <activity :name="dev.plinth.shell.MainActivity" :exported="true" :launchMode="singleTask"
        :screenOrientation="userPortrait" :windowSoftInputMode="adjustResize"
        :configChanges="mcc|mnc|locale|touchscreen|keyboard|keyboardHidden|navigation|orientation|screenLayout|uiMode|screenSize|smallestScreenSize|density|layoutDirection|colorMode|fontScale">
      <intent-filter><action :name="android.intent.action.MAIN"/>
        <category :name="android.intent.category.LAUNCHER"/></intent-filter>
      <intent-filter :autoVerify="true"><action :name="android.intent.action.VIEW"/>
        <category :name="android.intent.category.DEFAULT"/>
        <category :name="android.intent.category.BROWSABLE"/>
        <data :scheme="https" :host="tea.example" :port="8443" :pathPrefix="/té"/></intent-filter>
      </activity></application></manifest>`.replaceAll(" :", " android:"),
    });
    const aapt2 = (line: string) => runForOutput("aapt2", line.split(" "), { cwd: dir.path });
    await aapt2("compile --no-crunch --dir res -o res.zip");
    await aapt2(`link -I ${FRAMEWORK} --manifest manifest.xml -o theirs.apk res.zip`);
    await validatePackage(dir.join("ours.apk"));
    // Debian's framework is older than this attribute, and only aapt2's file has the names of ids.
    const dump = async (name: string) =>
      (await dumpResources(dir.join(name))).replace(/.*enableOnBackInvokedCallback.*\n/, "")
        // Nor does it have `fontWeightAdjustment`.
        .replace("0x50007fff", "0x40007fff");
    assert.equal(await dump("ours.apk"), await dump("theirs.apk"));

    const launcher = { id: "dev.plinth.tea", activity: "dev.plinth.shell.MainActivity" };
    assert.deepEqual(readLauncher(ours), launcher);
    assert.deepEqual(readLauncher(Deno.readFileSync(dir.join("theirs.apk"))), launcher);
  },
);

testWith(VALIDATOR_REQUIREMENTS, "each validator rejects an injected error", async () => {
  const apk = await packageApp(tea());
  const aab = await packageApp(tea({ format: "aab" }));
  const [inApk, inAab] = await Promise.all([unzip(apk), unzip(aab)]);
  function repack(files, change = (_files) => {}) {
    change(files = new Map(files));
    const whole = createZip(files);
    return concatBytes([whole.entries, whole.directory, encodeEndRecord(whole)]);
  }
  const manifest = (change) => {
    const root = createManifest(resolveSettings(tea()));
    change(root, root.children.at(-1).children[0]);
    return repack(inApk, (files) => files.set("AndroidManifest.xml", encodeBinaryXml(root)));
  };
  const renamed = (bytes, from, to) =>
    Buffer.from(Buffer.from(bytes).toString("latin1").replaceAll(from, to), "latin1");
  const added = (path, bytes) => repack(inApk, (files) => files.set(path, bytes));
  const corruptions = [
    [CONTAINER.zip, renamed(apk, "<h1>Tea", "<h1>Tee"), /checksum/],
    [CONTAINER.zip, renamed(added("classes.dey", ELF), "classes.dey", "classes.dex"), /duplicate/],
    [CONTAINER.zip, renamed(added("lib/x.s0", ELF), "x.s0", "x.so"), /compressed/],
    [CONTAINER.alignment, renamed(added("lib/x.png", ELF), "x.png", "xx.so"), /strictly equal/],
    [CONTAINER.apkSignature, renamed(apk, "<h1>Tea", "<h1>Tee"), /digest mismatch/],
    [CONTAINER.apkSignature, renamed(apk, "\xc0\x68\x53\xf0", "none"), /DOES NOT VERIFY/],
    [
      CONTAINER.jarSignature,
      repack(inAab, (files) => files.set("base/dex/classes.dex", ELF)),
      /digest/,
    ],
    [CONTAINER.jarSignature, repack(inAab, (files) => files.set("base/root/x", ELF)), /unsigned/],
    [CONTENT.badging, manifest((root) => root.attributes.at(-1).value.text = "tea"), /package/],
    [CONTENT.attributes, manifest((_, activity) => activity.attributes.reverse()), /ids rise/],
    [CONTENT.attributes, manifest((root) => root.attributes[0].id -= 1), /versionCode/],
    [CONTENT.attributes, manifest((_, activity) => activity.attributes.splice(1, 1)), /exported/],
    [CONTENT.resources, repack(inApk, (files) => files.delete("res/mipmap-hdpi/icon.png")), /hdpi/],
    [
      CONTENT.code,
      manifest((_, activity) => activity.attributes[0].value.text = "a.B"),
      /launcher/,
    ],
    [CONTENT.code, added("classes.dex", inApk.get("classes.dex").with(900, 0xee)), /checksum/],
  ];
  using dir = createTempDirectory({ ...corruptions.map(([, bytes]) => bytes), good: apk });
  await Promise.all(
    corruptions.map(([check, , why], i) => assert.rejects(check(dir.join(`${i}`)), why)),
  );

  const listing = await runForOutput("dexdump", ["-d", dir.join("good")]);
  for (const opcode of ["return", "move-result", "iget"]) {
    assert.throws(() => checkOpcodeKinds(listing.replace(`: ${opcode}-object`, `: ${opcode}`)));
  }
});

Deno.test("an invalid option's error names it", async () => {
  const over = (path: string, content: string | Uint8Array = "x") => new Map([[path, content]]);
  const cases = {
    id: [
      "tea",
      "dev.my-app.x",
      "dev.a.1x",
      "dev..a",
      "dev.té",
      "a.b\n",
      `a.${"b".repeat(200)}`,
      null,
    ],
    name: ["", " ", "a\nb", "\ud800", "x".repeat(256), 7],
    version: ["", "nightly", "1.2.3.4", "1.1000", "2101.0"],
    versionCode: [0, 1.5, 2_100_000_001, "1"],
    format: ["ipa"],
    background: ["red", "#12", "#11223344"],
    orientation: ["up"],
    permissions: [["CAMERA"], "android.permission.CAMERA"],
    links: [["http://a.example"], ["a.example"], ["https://a.example/?q"], ["https://a.example/*"]],
    targetSdk: [23],
    identity: [undefined, {}],
    icon: [encodeUtf8("<svg/>"), new Uint8Array(), "icon.png", Uint8Array.of(0xff, 0xd8, 0xff)],
    files: [
      { "index.html": "" },
      over("web/index.html"),
      ...["/a", "a//b", "../a", "a/", "a\\b", "a\nb", ""].map((path) =>
        over(path).set("index.html", "")
      ),
    ],
    overrides: [
      over("classes3.dex", "dex\n"),
      over("classes1.dex", "dex\n"),
      over("classes2.dex"),
      over("lib/arm64/liba.so", ELF),
      over("lib/x86/liba.so"),
      over("res/raw/a.png"),
      over("res/mipmap-hdpi/icon.png"),
      over("AndroidManifest.xml", "<manifest/>"),
      over("META-INF/CERT.RSA"),
    ],
  };
  for (const [option, values] of Object.entries(cases)) {
    for (const value of values) {
      const message = new RegExp(`^Cannot package the app: .?${option}\\b`);
      await assert.rejects(packageApp(tea({ [option]: value })), { option, message });
    }
  }
});

Deno.test("input over the zip limits is rejected before compression", async () => {
  const many = (count: number, content: Uint8Array) =>
    new Map(Array.from({ length: count }, (_, i) => [i ? `f${i}` : "index.html", content]));
  await assert.rejects(packageApp(tea({ files: many(70_000, ELF) })), /70000 files/);
  await assert.rejects(
    packageApp(tea({ files: many(5000, new Uint8Array(1e6)) })),
    /5000000000 bytes/,
  );
  assert.doesNotThrow(() => assertZipCapacity(65_534, 2e9));
});

Deno.test("checkForPlay names each broken rule, and nothing else", async () => {
  const good = tea({ identity: rsa, format: "aab" });
  function createLibrary(alignment) {
    const elf = Buffer.from(ELF);
    const fields = { 4: 2, 32: 64, 54: 56, 56: 1, 64: 1, 112: alignment };
    for (const [offset, value] of Object.entries(fields)) elf.writeUInt16LE(value, Number(offset));
    return new Map([["lib/arm64-v8a/liba.so", elf]]);
  }
  assert.deepEqual(await checkForPlay({ ...good, overrides: createLibrary(16_384) }), []);
  for (
    const [change, reason] of [
      [{ format: "apk" }, /must be an AAB/],
      [{ id: "com.example.tea" }, /reserved/],
      [{ targetSdk: 35 }, /35, below 36/],
      [{ debug: true }, /debuggable/],
      [{ identity }, /P-256, not RSA/],
      [{ identity: await createIdentity({ name: "A", algorithm: "RSA-2048", days: 9 }) }, /2033/],
      [{ overrides: new Map([["lib/x86/liba.so", ELF]]) }, /64-bit/],
      [{ files: new Map([["c#/index.html", ""], ["a#b.png", ""]]) }, /assets\/www\/c#\/ has a #/],
      [{ overrides: createLibrary(4096) }, /liba.so is not aligned to 16 kB/],
    ]
  ) {
    const reasons = await checkForPlay({ ...good, ...change });
    assert.equal(reasons.length, 1);
    assert.match(reasons[0], reason);
  }
});

Deno.test("a prerelease requires an explicit versionCode", () => {
  const getCode = (options) => resolveSettings(tea(options)).versionCode;
  for (const version of ["1.2.3", "1.2.3+5", "v1.2.3"]) {
    assert.equal(getCode({ version }), 1_002_003);
  }
  for (const version of ["1.2.3-beta.1", "2.0.0-rc", "1.0 beta"]) {
    assert.throws(() => getCode({ version }), {
      code: "ERR_INVALID_ARGUMENT",
      option: "versionCode",
    });
    assert.equal(getCode({ version, versionCode: 7 }), 7);
  }
  assert.throws(() => resolveSettings(tea({ permission: [] })), /did you mean "permissions"/);
});

Deno.test("packaging needs no permission, with a JPEG icon too", async () => {
  const { stdout, stderr } = await runScript(`
    import { packageApp } from "${import.meta.resolve("./mod.ts")}";
    import { tea } from "${import.meta.resolve("./_testing/apps.ts")}";
    console.log((await packageApp(tea())).length > 1e4);
    await packageApp(tea({ icon: Uint8Array.of(255, 216, 255, 217) })).catch((e) => console.log(e.cause.name));
  `);
  assert.equal(stdout, "true\nError\n", stderr);
});
