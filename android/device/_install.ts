import { getFileSystem } from "../../_internal/runtime/files.ts";
import { createTemporaryDirectory } from "../../_internal/runtime/subprocess.ts";
import type { DeployOptions, Device } from "../options.ts";
import { readLauncher } from "../package/_manifest_reader.ts";
import { clearLog, connectToDevice } from "./_adb.ts";

function getInstallHint(failure: string, uninstall: string): string | undefined {
  const remove = `or run "${uninstall}", which deletes the app's data`;
  return {
    INSTALL_FAILED_UPDATE_INCOMPATIBLE:
      `the installed app has another signature; sign with its keystore, ${remove}`,
    INSTALL_FAILED_VERSION_DOWNGRADE:
      `the installed app has a higher version; raise versionCode, ${remove}`,
    INSTALL_FAILED_OLDER_SDK: "its Android is too old for the app",
    INSTALL_FAILED_INSUFFICIENT_STORAGE: "its storage is full; free some space",
    INSTALL_FAILED_NO_MATCHING_ABIS: "no native library matches its ABI; add one that does",
    INSTALL_FAILED_USER_RESTRICTED:
      'the device rejected it; turn on "Install via USB" in its developer options',
  }[failure];
}

export async function installApk(apk: Uint8Array, options: DeployOptions): Promise<Device> {
  const { id, activity } = readLauncher(apk);
  if (options.run && activity === undefined) {
    throw new TypeError(`Cannot start ${id}: it has no launcher activity`);
  }
  const connection = await connectToDevice(options);
  const { device, run } = connection;
  await using directory = await createTemporaryDirectory();
  const path = `${directory.path}/app.apk`;
  await getFileSystem().writeFile(path, apk);

  const { ok, text } = await run("install", "-r", path);
  // An old adb exits with 0 after a failure.
  if (!ok || !/^Success/m.test(text)) {
    const failure = /INSTALL_\w+/.exec(text)?.[0] ?? "";
    const hint = getInstallHint(failure, `adb -s ${device.serial} uninstall ${id}`);
    const reason = hint ? `${hint} (${failure})` : text;
    const error = new Error(`Cannot install ${id} on ${device.serial}: ${reason}`);
    throw Object.assign(error, { code: failure || "INSTALL_FAILED" });
  }
  if (options.clearLog) await clearLog(connection);
  if (options.run) {
    // `adb shell` joins its arguments unquoted, and a class's name may hold a $.
    const component = `'${`${id}/${activity}`.replaceAll("'", "'\\''")}'`;
    const started = await run("shell", "am", "start", "-n", component);
    if (!started.ok || /^Error/m.test(started.text)) {
      throw new Error(`Cannot start ${id} on ${device.serial}: ${started.text}`);
    }
  }
  return device;
}
