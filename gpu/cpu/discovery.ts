import { describeHost } from "../../_internal/runtime/host.ts";
import type { Discovery } from "../driver/_interface.ts";
import type { DeviceInfo } from "../device_info.ts";
import { CpuDriver } from "./_driver.ts";
import { HAS_SIMD, SHARED } from "./_wasm_runtime.ts";

/** The back end that is always there: WebAssembly, or plain loops where that is blocked. */
export function discoverDevices(): Discovery {
  const { arch, version, engine } = describeHost();
  const info: DeviceInfo = {
    id: "cpu:0",
    backend: "cpu",
    type: "cpu",
    name: (HAS_SIMD ? "WebAssembly" : "TypeScript") + (arch ? ` on ${arch}` : ""),
    vendor: "Plinth",
    version,
    driverVersion: engine,
    extensions: HAS_SIMD ? ["simd", ...SHARED ? ["threads"] : []] : [],
    float64: true,
    limits: {
      maxBytes: 2 ** 32,
      maxImageSize: 65536,
      maxWorkgroupSize: 0,
      maxLocalBytes: 0,
      maxWorkgroups: 0,
      maxVectors: 64,
    },
  };
  return {
    devices: [info],
    open(_, { threads = globalThis.navigator?.hardwareConcurrency || 1 } = {}) {
      return Promise.resolve(new CpuDriver(info, SHARED ? threads : 1));
    },
  };
}
