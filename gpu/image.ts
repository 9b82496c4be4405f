/** The formats that take and give a `Float32Array`. */
export type FloatFormat = "r32float" | "rgba16float" | "rgba32float";

/** Every format. A kernel sees each byte of `"rgba8"` and `"r8"` as a float from 0 to 1, and
 * the bytes of `"rgba8uint"` as integers. */
export type ImageFormat = "rgba8" | "r8" | "rgba8uint" | FloatFormat;

/** The pixels that an image of format `F` takes: the rows from the top, with no padding. */
export type PixelData<F extends ImageFormat> = F extends FloatFormat ? Float32Array
  : Uint8Array | Uint8ClampedArray;

/** The shape and contents of a new image. */
export interface ImageOptions<F extends ImageFormat = "rgba8" | "r8"> {
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** Default: `"rgba8"`. */
  format?: F;
  /** The rows from the top, with no padding. Default: zeros. */
  data?: PixelData<F>;
}

/** A 2D image in a device's memory. */
export interface Image<F extends ImageFormat = "rgba8" | "r8"> extends Disposable {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Its channels. */
  readonly format: F;
  /** Replaces every pixel. */
  write(data: PixelData<F>): void;
  /** Waits for the work before it, and gives the rows from the top, with no padding. */
  read(): Promise<F extends FloatFormat ? Float32Array<ArrayBuffer> : Uint8Array<ArrayBuffer>>;
  /** Frees the memory, once the work that uses it is done. */
  close(): void;
}

/** How a kernel reads an image between its pixels and past its edges. */
export interface SamplerOptions {
  /** Default: `"nearest"`. */
  filter?: "nearest" | "linear";
  /** Past an edge. The long names are WebGPU's for the same. Default: `"clamp"`, the edge's pixel. */
  address?: "clamp" | "repeat" | "mirror" | "clamp-to-edge" | "mirror-repeat";
  /**
   * Whether float coordinates go from 0 to 1. Only OpenCL can count pixels instead, and only with
   * `"clamp"`. Default: `true`.
   */
  normalized?: boolean;
}

/** An argument for WGSL's `sampler` or OpenCL's `sampler_t`. */
export interface Sampler extends Disposable {
  /** Between pixels. */
  readonly filter: "nearest" | "linear";
  /** Past an edge. */
  readonly address: "clamp" | "repeat" | "mirror";
  /** Whether float coordinates go from 0 to 1. */
  readonly normalized: boolean;
  /** Ends its use. */
  close(): void;
}
