// Puts a package together, and signs it.
import { concatBytes } from "../../_internal/bytes.ts";
import type { Identity } from "../../crypto/mod.ts";
import type { PackageOptions } from "../options.ts";
import {
  createShellSettings,
  REDIRECT_PAGE,
  REDIRECT_PATH,
  SETTINGS_PATH,
  WEB_ROOT,
} from "../shell/_shell_config.ts";
import { SHELL_DEX } from "../shell/_dex.ts";
import { signApk } from "./_apk_signature.ts";
import { type Bytes, encodeUtf8, getTotalLength } from "./_bytes.ts";
import { encodeBinaryXml } from "./_binary_xml.ts";
import { encodeResourceTable } from "./_resource_table.ts";
import { getNightBackground, isLightColor } from "./_colors.ts";
import { applyOverrides, DEX_NAME, type Files, validateFiles } from "./_app_files.ts";
import { createIconFiles } from "./_icons.ts";
import { createJarSignature } from "./_jar_signature.ts";
import { createManifest } from "./_manifest.ts";
import {
  ABIS,
  encodeBundleConfig,
  encodeNativeConfig,
  encodeProtoTable,
  encodeProtoXml,
} from "./_protobuf.ts";
import { ADAPTIVE_ICON, ADAPTIVE_ICON_PATH, createResources } from "./_resources.ts";
import { createOptionError, resolveSettings } from "./_settings.ts";
import { assertZipCapacity, createZip, encodeEndRecord, STORED_EXTENSIONS } from "./_zip.ts";

const MANIFEST = "AndroidManifest.xml";
const TABLE = "resources.arsc";

function sortByPath(files: Iterable<[string, Uint8Array]>): Files {
  return new Map([...files].sort(([a], [b]) => a < b ? -1 : 1));
}

/** Maps an APK path to its path in a bundle's module. */
function getModulePath(path: string): string {
  if (path === MANIFEST) return `manifest/${path}`;
  if (path === TABLE) return "resources.pb";
  if (DEX_NAME.test(path)) return `dex/${path}`;
  return /^(assets|lib|res)\//.test(path) ? path : `root/${path}`;
}

async function createBundle(contents: Files, identity: Identity): Promise<Bytes> {
  const files: Files = new Map([["BundleConfig.pb", encodeBundleConfig(STORED_EXTENSIONS)]]);
  for (const [path, content] of contents) files.set(`base/${getModulePath(path)}`, content);
  const paths = [...contents.keys()];
  const abis = [...ABIS.keys()].filter((abi) =>
    paths.some((item) => item.startsWith(`lib/${abi}/`))
  );
  if (abis.length > 0) files.set("base/native.pb", encodeNativeConfig(abis));
  const archive = createZip(new Map([...await createJarSignature(files, identity), ...files]));
  return concatBytes([archive.entries, archive.directory, encodeEndRecord(archive)]);
}

export async function assemblePackage(options: PackageOptions): Promise<Bytes> {
  const app = resolveSettings(options);
  const web = validateFiles("files", options.files);
  const overrides = validateFiles("overrides", options.overrides ?? new Map());
  if (!web.has("index.html")) throw createOptionError("files", "has no index.html at its root");
  assertZipCapacity(
    web.size + overrides.size,
    getTotalLength([...web.values(), ...overrides.values()]),
  );

  const nightBackground = getNightBackground(app.background, web);
  const [xml, table] = app.format === "apk"
    ? [encodeBinaryXml, encodeResourceTable]
    : [encodeProtoXml, encodeProtoTable];
  const files: Files = new Map([
    [MANIFEST, xml(createManifest(app))],
    [TABLE, table(app.id, createResources(app, nightBackground))],
    [ADAPTIVE_ICON_PATH, xml(ADAPTIVE_ICON)],
    ["classes.dex", Uint8Array.fromBase64(SHELL_DEX)],
    ...await createIconFiles(options.icon),
  ]);
  for (const [path, content] of web) files.set(WEB_ROOT + path, content);
  applyOverrides(files, overrides, app.format);
  const settings = createShellSettings(sortByPath(files), {
    debug: app.debug,
    light: isLightColor(app.background),
    // As Java's signed ARGB.
    background: 0xff000000 | app.background,
    "night.light": isLightColor(nightBackground),
    "night.background": 0xff000000 | nightBackground,
  });
  if (!files.has(SETTINGS_PATH)) files.set(SETTINGS_PATH, encodeUtf8(settings.text));
  if (settings.hasRedirects) files.set(REDIRECT_PATH, encodeUtf8(REDIRECT_PAGE));

  if (app.format === "aab") return await createBundle(sortByPath(files), options.identity);
  return await signApk(createZip(sortByPath(files)), options.identity);
}
