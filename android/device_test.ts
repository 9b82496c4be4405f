import assert from "node:assert/strict";
import { createTempDirectory } from "../_testing/files.ts";
import { runScript } from "../_testing/process.ts";
import { testWith, unix } from "../_testing/requirements.ts";
import { waitUntil } from "../_testing/servers.ts";
import { tea } from "./_testing/apps.ts";
import { ADB, getDenoDirectory, startAdb, startFakeDevice } from "./_testing/fake_device.ts";
import { deploy, logs, packageApp } from "./mod.ts";

const apk = await packageApp(tea());

/** Evaluates in a process of its own, as tests that run beside this one share the variables. */
async function evaluate(env: Record<string, string>, expression: string) {
  const { stdout, stderr } = await runScript(
    `import * as android from "${import.meta.resolve("./mod.ts")}";
    const apk = Uint8Array.fromBase64("${apk.toBase64()}");
    async function take(count, options) {
      const lines = [];
      for await (const line of android.logs({ id: "dev.plinth.tea", ...options })) {
        if (lines.push(line) === count) break;
      }
      return lines;
    }
    console.log(JSON.stringify(await (${expression}).catch((error) => error.message)));`,
    { env, flags: ["-A"] },
  );
  assert.equal(stderr, "");
  return JSON.parse(stdout);
}

testWith(
  [ADB],
  "deploy installs and starts through adb, and each failure has a hint",
  async () => {
    await using server = await startAdb();
    const call = (expression: string) => evaluate(server.env, expression);
    assert.match(await call("android.deploy(apk)"), /none is connected; plug one in/);

    using phone = await startFakeDevice();
    await server.adb("connect", phone.serial);
    const device = { serial: phone.serial, state: "device", model: "Pixel 8" };
    assert.deepEqual(await call("android.listDevices()"), [device]);
    assert.deepEqual(await call("android.deploy(apk, { run: true })"), device);
    assert.deepEqual(phone.installed, [apk]);
    assert.equal(
      phone.commands.at(-1),
      "am start -n 'dev.plinth.tea/dev.plinth.shell.MainActivity'",
    );
    const findings = await call("android.doctor()");
    assert.deepEqual(findings.slice(0, 3).map(({ found }) => found), [true, true, true]);

    phone.startReply = "Error type 3\nError: Activity class does not exist.\n";
    assert.match(
      await call("android.deploy(apk, { run: true })"),
      /Cannot start .*does not exist/s,
    );
    for (
      const [failure, hint] of [
        ["UPDATE_INCOMPATIBLE", /another signature.*uninstall dev.plinth.tea", which deletes/],
        ["VERSION_DOWNGRADE", /higher version; raise versionCode/],
        ["NEW_KIND", /INSTALL_FAILED_NEW_KIND: why/],
      ]
    ) {
      phone.installReply = `Failure [INSTALL_FAILED_${failure}: why]\n`;
      assert.match(await call("android.deploy(apk)"), hint);
    }

    using locked = await startFakeDevice({ authorized: false });
    // adb waits ten seconds for the owner's answer, but lists the phone at once.
    const connecting = server.adb("connect", locked.serial);
    await waitUntil(async () => (await server.adb("devices")).stdout.includes("unauthorized"));
    assert.match(await call("android.deploy(apk)"), /there are 2; choose one.*Pixel 8/);
    assert.match(
      await call(`android.deploy(apk, { device: "${locked.serial}" })`),
      /unauthorized; unlock it/,
    );
    assert.match(await call(`android.deploy(apk, { device: "other" })`), /other is not connected/);
    phone.installReply = "Success\n";
    assert.deepEqual(
      await evaluate({ ...server.env, ANDROID_SERIAL: phone.serial }, "android.deploy(apk)"),
      device,
    );
    await server.adb("kill-server");
    await connecting;
  },
);

testWith([ADB], "logs follows the app through a restart", async () => {
  await using server = await startAdb();
  using phone = await startFakeDevice();
  await server.adb("connect", phone.serial);
  const line = (pid: number, rest: string) =>
    `         1700000000.123 ${`${pid}`.padStart(5)}  1001 ${rest}\n`;
  phone.pid = "42\n";
  phone.log = "--------- beginning of main\n" + [
    line(42, "I console : thé: 🍵"),
    line(7, "W Wifi    : other"),
    line(1, "I ActivityManager: Start proc 43:dev.plinth.tea/u0a1 for next-top-activity"),
    line(1, "I ActivityManager: Start proc 42:dev.plinth.teapot/u0a2 for service"),
    line(42, "I console : not ours"),
    line(43, "E AndroidRuntime: again"),
  ].join("");
  const messages = async (expression: string) =>
    (await evaluate(server.env, expression)).map(({ message }) => message);

  assert.deepEqual(await evaluate(server.env, "take(2)"), [
    { time: "2023-11-14T22:13:20.123Z", level: "info", tag: "console", message: "thé: 🍵" },
    { time: "2023-11-14T22:13:20.123Z", level: "error", tag: "AndroidRuntime", message: "again" },
  ]);
  assert.deepEqual(await messages(`take(3, { tags: ["Wifi"] })`), ["thé: 🍵", "other", "again"]);
  assert.ok(!phone.commands.includes("logcat '-c'"));
  assert.equal((await messages("take(6, { raw: true, clear: true })")).length, 6);
  assert.ok(phone.commands.includes("logcat '-c'"));
  assert.ok((await messages("take(9, { signal: AbortSignal.timeout(400) })")).length <= 2);
  phone.logEnds = true;
  assert.match(await evaluate(server.env, "take(9)"), /disconnected/);
});

Deno.test(
  "an invalid APK or id is rejected before adb is located",
  { permissions: { run: false } },
  async () => {
    await assert.rejects(deploy(await packageApp(tea({ format: "aab" }))), /it is an AAB/);
    for (const length of [0, 21, 5000, apk.length - 1]) {
      await assert.rejects(deploy(apk.slice(0, length)), /it is not an APK/);
    }
    await assert.rejects(logs({ id: "a.b; reboot" }).next(), /`id` must be an application id/);
  },
);

testWith([unix], "findSdk tries ANDROID_HOME, the default directories and PATH", async () => {
  using dir = createTempDirectory({
    "sdk/platform-tools/adb": "",
    "sdk/ndk/9.0.1/x": "",
    "sdk/ndk/27.1.2/x": "",
    "Android/Sdk/x": "",
    "bin/adb": "",
  });
  const unset = {
    ANDROID_HOME: "",
    ANDROID_SDK_ROOT: "",
    ANDROID_NDK_HOME: "",
    ANDROID_NDK_ROOT: "",
  };
  const DENO_DIR = await getDenoDirectory();
  const env = { ...unset, DENO_DIR, HOME: dir.path, PATH: dir.join("bin") };
  assert.deepEqual(await evaluate({ ...env, ANDROID_HOME: dir.join("sdk") }, "android.findSdk()"), {
    root: dir.join("sdk"),
    adb: dir.join("sdk/platform-tools/adb"),
    ndk: dir.join("sdk/ndk/27.1.2"),
  });
  assert.deepEqual(await evaluate(env, "android.findSdk()"), {
    root: dir.join("Android/Sdk"),
    adb: dir.join("bin/adb"),
  });
  assert.match(
    await evaluate({ ...env, PATH: dir.path }, "android.listDevices()"),
    /no adb; install/,
  );
});
