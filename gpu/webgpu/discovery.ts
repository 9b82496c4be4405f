import {
  describeHost,
  getVariable,
  isGranted,
  os,
  runtime,
  setVariable,
} from "../../_internal/runtime/host.ts";
import type { Discovery } from "../driver/_interface.ts";
import type { DeviceInfo } from "../device_info.ts";
import { GpuUnavailableError } from "../errors.ts";
import { createDirectChannel } from "./_direct_channel.ts";
import { WebGpuDriver } from "./_driver.ts";
import { CommandBatcher } from "./_command_batcher.ts";
import type { Adapter } from "./_protocol.ts";
import { WorkerChannel } from "./_worker_channel.ts";

/** Deno gives the vendor as its PCI or Khronos number. */
const VENDORS = new Map([
  [0x1002, "AMD"],
  [0x106b, "Apple"],
  [0x10de, "NVIDIA"],
  [0x13b5, "Arm"],
  [0x1414, "Microsoft"],
  [0x5143, "Qualcomm"],
  [0x8086, "Intel"],
  [0x10005, "Mesa"],
]);

function describeAdapter(adapter: Adapter, index: number): DeviceInfo {
  const limit = (name: string): number => adapter.limits[name]!;
  const maxBytes = Math.min(limit("maxBufferSize"), limit("maxStorageBufferBindingSize"), 2 ** 32);
  return {
    id: `webgpu:${index}`,
    backend: "webgpu",
    type: adapter.software ? "cpu" : "gpu",
    name: adapter.name,
    vendor: VENDORS.get(Number(adapter.vendor)) ?? adapter.vendor,
    version: `WebGPU of ${describeHost().version}`,
    driverVersion: "",
    extensions: adapter.features,
    language: "wgsl",
    float64: false,
    limits: {
      maxBytes: maxBytes - maxBytes % 16,
      maxImageSize: limit("maxTextureDimension2D"),
      maxWorkgroupSize: limit("maxComputeInvocationsPerWorkgroup"),
      maxLocalBytes: limit("maxComputeWorkgroupStorageSize"),
      maxWorkgroups: 2 ** 31 - 1,
      maxVectors: Math.min(limit("maxStorageBuffersPerShaderStage"), 64),
    },
  };
}

const DISPLAY = "WAYLAND_DISPLAY";
let activeDiscoveries = 0;

function isKnownUnset(name: string): boolean {
  return isGranted({ name: "env", variable: name }) && getVariable(name) === undefined;
}

/**
 * Mesa looks for a Wayland display while it lists devices, and prints an error if there is no
 * `XDG_RUNTIME_DIR` to look in. Given a display's full path, it finds none in silence.
 */
async function suppressMesaWarning<T>(discover: () => Promise<T>): Promise<T> {
  const noisy = os === "linux" && isKnownUnset("XDG_RUNTIME_DIR") &&
    (activeDiscoveries > 0 || isKnownUnset(DISPLAY));
  if (!noisy) return await discover();
  if (activeDiscoveries++ === 0) setVariable(DISPLAY, "/nonexistent");
  try {
    return await discover();
  } finally {
    if (--activeDiscoveries === 0) setVariable(DISPLAY, undefined);
  }
}

/** Discovers WebGPU's high-performance adapter, and the low-power one if that differs. */
export async function discoverDevices(): Promise<Discovery> {
  // Deno's own is not touched here, since only the worker may load the driver.
  if (runtime !== "Deno" && !globalThis.navigator?.gpu) {
    const hint = runtime === "browser"
      ? "serve the page from HTTPS or localhost to a browser that has it"
      : "run on Deno or in a browser";
    const detail = `${runtime === "browser" ? "this page" : runtime} has no WebGPU`;
    throw new GpuUnavailableError("no-adapter", detail, `${hint}, or choose another back end`);
  }
  const batcher = new CommandBatcher(
    runtime === "Deno" ? new WorkerChannel() : createDirectChannel(),
  );
  let detail = "WebGPU has no adapter";
  const adapters = await suppressMesaWarning(() => batcher.call("adapters")).catch(
    (error: Error) => {
      detail += ` (${error.message})`;
      return [];
    },
  );
  if (adapters.length === 0) {
    await batcher.close();
    throw new GpuUnavailableError(
      "no-adapter",
      detail,
      runtime === "browser"
        ? "turn on the browser's WebGPU, or choose another back end"
        : "install a GPU driver (Debian: mesa-vulkan-drivers, libvulkan1)",
    );
  }
  const devices = adapters.map(describeAdapter);
  let taken = false;
  return {
    devices,
    async open(info) {
      const index = devices.findIndex(({ id }) => id === info.id);
      await batcher.call("open", index);
      taken = true;
      return new WebGpuDriver(batcher, info, adapters[index]!.limits);
    },
    close: () => taken ? Promise.resolve() : batcher.close(),
  };
}
