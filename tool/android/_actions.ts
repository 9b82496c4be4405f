// The actions of `plinth android`.
import { mkdir, readdir, readFile, stat } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import * as android from "@plinth/std/android";
import { type BaseContext, type CommandContext, toPrintable, UsageError } from "@plinth/std/cli";
import { type Identity, loadIdentity } from "@plinth/std/crypto";
import { errorCode } from "../../_internal/runtime/files.ts";
import { writeFileAtomic } from "../../_internal/files/write_file.ts";
import { readSettings, SETTINGS_FILES, type SettingValues } from "./_settings.ts";
import { loadDebugIdentity } from "./_debug_identity.ts";
import { printFindings } from "../shared/_findings.ts";
import { unlockKey, withKeyFile } from "../shared/_key_files.ts";
import { formatError, isInterruption } from "../shared/_errors.ts";

interface AppFlags extends SettingValues {
  appVersion?: string;
  permission: string[];
  link: string[];
  passphrase?: string;
  keyPassphrase?: string;
}

interface RunFlags {
  device?: string;
  log: boolean;
  logRaw: boolean;
  logClear: boolean;
  logTag: string[];
}

type AppContext<Flags = unknown> = CommandContext<AppFlags & Flags, { directory: string }>;
type ListContext = BaseContext & { options: { json: boolean } };

const REASONS = {
  secret: "it looks like a secret",
  unknown: "it is of no web type, and no page or script refers to it; --include keeps it",
  link: "the link is broken, circular, or leaves the directory",
};

async function readOverrides(directory: string): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  for (const name of await readdir(directory, { recursive: true })) {
    const path = name.replaceAll(sep, "/");
    if (/(^|\/)\.(?!well-known\/)/.test(path)) continue;
    if ((await stat(join(directory, name))).isFile()) {
      files.set(path, await readFile(join(directory, name)));
    }
  }
  return files;
}

function buildWebFiles(
  context: AppContext,
  excludedPaths: (string | undefined)[],
  included: readonly string[],
): Promise<android.AppFiles> {
  const { args: { directory }, signal } = context;
  const printError = (line: string): void => context.printError(toPrintable(line));
  const includedPaths = included.map((path) => resolve(directory, String(path)) + sep);
  const fullExcludedPaths = excludedPaths.flatMap((path) => path ? resolve(path) : []);
  return android.buildWeb(directory, {
    signal,
    include(path): boolean {
      const fullPath = resolve(directory, path) + sep;
      // The directories that lead to an included file must be entered.
      return includedPaths.some((other) =>
        fullPath.startsWith(other) || other.startsWith(fullPath)
      );
    },
    exclude(path): boolean {
      const isPackage = /^[^/]*\.(apk|aab)$/i.test(path);
      if (isPackage) printError(`Left out ${path}: it is an Android package`);
      return isPackage || SETTINGS_FILES.includes(path) ||
        fullExcludedPaths.includes(resolve(directory, path));
    },
    onSkipped({ path, reason }): void {
      if (reason !== "source") printError(`Left out ${path}: ${REASONS[reason]}`);
    },
    onMissing: (path) => printError(`index.html loads ${path}, which is not in the app`),
  });
}

interface BuiltApp {
  id: string;
  bytes: Uint8Array;
  isDebug: boolean;
  playErrors: string[];
}

