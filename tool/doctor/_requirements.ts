import { enableNativeCrypto } from "@plinth/std/crypto";
import { type Backend, GpuUnavailableError, openDevice } from "@plinth/std/gpu";
import { getBuiltin, isGranted, runtime } from "../../_internal/runtime/host.ts";
import { formatError } from "../shared/_errors.ts";

/** Whether this machine meets one optional requirement. */
export interface Finding {
  name: string;
  found: boolean;
  /** What was found, or why nothing was. */
  detail: string;
  /** What to do, if it is missing. */
  remedy?: string;
}

const PERMISSIONS = {
  read: "reading files",
  write: "writing files",
  env: "settings in environment variables",
  net: "servers and PostgreSQL",
  ffi: "OpenCL, OpenSSL and the native clock",
} as const;

async function checkRequirement(
  name: string,
  remedy: string,
  getDetail: () => string | Promise<string>,
): Promise<Finding> {
  try {
    return { name, found: true, detail: await getDetail() };
  } catch (error) {
    if (error instanceof GpuUnavailableError) {
      const sentence = error.remedy.replace(/^./, (letter) => letter.toUpperCase());
      return { name, found: false, detail: error.detail, remedy: sentence };
    }
    return { name, found: false, detail: formatError(error).split("\n")[0]!, remedy };
  }
}

/** Opens the back end's best device, since a driver can list one that it cannot open. */
function checkBackend(name: string, backend: Backend): Promise<Finding> {
  return checkRequirement(name, "Update or reinstall the driver", async () => {
    await using device = await openDevice({ backend });
    return device.info.name;
  });
}

function getSqliteVersion(): string {
  const { DatabaseSync } = getBuiltin("sqlite");
  using db = new DatabaseSync(":memory:");
  return `version ${db.prepare("select sqlite_version() as version").get()?.version}`;
}

function checkOpenSsl(): Finding {
  const name = "OpenSSL";
  if (enableNativeCrypto()) return { name, found: true, detail: "libcrypto 3, for native ECDSA" };
  const [detail, remedy] = runtime !== "Deno"
    ? ["native ECDSA needs Deno's FFI", "Run on Deno, or keep to the slower JavaScript"]
    : isGranted({ name: "ffi" })
    ? [
      "no libcrypto 3 for native ECDSA",
      "Install OpenSSL 3: libssl3 on Debian, openssl@3 in Homebrew",
    ]
    : ["native ECDSA is not allowed", "Run with --allow-ffi"];
  return { name, found: false, detail, remedy };
}

export async function checkRequirements(): Promise<Finding[]> {
  const permissions = Object.entries(PERMISSIONS).map(([name, use]): Finding => {
    const found = isGranted({ name: name as keyof typeof PERMISSIONS });
    const remedy = found ? undefined : `Run with --allow-${name}`;
    return { name: `${name} permission`, found, detail: `for ${use}`, remedy };
  });
  return [
    ...runtime === "Deno" ? permissions : [],
    await checkBackend("WebGPU adapter", "webgpu"),
    await checkBackend("OpenCL driver", "opencl"),
    await checkRequirement(
      "SQLite",
      "Run on a current Deno or Node, or use PostgreSQL",
      getSqliteVersion,
    ),
    checkOpenSsl(),
  ];
}
