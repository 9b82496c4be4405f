// Each call loads its stage on first use, so that importing the module costs nothing.
import { type OptionNames, validateOptions } from "../_internal/validation.ts";
import type {
  BuildWebOptions,
  DeployOptions,
  Device,
  DeviceOptions,
  Finding,
  LogLine,
  LogsOptions,
  PackageOptions,
  Sdk,
} from "./options.ts";

const BUILD_OPTIONS: OptionNames<BuildWebOptions> = {
  onSkipped: true,
  onMissing: true,
  exclude: true,
  include: true,
  signal: true,
};
const DEVICE_OPTIONS: OptionNames<DeviceOptions> = { device: true, signal: true };
const DEPLOY_OPTIONS: OptionNames<DeployOptions> = { ...DEVICE_OPTIONS, run: true, clearLog: true };
const LOGS_OPTIONS: OptionNames<LogsOptions> = {
  ...DEVICE_OPTIONS,
  id: true,
  tags: true,
  raw: true,
  clear: true,
};

/**
 * Reads a web app's directory, and bundles the TypeScript that its pages load, with `deno bundle`.
 * A built directory is used unchanged. Only web files, and files that they refer to, are kept.
 *
 * @returns The app's files by path, for {@linkcode packageApp}.
 * @throws {Error} If there is no `index.html`, bundling fails, or a script has a private key.
 */
export async function buildWeb(
  directory: string | URL,
  options: BuildWebOptions = {},
): Promise<Map<string, Uint8Array>> {
  validateOptions("build the web app", options, BUILD_OPTIONS);
  return await (await import("./web/_build.ts")).buildApp(directory, options);
}

/**
 * Creates a signed APK or AAB. It needs no permission, and its output is deterministic.
 *
 * @throws {TypeError} If an option is invalid. The error's `option` is its name.
 * @throws {RangeError} If a number is out of range, or the files exceed the zip limits.
 */
export async function packageApp(options: PackageOptions): Promise<Uint8Array<ArrayBuffer>> {
  return await (await import("./package/_assemble.ts")).assemblePackage(options);
}

/**
 * Checks the package of these options against Google Play's known requirements.
 *
 * @returns A description of each violation.
 */
export async function checkForPlay(options: PackageOptions): Promise<string[]> {
  return (await import("./package/_play_requirements.ts")).findPlayViolations(options);
}

/** The devices that `adb` knows, ready or not. */
export async function listDevices(options: Pick<DeviceOptions, "signal"> = {}): Promise<Device[]> {
  validateOptions("list the devices", options, { signal: true });
  return await (await import("./device/_adb.ts")).listAttachedDevices(options.signal);
}

/**
 * Installs or updates an app, which keeps its data.
 *
 * @returns The device that it was installed on.
 * @throws {Error} With the `code` `ERR_ADB_NOT_FOUND`, `ERR_DEVICE_NOT_FOUND`,
 * `ERR_DEVICE_NOT_READY`, `ERR_MULTIPLE_DEVICES`, or Android's `INSTALL_FAILED_…`.
 */
export async function deploy(apk: Uint8Array, options: DeployOptions = {}): Promise<Device> {
  validateOptions("install the app", options, DEPLOY_OPTIONS);
  return await (await import("./device/_install.ts")).installApk(apk, options);
}

/**
 * Follows an app's log until `signal` aborts.
 *
 * @throws {Error} If no device is ready, or it disconnects.
 */
export async function* logs(options: LogsOptions): AsyncGenerator<LogLine, void, undefined> {
  validateOptions("follow the log", options, LOGS_OPTIONS);
  yield* (await import("./device/_logcat.ts")).followLog(options);
}

/** Locates the SDK and `adb`: by `ANDROID_HOME`, in the default directories, and then on `PATH`. */
export async function findSdk(): Promise<Sdk> {
  return await (await import("./device/_sdk.ts")).locateSdk();
}

/** Reports what this machine has for bundling and for devices. Packaging needs none of it. */
export async function doctor(): Promise<Finding[]> {
  return await (await import("./device/_doctor.ts")).runDiagnostics();
}