async function buildApp(
  context: AppContext<{ out?: string }>,
  format: "apk" | "aab",
): Promise<BuiltApp> {
  const { options: flags, printError } = context;
  const { values, locations } = await readSettings(context.args.directory, {
    ...flags,
    version: flags.appVersion,
    permissions: flags.permission,
    links: flags.link,
  });
  const { id, name, keystore, alias, include = [], ...settings } = values;
  if (id === undefined || name === undefined) {
    const key = id === undefined ? "id" : "name";
    throw new UsageError(`the app has no ${key}: give --${key}, or "${key}:" in android.yaml`);
  }
  const locateError = (option: string, message: string, cause: unknown): Error =>
    new Error(locations.has(option) ? `${locations.get(option)}: ${message}` : message, { cause });
  async function readOption<T>(
    option: "icon" | "overrides" | "keystore",
    reader: (path: string) => Promise<T>,
  ): Promise<T | undefined> {
    const path = values[option];
    return path === undefined ? undefined : await reader(path).catch((error) => {
      if (isInterruption(error)) throw error;
      const missing = errorCode(error) === "ENOENT" && `Cannot read the ${option}: no ${path}`;
      throw locateError(option, missing || formatError(error), error);
    });
  }

  const icon = await readOption("icon", (path) => readFile(path));
  const overrides = await readOption("overrides", readOverrides);
  const files = await buildWebFiles(context, [flags.out, values.overrides], include);
  const access = { alias, passphrase: flags.passphrase, keyPassphrase: flags.keyPassphrase };
  const readKeystore = (path: string): Promise<Identity> =>
    withKeyFile(
      path,
      (bytes) => unlockKey(path, access, context.ask, (keys) => loadIdentity(bytes, keys)),
    );
  using identity = await readOption("keystore", readKeystore) ??
    await loadDebugIdentity(printError);
  const debug = keystore === undefined;
  const options = { ...settings, id, name, icon, overrides, files, identity, format, debug };
  const bytes = await android.packageApp(options).catch((error) => {
    throw locations.has(error.option) ? locateError(error.option, error.message, error) : error;
  });
  const playErrors = format === "aab" ? await android.checkForPlay(options) : [];
  return { id, bytes, isDebug: debug, playErrors };
}

export async function runBuild(context: AppContext<{ out?: string }>): Promise<void> {
  const { options: { out }, print, printError, signal } = context;
  if (out !== undefined && !/\.(apk|aab)$/i.test(out)) {
    throw new UsageError(`--out must end in .apk or .aab, and ${out} does not`);
  }
  const app = await buildApp(context, /\.aab$/i.test(out ?? "") ? "aab" : "apk");
  const path = out ?? `${app.id}.apk`;
  signal.throwIfAborted();
  await mkdir(dirname(resolve(path)), { recursive: true });
  await writeFileAtomic(path, app.bytes);
  const size = `${Math.ceil(app.bytes.length / 1000).toLocaleString("en")} kB`;
  print(`Wrote ${toPrintable(path)}: ${app.id}, ${app.isDebug ? "debug" : "release"}, ${size}`);
  for (const reason of app.playErrors) {
    printError(`Google Play would reject it: ${toPrintable(reason)}`);
  }
}

export async function runOnDevice(context: AppContext<RunFlags>): Promise<void> {
  const { options: { device, log, logRaw: raw, logClear, logTag: tags }, print, signal } = context;
  const { id, bytes } = await buildApp(context, "apk");
  const { serial } = await android.deploy(bytes, { device, run: true, clearLog: logClear, signal })
    .catch((cause) => {
      if (signal.aborted) throw cause;
      throw new Error(formatError(cause), { cause });
    });
  print(`Started ${id} on ${serial}`);
  if (!log && !raw && tags.length === 0) return;
  for await (const line of android.logs({ id, device: serial, tags, raw, signal })) {
    // Any app can write to the log, and its control characters must not reach the terminal.
    const text = `${line.tag}: ${line.message}`.replace(/[^\P{Cc}\t]/gu, "\ufffd");
    print(`${line.time.toTimeString().slice(0, 8)} ${line.level.padEnd(7)} ${text}`);
  }
}

export async function runDevices(context: ListContext): Promise<void> {
  const { options, print, printError, signal } = context;
  const found = await android.listDevices({ signal });
  if (options.json) return print(JSON.stringify(found, null, 2));
  if (found.length === 0) printError("No device: plug one in with USB debugging on");
  const rows = found.map(({ serial, state, model = "" }) => [serial, state, model]);
  if (context.isTerminal && rows.length > 0) {
    context.table(rows, { header: ["Serial", "State", "Model"], align: ["left", "left", "left"] });
  } else for (const row of rows) print(row.join("\t").trim());
}

export async function runDoctor(context: ListContext): Promise<void> {
  printFindings(await android.doctor(), context);
}
