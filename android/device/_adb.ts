// Runs adb, and chooses the device.
import { getVariable } from "../../_internal/runtime/host.ts";
import { runSubprocess } from "../../_internal/runtime/subprocess.ts";
import type { Device, DeviceOptions } from "../options.ts";
import { ADB_HINT, locateSdk } from "./_sdk.ts";

const HINTS = new Map([
  ["unauthorized", "unlock it, and accept the USB debugging prompt"],
  ["no permissions", "add a udev rule for it (Debian: android-sdk-platform-tools-common)"],
  ["offline", "plug it in again, or wait until it has started"],
]);

/** One device that is ready. */
export interface Connection {
  device: Device;
  program: string;
  /** Runs adb for this device. `text` is both of its outputs. */
  run(...args: string[]): Promise<{ ok: boolean; text: string }>;
}

function throwDeviceError(code: string, reason: string, option?: "device"): never {
  throw Object.assign(new Error(`Cannot reach a device: ${reason}`), { code, option });
}

async function findAdb(): Promise<string> {
  const { adb } = await locateSdk();
  return adb ?? throwDeviceError("ERR_ADB_NOT_FOUND", `there is no adb; ${ADB_HINT}`);
}

export async function listAttachedDevices(signal?: AbortSignal): Promise<Device[]> {
  const { code, stdout, stderr } = await runSubprocess(await findAdb(), ["devices", "-l"], {
    signal,
  });
  if (code !== 0) throw new Error(`Cannot list the devices: ${stderr.trim()}`);
  // A serial from mDNS may hold a space, so the state marks its end.
  const row =
    /^(\S.*?)\s+(device|offline|unauthorized|authorizing|connecting|no permissions|bootloader|recovery|rescue|sideload|host|detached|unknown)(?=\s|$)(.*)/gm;
  const table = stdout.slice(stdout.indexOf("List of devices"));
  return [...table.matchAll(row)].map(([, serial, state, rest]) => ({
    serial: serial!,
    state: state!,
    model: /\bmodel:(\S+)/.exec(rest!)?.[1]?.replaceAll("_", " "),
  }));
}

/** Returns why `device` is unavailable, with a hint, or `undefined` if it is ready. */
export function describeUnavailable({ serial, state }: Device): string | undefined {
  if (state === "device") return undefined;
  return `${serial} is ${state.replace(/^no /, "without ")}; ${
    HINTS.get(state) ?? "wait until Android has started on it"
  }`;
}

export const NO_DEVICE_HINT = "plug one in with USB debugging on, or start an emulator";

function selectDevice(devices: Device[], serial: string | undefined): Device {
  const names = devices.map(({ serial, model }) => model ? `${serial} (${model})` : serial);
  if (devices.length === 0) {
    throwDeviceError("ERR_DEVICE_NOT_FOUND", `none is connected; ${NO_DEVICE_HINT}`);
  }
  if (serial === undefined && devices.length > 1) {
    const reason = `there are ${devices.length}; choose one with \`device\`: ${names.join(", ")}`;
    throwDeviceError("ERR_MULTIPLE_DEVICES", reason, "device");
  }
  const device = devices.find((item) => serial === undefined || item.serial === serial) ??
    throwDeviceError(
      "ERR_DEVICE_NOT_FOUND",
      `${serial} is not connected; choose from ${names.join(", ")}`,
      "device",
    );
  const reason = describeUnavailable(device);
  return reason === undefined ? device : throwDeviceError("ERR_DEVICE_NOT_READY", reason);
}

export async function connectToDevice(
  { device: serial, signal }: DeviceOptions,
): Promise<Connection> {
  const device = selectDevice(
    await listAttachedDevices(signal),
    serial ?? (getVariable("ANDROID_SERIAL") || undefined),
  );
  const program = await findAdb();
  return {
    device,
    program,
    async run(...args): Promise<{ ok: boolean; text: string }> {
      const result = await runSubprocess(program, ["-s", device.serial, ...args], { signal });
      return { ok: result.code === 0, text: `${result.stdout}\n${result.stderr}`.trim() };
    },
  };
}

export async function clearLog({ device, run }: Connection): Promise<void> {
  const { ok, text } = await run("logcat", "-c");
  if (!ok) throw new Error(`Cannot clear the log of ${device.serial}: ${text}`);
}
