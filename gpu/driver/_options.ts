// Checks the options of samplers and of compilation.
import { formatValue } from "../../_internal/format_value.ts";
import { isPlainObject } from "../../_internal/objects.ts";
import { type OptionNames, validateChoice, validateOptions } from "../../_internal/validation.ts";
import type { DeviceInfo } from "../device_info.ts";
import type { SamplerOptions } from "../image.ts";
import type { KernelSource } from "../kernel.ts";
import type { BuildSettings, Sampling } from "./_interface.ts";

const SAMPLER_OPTIONS: OptionNames<SamplerOptions> = {
  filter: true,
  address: true,
  normalized: true,
};

const ADDRESSES = {
  "clamp": "clamp",
  "repeat": "repeat",
  "mirror": "mirror",
  "clamp-to-edge": "clamp",
  "mirror-repeat": "mirror",
} as const;

export function resolveSampling(options: SamplerOptions, { backend }: DeviceInfo): Sampling {
  const action = "make the sampler";
  validateOptions(action, options, SAMPLER_OPTIONS);
  const { filter = "nearest", address = "clamp", normalized = true } = options;
  validateChoice(action, "filter", filter, ["nearest", "linear"]);
  validateChoice(action, "address", address, Object.keys(ADDRESSES));
  validateChoice(action, "normalized", normalized, [true, false]);
  if (!normalized && (backend === "webgpu" || ADDRESSES[address] !== "clamp")) {
    throw new TypeError(
      `Cannot ${action}: only OpenCL counts coordinates in pixels, and only with "clamp"; ` +
        `leave out normalized, and divide by the image's size`,
    );
  }
  return { filter, address: ADDRESSES[address], normalized };
}

export function resolveBuildSettings(
  { options = "", constants = {} }: KernelSource,
): BuildSettings {
  if (typeof options !== "string" || options.includes("\0")) {
    throw new TypeError(
      `Cannot compile: options is text such as "-D N=4", not ${formatValue(options)}`,
    );
  }
  if (!isPlainObject(constants)) {
    throw new TypeError(
      `Cannot compile: constants is an object such as { gain: 2 }, not ${formatValue(constants)}`,
    );
  }
  const entries = Object.entries(constants).map(([name, value]): [string, number] => {
    if (typeof value === "boolean" || Number.isFinite(value)) return [name, Number(value)];
    throw new TypeError(
      `Cannot compile: the constant ${name} is a finite number or a boolean, not ${
        formatValue(value)
      }`,
    );
  });
  return { options, constants: new Map(entries) };
}
