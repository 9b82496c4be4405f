import {
  type OptionNames,
  validateChoice,
  validateInteger,
  validateOptions,
} from "../_internal/validation.ts";
import type { Discovery } from "./driver/_interface.ts";
import type { Device } from "./device.ts";
import type { Backend, DeviceInfo, DeviceType, Language } from "./device_info.ts";
import { GpuUnavailableError } from "./errors.ts";

/** Which devices count. An entry of `listDevices` is such options, and selects that device. */
export interface DeviceOptions {
  /** Default: any. */
  backend?: Backend;
  /** Default: any. */
  type?: DeviceType;
  /** Only devices that compile it. Default: any, and the CPU back end, which compiles none. */
  language?: Language;
  /** One device's `id`. */
  id?: string;
  /**
   * The OpenCL library, or several to try in order. Default: those in `PLINTH_OPENCL_PATH`, else the
   * system's default paths.
   */
  openclPath?: string | readonly string[];
  /** The maximum number of threads that the CPU back end uses. Others ignore it. Default: the number of cores. */
  threads?: number;
}

/** An entry of `listDevices` is valid as options, so its fields are accepted too. */
const DEVICE_OPTIONS: OptionNames<DeviceOptions | DeviceInfo> = {
  backend: true,
  type: true,
  language: true,
  id: true,
  openclPath: true,
  threads: true,
  name: true,
  vendor: true,
  version: true,
  driverVersion: true,
  extensions: true,
  languageVersion: true,
  profile: true,
  float64: true,
  limits: true,
};

const BACKENDS = {
  opencl: {
    language: "opencl",
    discover: async (options) =>
      (await import("./opencl/discovery.ts")).discoverDevices(options.openclPath),
  },
  webgpu: {
    language: "wgsl",
    discover: async () => (await import("./webgpu/discovery.ts")).discoverDevices(),
  },
  cpu: {
    language: undefined,
    discover: async () => (await import("./cpu/discovery.ts")).discoverDevices(),
  },
} satisfies Record<
  Backend,
  { language?: Language; discover(options: DeviceOptions): Promise<Discovery> }
>;

const CHOICES = {
  backend: Object.keys(BACKENDS),
  type: ["gpu", "accelerator", "cpu"],
  language: ["wgsl", "opencl"],
};

/** From the best. On a processor, OpenCL beats WebAssembly, which beats emulated WebGPU. */
const RANKING = [
  "opencl gpu",
  "webgpu gpu",
  "opencl accelerator",
  "opencl cpu",
  "cpu cpu",
  "webgpu cpu",
];

function getRank({ backend, type }: DeviceInfo): number {
  return RANKING.indexOf(`${backend} ${type}`);
}

/** The discovered back ends that the options allow, and the devices that they select. */
class DeviceSearch implements AsyncDisposable {
  readonly discoveries = new Map<Backend, Discovery>();
  readonly unavailableErrors: GpuUnavailableError[] = [];
  readonly devices: DeviceInfo[] = [];
  readonly #options: DeviceOptions;

  constructor(options: DeviceOptions) {
    validateOptions("look for devices", options, DEVICE_OPTIONS);
    for (const [key, choices] of Object.entries(CHOICES)) {
      const value = options[key as keyof typeof CHOICES];
      if (value !== undefined) validateChoice("look for devices", key, value, choices);
    }
    if (options.threads !== undefined) {
      validateInteger("look for devices", "threads", options.threads, 1);
    }
    this.#options = options;
  }

  async discover(): Promise<void> {
    const { backend, type, language, id } = this.#options;
    for (const name of Object.keys(BACKENDS) as Backend[]) {
      if ((backend && backend !== name) || (id && !id.startsWith(name))) continue;
      if (language && language !== BACKENDS[name].language) continue;
      try {
        const discovery = await BACKENDS[name].discover(this.#options);
        this.discoveries.set(name, discovery);
        this.devices.push(
          ...discovery.devices.filter((info) => (type ?? info.type) === info.type)
            .filter((info) => (id ?? info.id) === info.id),
        );
      } catch (error) {
        if (!(error instanceof GpuUnavailableError)) throw error;
        this.unavailableErrors.push(error);
      }
    }
    this.devices.sort((a, b) => getRank(a) - getRank(b));
  }

  /** Why nothing was selected. */
  createUnavailableError(): GpuUnavailableError {
    if (this.discoveries.size === 0 && this.unavailableErrors.length === 1) {
      return this.unavailableErrors[0]!;
    }
    const { backend, type, language, id } = this.#options;
    const requirement = `none matches ${JSON.stringify({ backend, type, language, id })}`;
    return new GpuUnavailableError(
      "no-device",
      [requirement, ...this.unavailableErrors.map(({ detail }) => detail)].join(", and "),
      ["choose one from listDevices()", ...this.unavailableErrors.map(({ remedy }) => remedy)].join(
        ", or ",
      ),
    );
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const discovery of this.discoveries.values()) await discovery.close?.();
  }
}

/**
 * The devices of this machine, the best first. A back end that cannot be reached is left out.
 *
 * @param options Filters on the devices.
 */
export async function listDevices(options: DeviceOptions = {}): Promise<DeviceInfo[]> {
  await using search = new DeviceSearch(options);
  await search.discover();
  return search.devices;
}

/**
 * Opens the best device that fits: a real GPU if there is one, else the fastest that remains.
 * Rejects with a `GpuUnavailableError` if none fits, which without options cannot happen.
 *
 * @param options Filters on the devices, or an entry of {@linkcode listDevices}.
 * @returns A device that the caller closes.
 */
export async function openDevice(options: DeviceOptions = {}): Promise<Device> {
  await using search = new DeviceSearch(options);
  await search.discover();
  const { OpenDevice } = await import("./driver/_device.ts");
  const failures: unknown[] = [];
  for (const info of search.devices) {
    try {
      return new OpenDevice(await search.discoveries.get(info.backend)!.open(info, options));
    } catch (error) {
      // A driver can list a device that it cannot open, such as one that is in exclusive use.
      failures.push(error);
    }
  }
  throw failures[0] ?? search.createUnavailableError();
}
