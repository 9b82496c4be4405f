import type { Identity } from "../crypto/mod.ts";

/** Files by path, with `/` as the separator. A string is written as UTF-8. */
export type AppFiles = ReadonlyMap<string, Uint8Array | string>;

/** What goes into a package. */
export interface PackageOptions {
  /** Such as `"com.example.tea"`. With another id, it is another app. */
  id: string;
  /** The label under the icon. */
  name: string;
  /** The web app, with `index.html` at its root. */
  files: AppFiles;
  /** Signs the package. A device takes an update only from the same certificate. */
  identity: Identity;
  /**
   * The version that people see.
   * @default {"1.0.0"}
   */
  version?: string;
  /** The version that Android compares. Default: 1,002,003 for 1.2.3. A prerelease has none. */
  versionCode?: number;
  /**
   * An APK installs on a device, and an AAB goes to Google Play.
   * @default {"apk"}
   */
  format?: "apk" | "aab";
  /** A PNG or JPEG, which is fitted to a square. Default: a plinth. */
  icon?: Uint8Array;
  /** Behind the icon, the system's bars and a loading page: `#rgb` or `#rrggbb`. Default: white. */
  background?: string;
  /** Default: `"any"`. */
  orientation?: "any" | "portrait" | "landscape";
  /** Full names, beside `INTERNET` and `ACCESS_NETWORK_STATE`, which every app has. */
  permissions?: readonly string[];
  /** The `https` URLs that open the app, each with all paths that start with its own. */
  links?: readonly string[];
  /**
   * The target API level, from 24.
   * @default {36}
   */
  targetSdk?: number;
  /**
   * Lets a debugger and Chrome's DevTools attach.
   * @default {false}
   */
  debug?: boolean;
  /**
   * Files that are added to the package or replace its own, by APK path, such as `classes2.dex`.
   */
  overrides?: AppFiles;
}

/** A file or directory that {@linkcode buildWeb} skipped. */
export interface SkippedFile {
  /** Its relative path. That of a directory ends in `/`. */
  path: string;
  /**
   * It is a dotfile or looks like a secret; is only a build input; is a symlink that leaves the
   * directory; or has no web type, and nothing refers to it.
   */
  reason: "secret" | "source" | "link" | "unknown";
}

/** The options of {@linkcode buildWeb}. */
export interface BuildWebOptions {
  /** Is called with each skipped file or directory. */
  onSkipped?: (file: SkippedFile) => void;
  /** Is called with each missing script, style sheet or image that `index.html` loads. */
  onMissing?: (path: string) => void;
  /** Excludes each path that it returns `true` for, without reading or reporting it. */
  exclude?: (path: string) => boolean;
  /** Keeps each path that it returns `true` for, though it is `"secret"` or `"unknown"`. */
  include?: (path: string) => boolean;
  /** Stops the bundler. */
  signal?: AbortSignal;
}

/** A phone or emulator that `adb` knows. */
export interface Device {
  /** What `device` options take. */
  serial: string;
  /** `"device"` when it is ready. Otherwise `adb`'s word, such as `"unauthorized"` or `"offline"`. */
  state: string;
  /** Such as `"Pixel 8"`. */
  model: string | undefined;
}

/** Which device to use. */
export interface DeviceOptions {
  /** A serial. Default: `ANDROID_SERIAL`, or else the only device. */
  device?: string;
  /** Aborts the operation. */
  signal?: AbortSignal;
}

/** How to install an APK. */
export interface DeployOptions extends DeviceOptions {
  /**
   * Starts the app too.
   * @default {false}
   */
  run?: boolean;
  /**
   * Empties the device's log just before the start.
   * @default {false}
   */
  clearLog?: boolean;
}

/** Which lines of a device's log to read. */
export interface LogsOptions extends DeviceOptions {
  /** The app whose lines to give, through its restarts. */
  id: string;
  /** Also gives other programs' lines that have one of these tags. */
  tags?: readonly string[];
  /**
   * Gives every line of the device.
   * @default {false}
   */
  raw?: boolean;
  /**
   * Empties the log first.
   * @default {false}
   */
  clear?: boolean;
}

/** One line of a device's log. */
export interface LogLine {
  /** By the device's clock. */
  time: Date;
  /** The severity. */
  level: "verbose" | "debug" | "info" | "warn" | "error" | "fatal";
  /** `"console"` for the page's own lines. */
  tag: string;
  /** The text. */
  message: string;
}

/** The paths of the Android SDK's components, where they are installed. */
export interface Sdk {
  /** The SDK's directory. */
  root: string | undefined;
  /** The program that talks to devices. */
  adb: string | undefined;
  /** The newest NDK's directory. */
  ndk: string | undefined;
}

/** One thing that {@linkcode doctor} looked for. */
export interface Finding {
  /** What it is. */
  name: string;
  /** Whether it is there, and works. */
  found: boolean;
  /** Where it is, or what does not work without it. */
  detail: string;
  /** How to get it, if it is missing. */
  remedy: string | undefined;
}
