// Validates the app's files and overrides.
import { formatValue } from "../../_internal/format_value.ts";
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import type { AppFiles } from "../options.ts";
import { encodeUtf8 } from "./_bytes.ts";
import { ABIS } from "./_protobuf.ts";
import { hasPrivateKey } from "./_secrets.ts";
import { createOptionError } from "./_settings.ts";

export type Files = Map<string, Uint8Array>;

export const DEX_NAME = /^classes([2-9]|[1-9]\d+)?\.dex$/;
const MAX_PATH = 1024;

function isPlainPath(path: unknown): boolean {
  return typeof path === "string" && path.length <= MAX_PATH && path.isWellFormed() &&
    !/[\p{Cc}\\]|(^|\/)\.{0,2}(\/|$)/u.test(path);
}

export function validateFiles(option: string, files: AppFiles): Files {
  if (typeof files?.get !== "function") {
    throw createOptionError(option, "must be a Map of paths to bytes");
  }
  const contents: Files = new Map();
  for (const [path, content] of files) {
    if (!isPlainPath(path)) {
      throw createOptionError(
        option,
        `has the path ${formatValue(path)}, expected a relative path such as "img/tea.png"`,
      );
    }
    if (typeof content !== "string" && !(content instanceof Uint8Array)) {
      throw createOptionError(
        option,
        `has ${formatValue(content)} for ${path}, expected bytes or a string`,
      );
    }
    contents.set(path, typeof content === "string" ? encodeUtf8(content) : content);
  }
  return contents;
}

/** Returns why an override is invalid, or `undefined` if it is valid. */
function findOverrideError(
  path: string,
  content: Uint8Array,
  all: Files,
  format: string,
): string | undefined {
  const hasMagic = (magic: string): boolean =>
    toLatin1(content.subarray(0, magic.length)) === magic;
  if (/^META-INF\/(MANIFEST\.MF|[^/]*\.(SF|RSA|DSA|EC))$/i.test(path)) {
    return "is part of a signature";
  }
  if (!/\.(so|dex)$/.test(path) && hasPrivateKey(content)) return "holds a private key";
  if (/^classes[^/]*\.dex$/.test(path)) {
    if (!hasMagic("dex\n")) return "is not a dex file";
    const number = Number(DEX_NAME.exec(path)?.[1] ?? 1);
    const follows = DEX_NAME.test(path) && (number <= 2 || all.has(`classes${number - 1}.dex`));
    return follows ? undefined : "would not load: number them from classes2.dex, without a gap";
  }
  if (path.startsWith("lib/")) {
    if (!ABIS.has(/^lib\/([^/]+)\/lib[^/]+\.so$/.exec(path)?.[1] ?? "")) {
      return `is not like lib/ABI/libname.so, with one of ${[...ABIS.keys()].join(", ")}`;
    }
    return hasMagic("\x7fELF") ? undefined : "is not an ELF library";
  }
  if (path.startsWith("res/") && !all.has(path)) return "is not a resource of the app; use assets/";
  if (/^(AndroidManifest\.xml|resources\.arsc|res\/.*\.xml)$/.test(path)) {
    if (format === "aab") return "can be replaced in an APK only";
    return hasMagic(path.endsWith(".xml") ? "\x03\0" : "\x02\0")
      ? undefined
      : "must be compiled, as by aapt2";
  }
  return path.startsWith("res/") && !hasMagic("\x89PNG") ? "is not a PNG" : undefined;
}

export function applyOverrides(base: Files, overrides: Files, format: string): void {
  // A resource counts only if the table lists it.
  const known = new Map([...[...overrides].filter(([path]) => !path.startsWith("res/")), ...base]);
  for (const [path, content] of overrides) {
    const reason = findOverrideError(path, content, known, format);
    if (reason) throw createOptionError("overrides", `has ${path}, which ${reason}`);
    base.set(path, content);
  }
}
