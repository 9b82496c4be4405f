// Validates the options, and applies defaults. Android's tools accept these errors; a device does
// not.
import { formatValue } from "../../_internal/format_value.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateInteger,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import type { PackageOptions } from "../options.ts";

export const MIN_SDK = 24;
export const PLAY_TARGET_SDK = 36;
const ACTION = "package the app";
const PACKAGE_OPTIONS: OptionNames<PackageOptions> = {
  id: true,
  name: true,
  files: true,
  identity: true,
  version: true,
  versionCode: true,
  format: true,
  icon: true,
  background: true,
  orientation: true,
  permissions: true,
  links: true,
  targetSdk: true,
  debug: true,
  overrides: true,
};
/** Without the second, `navigator.onLine` is always true. */
const BASE_PERMISSIONS = ["android.permission.INTERNET", "android.permission.ACCESS_NETWORK_STATE"];
const MAX_VERSION_CODE = 2_100_000_000;
const MAX_TEXT = 255;
const DOTTED = /^[A-Za-z]\w*(\.[A-Za-z]\w*)+$/;

export interface Settings {
  id: string;
  name: string;
  version: string;
  versionCode: number;
  format: "apk" | "aab";
  /** As 0xRRGGBB. */
  background: number;
  orientation: "any" | "portrait" | "landscape";
  permissions: string[];
  links: URL[];
  targetSdk: number;
  debug: boolean;
}

/** The error carries `option`, by which a program can point at the line of its own file. */
export function createOptionError(option: string, problem: string, cause?: unknown): TypeError {
  const error = new TypeError(`Cannot package the app: ${option} ${problem}`, { cause });
  return Object.assign(error, { code: "ERR_INVALID_ARGUMENT", option });
}

function assertOption(condition: boolean, option: string, value: unknown, expected: string): void {
  if (!condition) throwInvalidArgument(ACTION, option, expected, value, TypeError);
}

export function isAppId(id: unknown): id is string {
  return typeof id === "string" && id.length < 128 && DOTTED.test(id);
}

function validateText(option: string, value: string): string {
  const isValid = typeof value === "string" && value.trim() !== "" && value.length <= MAX_TEXT &&
    value.isWellFormed() && !/\p{Cc}/u.test(value);
  assertOption(isValid, option, value, `one line of 1 to ${MAX_TEXT} characters`);
  return value;
}

function validateList(option: string, value: readonly string[]): readonly string[] {
  assertOption(Array.isArray(value) && value.length <= 1000, option, value, "a list of up to 1000");
  return value;
}

function isPrerelease(version: string): boolean {
  return /^v?[\d.]+(?:-| (?:alpha|beta|rc))/i.test(version);
}

/** Releases use every code up to Play's limit, so none is free for a prerelease between two. */
function deriveVersionCode(version: string): number {
  if (isPrerelease(version)) {
    const reason = `is required for the prerelease ${formatValue(version)}, since no code lies ` +
      "between those of two consecutive releases";
    throw createOptionError("versionCode", reason);
  }
  const [, major, minor = 0, patch = 0] =
    /^v?(\d{1,4})(?:\.(\d{1,3}))?(?:\.(\d{1,3}))?(?:[-+ ].*)?$/.exec(version) ?? [];
  const code = Number(major) * 1e6 + Number(minor) * 1e3 + Number(patch);
  if (code <= MAX_VERSION_CODE) return Math.max(code, 1);
  throw createOptionError(
    "version",
    `${formatValue(version)} is not like 1.2.3, so \`versionCode\` is required`,
  );
}

function parseColor(value: string): number {
  const isValid = typeof value === "string" && /^#([\da-f]{3}){1,2}$/i.test(value);
  assertOption(isValid, "background", value, 'a color such as "#1e293b"');
  return parseInt(value.length === 4 ? value.slice(1).replace(/./g, "$&$&") : value.slice(1), 16);
}

function validatePermission(name: string): string {
  const isValid = typeof name === "string" && name.length <= MAX_TEXT && DOTTED.test(name);
  if (isValid) return name;
  const example = "android.permission.CAMERA";
  throw createOptionError(
    "permissions",
    `has ${formatValue(name)}, expected a full name such as ${example}`,
  );
}

function parseLink(value: string): URL {
  const url = typeof value === "string" && value.length <= 2000 ? URL.parse(value) : null;
  const isPlain = url?.href === `https://${url?.host}${url?.pathname}`;
  if (url && isPlain && !url.pathname.includes("*")) {
    try {
      decodeURIComponent(url.pathname);
      return url;
    } catch { /* Rejected below. */ }
  }
  throw createOptionError(
    "links",
    `has ${formatValue(value)}, expected an https URL with only a host and a path prefix`,
  );
}

export function resolveSettings(options: PackageOptions): Settings {
  validateOptions(ACTION, options, PACKAGE_OPTIONS);
  const { id, identity, version = "1.0.0" } = options;
  assertOption(
    isAppId(id),
    "id",
    id,
    'like "com.example.tea": two or more parts of letters, digits and _, each starting with a letter, in under 128 characters',
  );
  if (typeof identity?.sign !== "function" || !identity.certificate) {
    throw createOptionError("identity", "must come from crypto's loadIdentity or createIdentity");
  }
  if (!/^(P-256|P-384|P-521|RSA-\d+)$/.test(identity.algorithm)) {
    throw createOptionError(
      "identity",
      `has a ${identity.algorithm} key; Android takes RSA and NIST curves`,
    );
  }
  const requestedPermissions = validateList("permissions", options.permissions ?? []).map(
    validatePermission,
  );
  return {
    id,
    name: validateText("name", options.name),
    version: validateText("version", version),
    versionCode: validateInteger(
      ACTION,
      "versionCode",
      options.versionCode ?? deriveVersionCode(version),
      1,
      MAX_VERSION_CODE,
    ),
    format: validateChoice(ACTION, "format", options.format ?? "apk", ["apk", "aab"]),
    background: parseColor(options.background ?? "#fff"),
    orientation: validateChoice(ACTION, "orientation", options.orientation ?? "any", [
      "any",
      "portrait",
      "landscape",
    ]),
    permissions: [...new Set([...BASE_PERMISSIONS, ...requestedPermissions])],
    links: validateList("links", options.links ?? []).map(parseLink),
    targetSdk: validateInteger(
      ACTION,
      "targetSdk",
      options.targetSdk ?? PLAY_TARGET_SDK,
      MIN_SDK,
      999,
    ),
    debug: validateType(ACTION, "debug", options.debug ?? false, "boolean"),
  };
}
