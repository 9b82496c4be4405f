import type { Failure, MemorySpec } from "./_protocol.ts";

export interface Allocation {
  readonly spec: MemorySpec;
  /** Absent if its allocation failed, or if it was evicted while it was reusable. */
  object?: GPUBuffer | GPUTexture;
  /** Why it does not hold what it should. */
  failure?: Failure;
  isReusable?: boolean;
}

export interface Memories {
  readonly all: Map<number, Allocation>;
  /** Makes those that have no object. Their failures are known when it settles. */
  make(requested: Allocation[]): Promise<void>;
}

/**
 * The server's buffers and textures. WebGPU drops a whole command buffer for one invalid object in
 * it, so none is used until it is known to be valid. Like `serve`, this runs from its own text.
 */
export function createMemories(
  device: GPUDevice,
  captureErrors: (work: () => void) => Promise<Failure | undefined>,
  waitUntilIdle: () => Promise<unknown>,
): Memories {
  const all = new Map<number, Allocation>();

  function create({ bytes: size, image, mappable }: MemorySpec): GPUBuffer | GPUTexture {
    if (!image) {
      const { STORAGE, UNIFORM, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
      const usage = COPY_DST | (mappable ? MAP_READ : STORAGE | UNIFORM | COPY_SRC);
      // The built-in kernels load vectors of 16 bytes.
      return device.createBuffer({ size: mappable ? size : Math.ceil(size / 16) * 16, usage });
    }
    const { STORAGE_BINDING, TEXTURE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    const { width, height, format } = image;
    const writable = format === "r8unorm" ? 0 : STORAGE_BINDING;
    const usage = writable | TEXTURE_BINDING | COPY_SRC | COPY_DST;
    return device.createTexture({ size: [width, height], format, usage });
  }

  async function attempt(requested: Allocation[]): Promise<Allocation[]> {
    await Promise.all(requested.map(async (stored) => {
      stored.failure = await captureErrors(() => stored.object = create(stored.spec));
      if (stored.failure) stored.object = undefined;
    }));
    return requested.filter(({ object }) => !object);
  }

  return {
    all,
    async make(requested) {
      const failed = await attempt(requested.filter(({ object }) => !object));
      if (failed.length === 0) return;
      await waitUntilIdle();
      for (const stored of all.values()) {
        if (!stored.isReusable) continue;
        stored.object?.destroy();
        stored.object = undefined;
      }
      // Memory comes back only when the device is next polled.
      await waitUntilIdle();
      await attempt(failed);
    },
  };
}
