import {
  type OptionNames,
  validateChoice,
  validateInteger,
  validateOptions,
} from "../../_internal/validation.ts";
import type { Driver } from "./_interface.ts";
import { getClassElementType, getElementType, throwUnsupportedElements } from "./_elements.ts";
import { resolveBuildSettings, resolveSampling } from "./_options.ts";
import { PIXEL_FORMATS } from "./_pixels.ts";
import { DeviceProgram } from "./_program.ts";
import { DeviceImage, DeviceSampler, DeviceVector, type MemoryResource } from "./_resources.ts";
import { Session } from "./_session.ts";
import type { Device } from "../device.ts";
import type { DeviceInfo } from "../device_info.ts";
import type { Image, ImageFormat, ImageOptions, Sampler, SamplerOptions } from "../image.ts";
import type { KernelSource, Program } from "../kernel.ts";
import type { Vector } from "../kernel.ts";
import type { ArrayOf, ElementArray, ElementArrayType } from "../arrays.ts";

const IMAGE_OPTIONS: OptionNames<ImageOptions> = {
  width: true,
  height: true,
  format: true,
  data: true,
};
const SOURCE_OPTIONS: OptionNames<KernelSource> = {
  wgsl: true,
  opencl: true,
  options: true,
  constants: true,
};

/** Writes the first contents, or zeros, and frees the memory if that fails. */
function initializeResource<Data, S extends MemoryResource & { write(data: Data): void }>(
  stored: S,
  data?: Data,
): S {
  try {
    if (data === undefined) stored.clear();
    else stored.write(data);
    return stored;
  } catch (error) {
    stored.close();
    throw error;
  }
}

export class OpenDevice implements Device {
  readonly info: DeviceInfo;
  readonly #session: Session;

  constructor(driver: Driver) {
    this.info = driver.info;
    this.#session = new Session(driver);
  }

  vector<T extends ElementArray>(
    source: T | ElementArrayType<T>,
    length?: number,
  ): Vector<ArrayOf<T>> {
    const action = "make the vector";
    const data = ArrayBuffer.isView(source) ? source : undefined;
    const type = getElementType(data) ?? getClassElementType(source) ??
      throwUnsupportedElements(action, source);
    if (type === "f64" && !this.info.float64) {
      throw new TypeError(
        `Cannot ${action} from a Float64Array: ${this.info.name} has no 64-bit floats; ` +
          `convert to Float32Array, or open a device whose info.float64 is true`,
      );
    }
    if (data && length !== undefined) {
      throw new TypeError(`Cannot ${action}: a length goes with a class, not with data`);
    }
    const count = data?.length ?? validateInteger(action, "length", length);
    return initializeResource(
      new DeviceVector<ArrayOf<T>>(this.#session, action, type, count),
      data as ArrayOf<T> | undefined,
    );
  }

  image<F extends ImageFormat>(options: ImageOptions<F>): Image<never>;
  image(options: ImageOptions<ImageFormat>): Image<ImageFormat> {
    const action = "make the image";
    validateOptions(action, options, IMAGE_OPTIONS);
    const { width, height, format = "rgba8", data } = options;
    validateInteger(action, "width", width, 1);
    validateInteger(action, "height", height, 1);
    validateChoice(action, "format", format, PIXEL_FORMATS);
    const { maxImageSize } = this.info.limits;
    if (Math.max(width, height) > maxImageSize) {
      throw new RangeError(
        `Cannot ${action}: it is ${width} by ${height} pixels, and the device's limit is ` +
          `${maxImageSize} a side`,
      );
    }
    return initializeResource(new DeviceImage(this.#session, { width, height, format }), data);
  }

  sampler(options: SamplerOptions = {}): Sampler {
    this.#session.expectOpen("make the sampler");
    return new DeviceSampler(this.#session, resolveSampling(options, this.info));
  }

  async compile(source: KernelSource): Promise<Program> {
    const session = this.#session;
    session.expectOpen("compile");
    const { language, backend } = this.info;
    if (!language || !session.driver.compile) {
      throw new TypeError(
        `Cannot compile: the ${backend} back end runs built-in operations, but no kernel source; ` +
          `use openDevice({ language: "wgsl" }) or openDevice({ language: "opencl" })`,
      );
    }
    const text = source?.[language];
    if (typeof text !== "string") {
      throw new TypeError(
        `Cannot compile: a device of the ${backend} back end needs { ${language}: source }; ` +
          `add that, or name your source's language in openDevice({ language })`,
      );
    }
    validateOptions("compile", source, SOURCE_OPTIONS);
    // A file that was saved with a byte order mark still has it after `Deno.readTextFile`.
    const compiled = session.driver.compile(
      text.replace(/^\uFEFF/, ""),
      resolveBuildSettings(source),
    );
    return new DeviceProgram(session, await session.wait(compiled));
  }

  async finish(): Promise<void> {
    const session = this.#session;
    session.expectOpen("finish");
    await session.wait(session.enqueue(() => session.driver.finish()));
  }

  close(): Promise<void> {
    return this.#session.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
