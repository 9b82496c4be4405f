import { getErrorMessage } from "../../_internal/format_value.ts";
import { getDenoPath, runSubprocess } from "../../_internal/runtime/subprocess.ts";
import type { Finding } from "../options.ts";
import { describeUnavailable, listAttachedDevices, NO_DEVICE_HINT } from "./_adb.ts";
import { ADB_HINT, locateSdk } from "./_sdk.ts";

/** Runs one check. `detect` returns the detail if the item is found. */
async function runCheck(
  name: string,
  detect: () => Promise<string | undefined>,
  missingDetail: string,
  hint: string,
): Promise<Finding> {
  const missing = { name, found: false, detail: missingDetail, remedy: hint };
  return await detect().then(
    (detail) => detail ? { name, found: true, detail, remedy: undefined } : missing,
    (error) => ({ ...missing, detail: `${missingDetail}: ${getErrorMessage(error)}` }),
  );
}

async function getProgramVersion(
  program: string | undefined,
  flag: string,
): Promise<string | undefined> {
  if (program === undefined) return undefined;
  const { code, stdout, stderr } = await runSubprocess(program, [flag]);
  if (code !== 0) throw new Error(stderr.trim());
  return `${stdout.split(/\r?\n/)[0]}, at ${program}`;
}

async function listReadyDevices(): Promise<string | undefined> {
  if ((await locateSdk()).adb === undefined) return undefined;
  const devices = await listAttachedDevices();
  const ready = devices.filter((device) => !describeUnavailable(device));
  if (devices[0] && ready.length === 0) throw new Error(describeUnavailable(devices[0]));
  return ready.map(({ serial }) => serial).join(", ");
}

export function runDiagnostics(): Promise<Finding[]> {
  const optionalDetail = "Plinth does not need it";
  return Promise.all([
    runCheck(
      "deno",
      () => getProgramVersion(getDenoPath(), "--version"),
      "TypeScript cannot be bundled",
      "put Deno 2.4 or later on PATH, or pass a directory that is already built",
    ),
    runCheck(
      "adb",
      async () => await getProgramVersion((await locateSdk()).adb, "version"),
      "Packages can be built, but not installed",
      ADB_HINT,
    ),
    runCheck("device", listReadyDevices, "No device is ready", NO_DEVICE_HINT),
    runCheck(
      "SDK",
      async () => (await locateSdk()).root,
      optionalDetail,
      "if you have it, set ANDROID_HOME",
    ),
    runCheck(
      "NDK",
      async () => (await locateSdk()).ndk,
      optionalDetail,
      "to compile native libraries of your own, install it, or set ANDROID_NDK_HOME",
    ),
  ]);
}
