import { Mutex } from "../../_internal/mutex.ts";
import type { Discovery } from "../driver/_interface.ts";
import type { DeviceInfo } from "../device_info.ts";
import { GpuError, GpuUnavailableError } from "../errors.ts";
import { OpenClDriver } from "./_driver.ts";
import {
  allocateFixed,
  createSizeArray,
  type Handle,
  INSTALL_HINT,
  loadLibrary,
  type OpenCl,
  Properties,
} from "./_library.ts";
import { checkStatus } from "./_status.ts";

const DEVICE = {
  type: 0x1000,
  maxWorkgroupSize: 0x1004,
  maxItemSizes: 0x1005,
  maxAllocation: 0x1010,
  maxImageWidth: 0x1011,
  maxImageHeight: 0x1012,
  imageSupport: 0x1016,
  localBytes: 0x1023,
  available: 0x1027,
  compiler: 0x1028,
  name: 0x102b,
  vendor: 0x102c,
  driverVersion: 0x102d,
  profile: 0x102e,
  version: 0x102f,
  extensions: 0x1030,
  hostMemory: 0x1035,
  languageVersion: 0x103d,
} as const;
const TYPE = { cpu: 2, gpu: 4, all: 0xffffffffn } as const;
const PLATFORM_VERSION = 0x0901;
const CONTEXT_PLATFORM = 0x1084;
const MAX_LISTED = 64;

interface DiscoveredDevice {
  platform: Handle;
  device: Handle;
  info: DeviceInfo;
  /** Whether it has memory of its own, as the faster of a laptop's two GPUs does. */
  discrete: boolean;
  maxItems: number;
}

/** A loader with no driver, and a platform with no device, both answer with an error. */
async function listHandles(
  call: (maxCount: number, out: BufferSource, count: BufferSource) => Promise<number>,
): Promise<Handle[]> {
  const handles = new BigUint64Array(allocateFixed(MAX_LISTED * 8));
  const count = new Uint32Array(allocateFixed(4));
  return await call(MAX_LISTED, handles, count) === 0 ? [...handles.subarray(0, count[0])] : [];
}

function describeDevice(device: Properties, id: string, openclPath: string): DeviceInfo {
  const type = device.number(DEVICE.type);
  const extensions = device.text(DEVICE.extensions).split(/\s+/).filter(Boolean);
  return {
    id,
    backend: "opencl",
    type: type & TYPE.cpu ? "cpu" : type & TYPE.gpu ? "gpu" : "accelerator",
    name: device.text(DEVICE.name),
    vendor: device.text(DEVICE.vendor),
    version: device.text(DEVICE.version),
    driverVersion: device.text(DEVICE.driverVersion),
    extensions,
    language: "opencl",
    languageVersion: device.text(DEVICE.languageVersion),
    profile: device.text(DEVICE.profile),
    openclPath,
    float64: extensions.includes("cl_khr_fp64"),
    limits: {
      // The built-in kernels count elements in 32 bits.
      maxBytes: Math.min(device.number(DEVICE.maxAllocation), 2 ** 33),
      maxImageSize: device.number(DEVICE.imageSupport) &&
        Math.min(device.number(DEVICE.maxImageWidth), device.number(DEVICE.maxImageHeight)),
      maxWorkgroupSize: device.number(DEVICE.maxWorkgroupSize),
      maxLocalBytes: device.number(DEVICE.localBytes),
      maxWorkgroups: 2 ** 31 - 1,
      maxVectors: 64,
    },
  };
}

/** Why a device is of no use. An older driver has no entry for the calls of 1.2, and crashes. */
function findDefect(device: Properties, platform: Properties): string | undefined {
  for (const text of [device.text(DEVICE.version), platform.text(PLATFORM_VERSION)]) {
    const old = /^OpenCL 1\.[01]\b/.exec(text);
    if (old) return `has only ${old[0]}`;
  }
  if (!device.number(DEVICE.available)) return "is not available";
  return device.number(DEVICE.compiler) ? undefined : "has no compiler";
}

async function findDevices(cl: OpenCl, path: string): Promise<DiscoveredDevice[]> {
  const skipped: string[] = [];
  const found: DiscoveredDevice[] = [];
  for (const platform of await listHandles(cl.clGetPlatformIDs)) {
    const platformProperties = new Properties(
      "describe the platform",
      (...rest) => cl.clGetPlatformInfo(platform, ...rest),
    );
    for (
      const device of await listHandles((...rest) => cl.clGetDeviceIDs(platform, TYPE.all, ...rest))
    ) {
      const properties = new Properties(
        "describe the device",
        (...rest) => cl.clGetDeviceInfo(device, ...rest),
      );
      try {
        const defect = findDefect(properties, platformProperties);
        if (defect) {
          skipped.push(`${properties.text(DEVICE.name)} ${defect}`);
          continue;
        }
        const info = describeDevice(properties, `opencl:${found.length}`, path);
        const discrete = !properties.number(DEVICE.hostMemory);
        const maxItems = Math.min(
          properties.number(DEVICE.maxItemSizes),
          info.limits.maxWorkgroupSize,
        );
        found.push({ platform, device, info, discrete, maxItems });
      } catch (error) {
        // One broken driver must not hide the others.
        if (!(error instanceof GpuError)) throw error;
      }
    }
  }
  if (found.length === 0) {
    const why = skipped.length > 0 ? ` that can be used (${skipped.join("; ")})` : "";
    throw new GpuUnavailableError("no-device", `${path} has no OpenCL device${why}`, INSTALL_HINT);
  }
  return found.sort((a, b) => Number(b.discrete) - Number(a.discrete));
}

/** Drivers initialize on their first call, and not all of them allow concurrent calls. */
const discoveryMutex = new Mutex();

/** The devices of every platform that the OpenCL library knows. */
export async function discoverDevices(openclPath?: string | readonly string[]): Promise<Discovery> {
  const { cl, path } = loadLibrary(openclPath);
  const found = await discoveryMutex.runExclusive(() => findDevices(cl, path));
  return {
    devices: found.map(({ info }) => info),
    async open(info) {
      const { platform, device, maxItems } = found.find((entry) => entry.info.id === info.id)!;
      const status = new Int32Array(allocateFixed(4));
      const properties = createSizeArray(CONTEXT_PLATFORM, platform, 0);
      const context = await cl.clCreateContext(
        properties,
        1,
        createSizeArray(device),
        null,
        null,
        status,
      );
      checkStatus(status[0]!, `open ${info.name}`);
      return new OpenClDriver({ cl, device, context, maxItems }, info);
    },
  };
}
