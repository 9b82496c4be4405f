import type { Binding, PipelineSpec, Slot } from "./_protocol.ts";
import type { Memories } from "./_server_memory.ts";

interface Pipeline {
  pipeline: GPUComputePipeline;
  /** By group. */
  layouts: GPUBindGroupLayout[];
  slots: Slot[];
  /** Whether the kernel may write each slot. */
  writes: boolean[];
  bindsPadding: boolean;
}

export interface Recorder {
  readonly pipelines: Map<number, Pipeline>;
  addPipeline(module: GPUShaderModule, spec: PipelineSpec): void;
  /** The open encoder, outside any pass. */
  encoder(): GPUCommandEncoder;
  launch(id: number, groups: readonly [number, number, number], bindings: Binding[]): void;
  write(id: number, data: Uint8Array<ArrayBuffer>, offset: number): void;
  submit(): void;
  forgetBindings(): void;
}

/** The server's pipelines and command encoding. Like `serve`, this runs from its own text. */
export function createRecorder(device: GPUDevice, { all: memories }: Memories): Recorder {
  const SLOT_BYTES = 256;
  const SLOTS = 1024;
  const PATCH = -1;
  const ADDRESSES = { clamp: "clamp-to-edge", repeat: "repeat", mirror: "mirror-repeat" } as const;
  const pipelines = new Map<number, Pipeline>();
  const bindGroups = new Map<string, GPUBindGroup[]>();
  const samplers = new Map<string, GPUSampler>();
  /** The values of the cached bind groups, each in slots of one uniform buffer. */
  const words = new Uint32Array(SLOTS * SLOT_BYTES / 4);
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const uniforms = device.createBuffer({ size: words.byteLength, usage });
  let slotsUsed = 0;
  let slotsSent = 0;
  let open: GPUCommandEncoder | undefined;
  let pass: GPUComputePassEncoder | undefined;
  let current: GPUComputePipeline | undefined;

  function addPipeline(module: GPUShaderModule, spec: PipelineSpec): void {
    const { id, entryPoint, slots, constants, bindsPadding = false } = spec;
    const visibility = GPUShaderStage.COMPUTE;
    const layouts = Array.from({ length: (slots.at(-1)?.group ?? -1) + 1 }, (_, index) => {
      const entries = slots.filter(({ group }) => group === index)
        .map(({ entry, binding }) => ({ ...entry, binding, visibility }));
      return device.createBindGroupLayout({ entries });
    });
    const pipeline = device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: layouts }),
      compute: { module, entryPoint, constants },
    });
    const writes = slots.map(({ entry: { buffer, storageTexture } }) =>
      buffer?.type === "storage" || /write/.test(storageTexture?.access ?? "")
    );
    pipelines.set(id, { pipeline, layouts, slots, writes, bindsPadding });
  }

  function encoder(): GPUCommandEncoder {
    pass?.end();
    pass = undefined;
    current = undefined;
    return open ??= device.createCommandEncoder();
  }

  function submit(): void {
    if (!open) return;
    if (slotsUsed > slotsSent) {
      const fresh = words.slice(slotsSent * SLOT_BYTES / 4, slotsUsed * SLOT_BYTES / 4);
      device.queue.writeBuffer(uniforms, slotsSent * SLOT_BYTES, fresh);
      slotsSent = slotsUsed;
    }
    const commands = encoder().finish();
    open = undefined;
    device.queue.submit([commands]);
  }

  function forgetBindings(): void {
    submit();
    bindGroups.clear();
    slotsUsed = 0;
    slotsSent = 0;
  }

  function countSlots(binding: Binding): number {
    return Array.isArray(binding) ? Math.ceil(binding.length * 4 / SLOT_BYTES) : 0;
  }

  function createResource(binding: Binding, bindsPadding: boolean): GPUBindingResource {
    if (typeof binding === "number") {
      const { object, spec } = memories.get(binding)!;
      if (!(object instanceof GPUBuffer)) return object!.createView();
      return { buffer: object, size: bindsPadding ? object.size : spec.bytes };
    }
    if (typeof binding === "string") {
      const [filter, address] = binding.split("/") as [GPUFilterMode, keyof typeof ADDRESSES];
      const mode = ADDRESSES[address];
      const sampler = samplers.get(binding) ?? device.createSampler(
        { magFilter: filter, minFilter: filter, addressModeU: mode, addressModeV: mode },
      );
      samplers.set(binding, sampler);
      return sampler;
    }
    const offset = slotsUsed * SLOT_BYTES;
    slotsUsed += countSlots(binding);
    words.set(binding, offset / 4);
    return { buffer: uniforms, offset, size: countSlots(binding) * SLOT_BYTES };
  }

  function launch(id: number, size: readonly [number, number, number], bindings: Binding[]): void {
    const { pipeline, layouts, slots, bindsPadding } = pipelines.get(id)!;
    const key = `${id} ${bindings.join(" ")}`;
    let groups = bindGroups.get(key);
    if (!groups) {
      const needed = bindings.reduce((count: number, binding) => count + countSlots(binding), 0);
      if (bindGroups.size >= SLOTS || slotsUsed + needed > SLOTS) forgetBindings();
      groups = layouts.map((layout, index) => {
        const entries = slots.flatMap(({ group, binding }, at) =>
          group === index
            ? [{ binding, resource: createResource(bindings[at]!, bindsPadding) }]
            : []
        );
        return device.createBindGroup({ layout, entries });
      });
      bindGroups.set(key, groups);
    }
    pass ??= encoder().beginComputePass();
    if (current !== pipeline) pass.setPipeline(pipeline);
    current = pipeline;
    for (let index = 0; index < groups.length; index++) pass.setBindGroup(index, groups[index]!);
    pass.dispatchWorkgroups(size[0], size[1], size[2]);
  }

  /** Writes bytes inside one word, which only a kernel can do. */
  function patch(id: number, bytes: Uint8Array, offset: number): void {
    if (bytes.length === 0) return;
    if (!pipelines.has(PATCH)) {
      const code = `@group(0) @binding(0) var<storage, read_write> x: array<u32>;
        @group(0) @binding(1) var<uniform> p: vec3u;
        @compute @workgroup_size(1) fn main() { x[p.x] = (x[p.x] & ~p.y) | p.z; }`;
      const slots = (["storage", "uniform"] as const)
        .map((type, binding) => ({ group: 0, binding, entry: { buffer: { type } } }));
      addPipeline(device.createShaderModule({ code }), { id: PATCH, entryPoint: "main", slots });
    }
    const values = Uint32Array.of(Math.floor(offset / 4), 0, 0);
    const index = offset % 4;
    new Uint8Array(values.buffer).fill(255, 4 + index, 4 + index + bytes.length).set(
      bytes,
      8 + index,
    );
    launch(PATCH, [1, 1, 1], [id, [...values]]);
  }

  function write(id: number, data: Uint8Array<ArrayBuffer>, offset: number): void {
    const { object, spec: { image } } = memories.get(id)!;
    // The queue's writes take effect at once, ahead of anything that is only encoded.
    submit();
    if (image) {
      const layout = { bytesPerRow: data.length / image.height };
      const size = [image.width, image.height];
      return device.queue.writeTexture({ texture: object as GPUTexture }, data, layout, size);
    }
    const start = Math.min(-offset & 3, data.length);
    const end = data.length - (data.length - start) % 4;
    if (end > start) {
      device.queue.writeBuffer(object as GPUBuffer, offset + start, data.subarray(start, end));
    }
    patch(id, data.subarray(0, start), offset);
    patch(id, data.subarray(end), offset + end);
  }

  return { pipelines, addPipeline, encoder, launch, write, submit, forgetBindings };
}
