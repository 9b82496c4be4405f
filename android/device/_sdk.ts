// Finds the SDK, its NDK and adb.
import { errorCode, getFileSystem } from "../../_internal/runtime/files.ts";
import { getBuiltin, getVariable, os } from "../../_internal/runtime/host.ts";
import type { Sdk } from "../options.ts";

export const ADB_HINT = "install Android's platform tools (Debian and Ubuntu: apt install adb; " +
  "macOS: brew install android-platform-tools), or set ANDROID_HOME";

/** A `catch` handler that treats a missing or inaccessible path as absent. */
function ignoreFileError(error: unknown): undefined {
  if (errorCode(error) === undefined) throw error;
}

async function findFirstExisting(
  kind: "isFile" | "isDirectory",
  paths: (string | undefined)[],
): Promise<string | undefined> {
  for (const path of paths) {
    if (path && (await getFileSystem().stat(path).catch(ignoreFileError))?.[kind]) return path;
  }
}

function joinIfDefined(directory: string | undefined, ...names: string[]): string | undefined {
  return directory && getBuiltin("path").join(directory, ...names);
}

async function findNewestNdk(root: string | undefined): Promise<string | undefined> {
  const directory = joinIfDefined(root, "ndk");
  const entries = directory
    ? await getFileSystem().readDir(directory).catch(ignoreFileError) ?? []
    : [];
  const versions = entries.map(({ name }) => name).filter((name) => /^\d/.test(name))
    .sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  return await findFirstExisting("isDirectory", [
    getVariable("ANDROID_NDK_HOME"),
    getVariable("ANDROID_NDK_ROOT"),
    ...versions.map((version) => joinIfDefined(directory, version)),
    joinIfDefined(root, "ndk-bundle"),
  ]);
}

export async function locateSdk(): Promise<Sdk> {
  const root = await findFirstExisting("isDirectory", [
    getVariable("ANDROID_HOME"),
    getVariable("ANDROID_SDK_ROOT"),
    joinIfDefined(getVariable("HOME"), "Android", "Sdk"),
    joinIfDefined(getVariable("HOME"), "Library", "Android", "sdk"),
    joinIfDefined(getVariable("LOCALAPPDATA"), "Android", "Sdk"),
    ...os === "windows" ? [] : ["/opt/android-sdk", "/usr/lib/android-sdk"],
  ]);
  const name = os === "windows" ? "adb.exe" : "adb";
  const searchPath = (getVariable("PATH") ?? "").split(getBuiltin("path").delimiter);
  const directories = [joinIfDefined(root, "platform-tools"), ...searchPath];
  const adb = await findFirstExisting(
    "isFile",
    directories.map((directory) => joinIfDefined(directory, name)),
  );
  return { root, adb, ndk: await findNewestNdk(root) };
}
