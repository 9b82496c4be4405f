// Google Play's rules for an upload, as far as a package shows them.
import type { PackageOptions } from "../options.ts";
import { WEB_ROOT } from "../shell/_shell_config.ts";
import { createDataView } from "./_bytes.ts";
import { PLAY_TARGET_SDK, resolveSettings } from "./_settings.ts";

const VALID_PAST = "2033-10-22";
const PAGE_SIZE = 16_384;
const PT_LOAD = 1;

/** Whether a 64-bit ELF file has a loadable segment that is aligned to less than 16 kB. */
function hasSmallAlignment(elf: Uint8Array | string): boolean {
  if (typeof elf === "string" || elf.length < 64 || elf[4] !== 2) return false;
  const view = createDataView(elf);
  const tableOffset = Number(view.getBigUint64(32, true));
  for (let index = 0; index < view.getUint16(56, true); index++) {
    const offset = tableOffset + index * view.getUint16(54, true);
    if (offset + 56 > elf.length || view.getUint32(offset, true) !== PT_LOAD) continue;
    if (view.getBigUint64(offset + 48, true) < PAGE_SIZE) return true;
  }
  return false;
}

export function findPlayViolations(options: PackageOptions): string[] {
  const { id, format, targetSdk, debug } = resolveSettings(options);
  const { algorithm, certificate } = options.identity;
  const lastDay = certificate.notAfter.toISOString().slice(0, 10);
  const paths = [...options.overrides?.keys() ?? []];
  const isMissing64Bit = (abi32: string, abi64: string): boolean =>
    paths.some((path) => path.startsWith(`lib/${abi32}/`)) &&
    !paths.some((path) => path.startsWith(`lib/${abi64}/`));
  const assets = [...paths, ...Array.from(options.files.keys(), (path) => WEB_ROOT + path)];
  const targetedDirectories = new Set(
    assets.flatMap((path) => /^assets\/[^#]*#[^/]*\//.exec(path)?.[0] ?? []),
  );
  const misalignedLibraries = [...options.overrides ?? []]
    .filter(([path, content]) => path.startsWith("lib/") && hasSmallAlignment(content));
  return [
    ...Array.from(
      targetedDirectories,
      (directory) => `the directory ${directory} has a #, which a bundle reserves for targeting`,
    ),
    ...misalignedLibraries.map(([path]) =>
      `${path} is not aligned to 16 kB pages; link it with -Wl,-z,max-page-size=16384`
    ),
    format !== "aab" && "it is an APK, and a new app must be an AAB",
    id.startsWith("com.example.") && "ids under com.example are reserved",
    targetSdk < PLAY_TARGET_SDK && `its targetSdk is ${targetSdk}, below ${PLAY_TARGET_SDK}`,
    debug && "it is debuggable",
    certificate.commonName === "Android Debug" && "it is signed by a debug identity",
    !(Number(/^RSA-(\d+)$/.exec(algorithm)?.[1]) >= 2048) &&
    `its key is ${algorithm}, not RSA of 2,048 bits or more`,
    lastDay <= VALID_PAST && `its certificate ends on ${lastDay}, not after ${VALID_PAST}`,
    (isMissing64Bit("armeabi-v7a", "arm64-v8a") || isMissing64Bit("x86", "x86_64")) &&
    "it has 32-bit native libraries without their 64-bit ones",
  ].filter((reason) => reason !== false);
}
