/** How a device is reached. `"cpu"` needs no driver, and is always there. */
export type Backend = "webgpu" | "opencl" | "cpu";

/** The hardware behind a device. A driver that emulates a GPU on the processor is a `"cpu"`. */
export type DeviceType = "gpu" | "accelerator" | "cpu";

/** A language of kernel source: WGSL or OpenCL C. */
export type Language = "wgsl" | "opencl";

/** A device's limits. A limit is 0 where the device has no such feature. */
export interface DeviceLimits {
  /** Bytes in one vector or image. */
  readonly maxBytes: number;
  /** The width or height of an image. */
  readonly maxImageSize: number;
  /** Work items in one workgroup. */
  readonly maxWorkgroupSize: number;
  /** Bytes of memory that one workgroup shares: `__local`, or `var<workgroup>`. */
  readonly maxLocalBytes: number;
  /** Workgroups along one dimension of a launch. */
  readonly maxWorkgroups: number;
  /** Vectors that one kernel takes. */
  readonly maxVectors: number;
}

/** A description of a device: plain data, which `openDevice` accepts. */
export interface DeviceInfo {
  /** Identifies the device on this machine, such as `"opencl:0"`. */
  readonly id: string;
  /** How it is reached. */
  readonly backend: Backend;
  /** The hardware behind it. */
  readonly type: DeviceType;
  /** The driver's name for it. */
  readonly name: string;
  /** Who made it. */
  readonly vendor: string;
  /** The version of the interface that it implements. */
  readonly version: string;
  /** Empty where the back end does not report it, as on WebGPU. */
  readonly driverVersion: string;
  /** OpenCL's extensions, WebGPU's features, or the CPU's `"simd"` and `"threads"`. */
  readonly extensions: readonly string[];
  /** The language that it compiles. The CPU back end has none. */
  readonly language?: Language;
  /** On OpenCL, the version of OpenCL C. */
  readonly languageVersion?: string;
  /** On OpenCL, `"FULL_PROFILE"` or `"EMBEDDED_PROFILE"`. */
  readonly profile?: string;
  /** On OpenCL, the library through which it was found. */
  readonly openclPath?: string;
  /** Whether it takes a `Float64Array`. */
  readonly float64: boolean;
  /** The device's limits. */
  readonly limits: DeviceLimits;
}
