import type { Command } from "@plinth/std/cli";

const DIRECTORY = {
  directory: { type: "string", default: ".", description: "The web app, with its index.html" },
} as const;

const APP = {
  id: { type: "string", description: "The app's id, such as com.example.tea" },
  name: { type: "string", description: "The label under the icon" },
  appVersion: { type: "string", description: "The version that people see (default: 1.0.0)" },
  versionCode: { type: "integer", description: "The version that Android compares" },
  icon: { type: "string", valueName: "FILE", description: "A PNG or JPEG" },
  background: { type: "string", valueName: "#RRGGBB", description: "Behind the icon and the page" },
  orientation: {
    type: "string",
    choices: ["any", "portrait", "landscape"],
    description: "How the app may be held (default: any)",
  },
  permission: { type: "string", multiple: true, description: "A permission's full name" },
  link: { type: "string", multiple: true, valueName: "URL", description: "Opens the app" },
  include: {
    type: "string",
    multiple: true,
    valueName: "PATH",
    description: "A file or directory of the app to keep, though it would be left out",
  },
  targetSdk: { type: "integer", description: "The API level to target (default: 36)" },
  overrides: { type: "string", valueName: "DIR", description: "Files to lay over the package's" },
  keystore: { type: "string", valueName: "FILE", description: "Makes a release, signed by this" },
  alias: { type: "string", description: "Which key of the keystore" },
  passphrase: {
    type: "string",
    env: "PLINTH_PASSPHRASE",
    description: "The keystore's; other users can see a flag, so prefer the variable",
  },
  keyPassphrase: {
    type: "string",
    env: "PLINTH_KEY_PASSPHRASE",
    description: "The key's own, where it differs",
  },
} as const;

const DETAILS = "Settings may also stand in android.yaml in the directory. A flag wins.";

export function addAndroid(app: Command): void {
  const android = app.command({
    name: "android",
    description: "Make a web app into a signed Android package, and run it",
    details: "Any other command NAME runs the program plinth-android-NAME from PATH.",
    external: true,
  });
  android.command({
    name: "build",
    description: "Write an APK, or an AAB for Google Play",
    details: DETAILS,
    arguments: DIRECTORY,
    options: {
      out: {
        type: "string",
        short: "o",
        valueName: "FILE",
        description: "Ends in .apk or .aab (default: ID.apk)",
      },
      ...APP,
    },
    run: async (context) => await (await import("./_actions.ts")).runBuild(context),
  });
  android.command({
    name: "run",
    description: "Build the app, install it on a device, and start it",
    details: DETAILS,
    arguments: DIRECTORY,
    options: {
      device: { type: "string", short: "d", valueName: "SERIAL", description: "Which device" },
      log: { type: "boolean", description: "Then follow the app's log, until Ctrl-C" },
      logRaw: { type: "boolean", description: "Follow the whole device's log" },
      logClear: { type: "boolean", description: "Empty the log before the app starts" },
      logTag: { type: "string", multiple: true, description: "Follow this tag's lines too" },
      ...APP,
    },
    run: async (context) => await (await import("./_actions.ts")).runOnDevice(context),
  });
  const json = { json: { type: "boolean", description: "Print JSON" } } as const;
  android.command({
    name: "devices",
    description: "List the phones and emulators that adb knows",
    options: json,
    run: async (context) => await (await import("./_actions.ts")).runDevices(context),
  });
  android.command({
    name: "doctor",
    description: "Report what this machine has for bundling and for devices",
    options: json,
    run: async (context) => await (await import("./_actions.ts")).runDoctor(context),
  });
}
