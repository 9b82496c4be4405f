import assert from "node:assert/strict";
import { join } from "node:path";
import { createIdentity, loadIdentity } from "../../crypto/mod.ts";
import {
  unzip,
  validatePackage,
  VALIDATOR_REQUIREMENTS,
} from "../../android/_testing/validators.ts";
import {
  ADB,
  getDenoDirectory,
  startAdb,
  startFakeDevice,
} from "../../android/_testing/fake_device.ts";
import { createTempDirectory, ROOT } from "../../_testing/files.ts";
import { createKeyDirectory, KEYTOOL } from "../../_testing/identities.ts";
import { getDenoArguments, runCommand, runForOutput } from "../../_testing/process.ts";
import { testWith, unix } from "../../_testing/requirements.ts";

const DENO_DIR = await getDenoDirectory();
const APP = { "web/index.html": "<h1>Tea</h1>" };
const NAMED = "web --id dev.plinth.tea --name Tea";

function plinth(dir: { path: string }, line: string, env = {}) {
  const args = [
    ...getDenoArguments(join(ROOT, "tool/mod.ts"), ["-A"]),
    "android",
    ...line.split(" "),
  ];
  const home = { HOME: dir.path, ANDROID_USER_HOME: "", ANDROID_SDK_HOME: "", DENO_DIR };
  return runCommand(Deno.execPath(), args, { cwd: dir.path, env: { ...home, ...env } });
}

testWith(
  [...VALIDATOR_REQUIREMENTS, KEYTOOL],
  "with nothing set up, build signs with a debug identity, and keeps it",
  async () => {
    using dir = createKeyDirectory({ ...APP, "web/.env": "KEY=1" });
    const first = await plinth(dir, `build ${NAMED} --out web/tea.apk`);
    assert.match(first.stderr, /^Left out .env: it looks like a secret\nMade the debug identity/);
    assert.match(first.stdout, /^Wrote web\/tea.apk: dev.plinth.tea, debug/);
    assert.match((await validatePackage(dir.join("web/tea.apk"))).signers, /CN=Android Debug/);
    const assets = [...(await unzip(dir.bytes("web/tea.apk"))).keys()].filter((one) =>
      /www/.test(one)
    );
    assert.deepEqual(assets, ["assets/www/index.html"]);
    await plinth(dir, `build ${NAMED}`);
    assert.deepEqual(dir.bytes("dev.plinth.tea.apk"), dir.bytes("web/tea.apk"));
    const access = "-storepass android -alias androiddebugkey -keystore";
    assert.match(await dir.keytool(`-list ${access} .android/debug.keystore`), /PrivateKeyEntry/);

    await dir.keytool(
      `-genkeypair -keyalg RSA -keysize 2048 -dname CN=SDK -keypass android -storetype JKS ${access} debug.keystore`,
    );
    const bundle = await plinth(dir, `build ${NAMED} -o a.aab`, { ANDROID_USER_HOME: dir.path });
    assert.match(bundle.stderr, /Play would reject it: it is debuggable/);
    using sdk = await loadIdentity(dir.bytes("debug.keystore"), { passphrase: "android" });
    const block = (await unzip(dir.bytes("a.aab"))).get("META-INF/CERT.RSA");
    assert.ok(Buffer.from(block).includes(sdk.certificate.toDer()));
  },
);

