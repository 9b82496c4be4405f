import type { Command } from "@plinth/std/cli";
import type { DeviceInfo } from "@plinth/std/gpu";

const MAX_SIDE = 8192;

function listMetadata(info: DeviceInfo): [label: string, text: string][] {
  const { maxBytes, maxWorkgroupSize } = info.limits;
  const compiles = info.language === "wgsl" ? "WGSL" : info.languageVersion;
  const rows = {
    "type": info.type,
    "vendor": info.vendor,
    "version": info.version,
    "driver": info.driverVersion,
    "kernels": compiles
      ? `${compiles}, in workgroups of up to ${maxWorkgroupSize}`
      : "built-in only",
    "vectors": `up to ${Math.floor(maxBytes / 2 ** 20)} MiB, ${info.float64 ? "with" : "no"} f64`,
  };
  return Object.entries(rows).filter(([, value]) => value !== "");
}

function formatDeviceRow(info: DeviceInfo): string[] {
  const [_type, ...metadata] = listMetadata(info).map(([label, text]) => `${label}: ${text}`);
  return [info.id, info.type, [info.name, ...metadata].join("\n")];
}

function formatDevice(info: DeviceInfo): string {
  const lines = listMetadata(info).map(([label, value]) => `  ${label.padEnd(9)}${value}`);
  return [`${info.id}  ${info.name}`, ...lines].join("\n");
}

function validateSide(pixels: number): string | undefined {
  return pixels >= 1 && pixels <= MAX_SIDE ? undefined : `it must be from 1 to ${MAX_SIDE}`;
}

export function addGpu(app: Command): void {
  const gpu = app.command({
    name: "gpu",
    description: "Compute devices, and images drawn on them",
  });

  gpu.command({
    name: "devices",
    description: "List the compute devices, the default first",
    details: "To learn why a back end is missing, run plinth doctor.",
    options: {
      backend: {
        type: "string",
        choices: ["webgpu", "opencl", "cpu"],
        description: "Only its own",
      },
      type: {
        type: "string",
        choices: ["gpu", "accelerator", "cpu"],
        description: "Only that hardware",
      },
      json: { type: "boolean", description: "Print every detail as JSON" },
    },
    async run({ options: { backend, type, json }, print, isTerminal, table }): Promise<void> {
      const { listDevices } = await import("@plinth/std/gpu");
      const devices = await listDevices({ backend, type });
      if (json) return print(JSON.stringify(devices, null, 2));
      if (isTerminal && devices.length > 0) {
        return table(devices.map(formatDeviceRow), { header: ["Id", "Type", "Device"] });
      }
      print(devices.map(formatDevice).join("\n\n") || "No device matches");
    },
  });

  gpu.command({
    name: "fractal",
    description: "Draw a fractal with a kernel, into a PNG file",
    arguments: {
      kind: { type: "string", required: true, choices: ["mandelbrot", "julia", "sierpinski"] },
    },
    options: {
      out: {
        type: "string",
        short: "o",
        required: true,
        valueName: "FILE",
        description: "The PNG file",
      },
      backend: {
        type: "string",
        choices: ["webgpu", "opencl"],
        description: "Default: the best device that runs kernels",
      },
      width: { type: "integer", default: 1200, validate: validateSide, description: "In pixels" },
      height: { type: "integer", default: 900, validate: validateSide, description: "In pixels" },
    },
    async run({ args: { kind }, options: { out, ...options }, print }): Promise<void> {
      const { drawFractal } = await import("./_fractal.ts");
      const { name } = await drawFractal(kind, out, options);
      print(`Wrote ${out}, ${options.width} by ${options.height} pixels, drawn on ${name}`);
    },
  });
}
