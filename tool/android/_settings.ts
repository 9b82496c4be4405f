// The settings of `plinth android`: its flags, over those of android.yaml.
import { readFile } from "node:fs/promises";
import { isAbsolute, join } from "node:path";
import type { PackageOptions } from "@plinth/std/android";
import { errorCode } from "../../_internal/runtime/files.ts";
import { findSuggestion } from "@plinth/std/cli";

export const SETTINGS_FILES = ["android.yaml", "android.yml"];
const PATH_KEYS = ["icon", "overrides", "keystore"] as const;
const STRING_KEYS = ["id", "name", "version", "background", "orientation", "alias", ...PATH_KEYS];
const LIST_KEYS = ["permissions", "links", "include"];
const KEYS = [...STRING_KEYS, ...LIST_KEYS, "versionCode", "targetSdk"];

export type SettingValues =
  & Partial<
    Omit<PackageOptions, "files" | "identity" | "format" | "debug" | typeof PATH_KEYS[number]>
  >
  & Partial<Record<typeof PATH_KEYS[number] | "alias", string>>
  & { include?: readonly string[] };

export interface Settings {
  values: SettingValues;
  /** `FILE:LINE:COLUMN` of each value that came from the file. */
  locations: Map<string, string>;
}

async function parseSettings(
  directory: string,
  fileName: string,
  bytes: Uint8Array,
): Promise<Settings> {
  const { YamlDocument } = await import("@plinth/std/yaml");
  const document = new YamlDocument(bytes, { fileName });
  const input = document.count === 0 ? {} : document.get() ?? {};
  if (typeof input !== "object" || Array.isArray(input) || document.count > 1) {
    throw new Error(`${fileName}:1:1: the file must be one mapping, with lines like "name: Tea"`);
  }
  const values: Record<string, unknown> = {};
  const locations = new Map<string, string>();
  for (let [key, value] of Object.entries(input)) {
    const { line, column } = document.locate([key]) ?? { line: 1, column: 1 };
    const location = `${fileName}:${line}:${column}`;
    if (!KEYS.includes(key)) {
      const suggestion = findSuggestion(key, KEYS);
      const hint = suggestion
        ? `did you mean ${suggestion}?`
        : `the settings are ${KEYS.join(", ")}`;
      throw new Error(`${location}: there is no setting ${key}; ${hint}`);
    }
    if (value === null && LIST_KEYS.includes(key)) continue;
    if (value === null) throw new Error(`${location}: ${key} has no value; put quotes around a #`);
    if (STRING_KEYS.includes(key) && typeof value !== "string") {
      // As a number, version 1.10 would be 1.1.
      const written = document.stringify([key])!.trimEnd();
      if (typeof value === "object") throw new Error(`${location}: ${key} must be text`);
      value = written;
    }
    if (LIST_KEYS.includes(key) && typeof value === "string") value = [value];
    if (PATH_KEYS.some((path) => path === key) && !isAbsolute(value)) {
      value = join(directory, value);
    }
    values[key] = value;
    locations.set(key, location);
  }
  return { values, locations };
}

export async function readSettings(directory: string, flags: SettingValues): Promise<Settings> {
  let settings: Settings = { values: {}, locations: new Map() };
  for (const path of SETTINGS_FILES.map((name) => join(directory, name))) {
    const bytes = await readFile(path).catch((error) => {
      if (errorCode(error) !== "ENOENT" && errorCode(error) !== "ENOTDIR") throw error;
    });
    if (!bytes) continue;
    settings = await parseSettings(directory, path, bytes);
    break;
  }
  for (const [key, value] of Object.entries(flags)) {
    if (!KEYS.includes(key)) continue;
    if (value === undefined || (Array.isArray(value) && value.length === 0)) continue;
    Object.assign(settings.values, { [key]: value });
    settings.locations.delete(key);
  }
  return settings;
}