testWith(
  VALIDATOR_REQUIREMENTS,
  "android.yaml and a keystore make a release, and a flag wins",
  async () => {
    using identity = await createIdentity({ name: "Tea Ltd", algorithm: "RSA-2048" });
    using dir = createTempDirectory({
      ...APP,
      "web/android.yaml":
        "\ufeffid: a.b\r\nname: 2048\r\nversion: 1.10\r\nkeystore: key\r\noverrides: more\r\npermissions: a.B\r\n",
      "web/key": await identity.toPkcs12({ passphrase: "tea" }),
      "web/more/assets/x": "x",
    });
    assert.match((await plinth(dir, "build web")).stderr, /android.yaml:4:11: .*PLINTH_PASSPHRASE/);
    const line = "build web --id dev.plinth.tea -o out/tea.aab";
    const { stdout, stderr } = await plinth(dir, line, { PLINTH_PASSPHRASE: "tea" });
    assert.match(stdout, /release/);
    assert.equal(stderr, "Left out key: it looks like a secret\n");
    const { apk } = await validatePackage(dir.join("out/tea.aab"));
    const badging = await runForOutput("aapt2", ["dump", "badging", apk]);
    assert.match(
      badging,
      /'dev.plinth.tea' versionCode='1010000' versionName='1.10'.*'a.B'.*label:'2048'/s,
    );
    assert.doesNotMatch(badging, /debuggable/);
    const assets = [...(await unzip(Deno.readFileSync(apk))).keys()].filter((one) =>
      /^assets/.test(one)
    );
    assert.deepEqual(assets.sort(), [
      "assets/shell.properties",
      "assets/www/index.html",
      "assets/x",
    ]);
  },
);

Deno.test("a file that the page loads and the app lacks is named", async () => {
  using dir = createTempDirectory({ "web/index.html": `<script src="/app.js"></script>` });
  const { code, stderr } = await plinth(dir, `build ${NAMED}`);
  assert.equal(code, 0);
  assert.match(stderr, /^index.html loads app.js, which is not in the app\n/);
});

Deno.test("bad input is named at its line, and leaves the old file as it was", async () => {
  using dir = createTempDirectory({ ...APP, "web/logo.svg": "<svg/>", "a.apk": "old" });
  for (
    const [yaml, message] of [
      ["", /no id: give --id/],
      ["name: Tea\nid: my-app", /android.yaml:2:5: .*`id` must be .* "my-app"/],
      ["id: a.b\nnmae: Tea", /android.yaml:2:\d+: .*did you mean name/],
      ["id: a.b\nbackground: #fff", /android.yaml:2:.*quotes/],
      ["id: a.b\nname: Tea\nicon: logo.svg", /android.yaml:3:7: .*PNG or a JPEG/],
      ["id: a.b\nname: Tea\nicon: gone.png", /android.yaml:3:7: .*no web.gone.png/],
      ["id: a.b\nname: [", /android.yaml:2/],
    ]
  ) {
    Deno.writeTextFileSync(dir.join("web/android.yaml"), yaml);
    const { code, stderr } = await plinth(dir, "build web -o a.apk");
    assert.notEqual(code, 0);
    assert.match(stderr, message);
  }
  assert.match((await plinth(dir, "build web -o a.zip")).stderr, /must end in .apk or .aab/);
  assert.equal(Deno.readTextFileSync(dir.join("a.apk")), "old");
});

testWith([ADB], "run installs, clears the log, starts and follows", async () => {
  await using server = await startAdb();
  using phone = await startFakeDevice();
  using dir = createTempDirectory(APP);
  await server.adb("connect", phone.serial);
  const log = "1.0 42 42 I console: hi\x1b[2J\n1.0 7 7 W Wifi: up\n1.0 7 7 W Radio: on\n";
  Object.assign(phone, { pid: "42", log, logEnds: true });
  const { stdout } = await plinth(dir, `run ${NAMED} --log-clear --log-tag Wifi`, server.env);
  assert.match(
    stdout,
    /^Started dev.plinth.tea on .*\n\S+ info +console: hi\ufffd\[2J\n\S+ warn +Wifi: up\n$/,
  );
  assert.match(phone.commands.join("\n"), /^cmd package 'install'.*\nlogcat '-c'\nam start/);
  assert.match((await plinth(dir, `run ${NAMED} --log-raw`, server.env)).stdout, /Radio: on/);
  assert.equal(
    (await plinth(dir, "devices", server.env)).stdout,
    `${phone.serial}\tdevice\tPixel 8\n`,
  );
  assert.match((await plinth(dir, "doctor", server.env)).stdout, /^found +device +127/m);
});

testWith([unix], "any other command is a program on PATH", async () => {
  using dir = createTempDirectory({ "plinth-android-hello": '#!/bin/sh\necho "hello $1"' });
  Deno.chmodSync(dir.join("plinth-android-hello"), 0o755);
  assert.equal((await plinth(dir, "hello you", { PATH: dir.path })).stdout, "hello you\n");
});
