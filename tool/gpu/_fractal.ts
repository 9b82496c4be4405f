import {
  type Backend,
  type Device,
  type DeviceInfo,
  f32,
  GpuUnavailableError,
  openDevice,
  u32,
} from "@plinth/std/gpu";
import { encode } from "fast-png";
import { writeFileAtomic } from "../../_internal/files/write_file.ts";
import { FRACTAL_KERNELS } from "./_fractal_kernels.ts";

/** Each fractal's number in the kernel, and the part of the plane that must be in view. */
const VIEWS = {
  mandelbrot: { kind: 0, x: -0.7, y: 0, width: 3.1, height: 2.5 },
  julia: { kind: 1, x: 0, y: 0, width: 3.3, height: 2 },
  sierpinski: { kind: 2, x: 0.5, y: 0.433, width: 1.1, height: 0.96 },
};

/** The best device that compiles source, which the CPU back end does not. */
async function openCompiler(backend: Backend | undefined): Promise<Device> {
  const best = await openDevice({ backend });
  if (best.info.language) return best;
  await best.close();
  // Only an emulated WebGPU adapter ranks below the CPU back end.
  return await openDevice({ language: "wgsl" }).catch((cause) => {
    if (!(cause instanceof GpuUnavailableError)) throw cause;
    throw new Error("Cannot draw: no device runs kernels; run plinth doctor to see why", { cause });
  });
}

/** Writes the image, and returns the device that drew it. */
export async function drawFractal(
  name: keyof typeof VIEWS,
  path: string,
  { backend, width, height }: { backend?: Backend; width: number; height: number },
): Promise<DeviceInfo> {
  await using device = await openCompiler(backend);
  using program = await device.compile(FRACTAL_KERNELS);
  using image = device.image({ width, height });
  const view = VIEWS[name];
  const pixel = Math.max(view.width / width, view.height / height);
  await program.kernel("draw").global(width, height).run(
    image,
    u32(view.kind),
    f32(view.x - pixel * width / 2),
    f32(view.y + pixel * height / 2),
    f32(pixel),
  );
  await writeFileAtomic(path, encode({ width, height, channels: 4, data: await image.read() }));
  return device.info;
}
