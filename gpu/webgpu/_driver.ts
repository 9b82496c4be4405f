import type {
  Allocator,
  BuildSettings,
  Driver,
  DriverProgram,
  ImageShape,
  Memory,
  Operations,
} from "../driver/_interface.ts";
import { toBits } from "../driver/_elements.ts";
import type { BuiltIn } from "../builtins/_kernels.ts";
import { createDirectMatmul } from "../builtins/_matmul_kernels.ts";
import { GPU_KERNELS, type KernelSet, planOperations } from "../builtins/_plans.ts";
import type { Launcher } from "../builtins/_kernel_host.ts";
import { planSerialReduce } from "../builtins/_reduce_kernels.ts";
import { planSerialScan } from "../builtins/_scan_kernels.ts";
import { planSerialSort } from "../builtins/_sort_kernels.ts";
import type { DeviceInfo } from "../device_info.ts";
import { GpuCompileError } from "../errors.ts";
import type { CommandBatcher } from "./_command_batcher.ts";
import {
  type Binding,
  getMemoryId,
  type PipelineSpec,
  type RemoteMemory,
  type Slot,
  TEXTURE_FORMATS,
} from "./_protocol.ts";
import { createUserKernel, type KernelContext } from "./_user_kernel.ts";
import { createFormulaKernel, toWgslSource } from "./_source.ts";

/** WebGPU moves buffers in whole words. */
function getPaddedSize({ bytes, shape }: Memory): number {
  return shape ? bytes : Math.max(4, Math.ceil(bytes / 4) * 4);
}

function createBufferSlots(types: GPUBufferBindingType[]): Slot[] {
  return types.map((type, binding) => ({ group: 0, binding, entry: { buffer: { type } } }));
}

/** For a GPU that a processor emulates. Lavapipe ends a work item's loops after 65,535 iterations. */
const EMULATED_KERNELS: Partial<KernelSet> = {
  maxLanes: 64,
  reduce: planSerialReduce,
  scan: planSerialScan,
  sort: (type, lanes) => planSerialSort(type, Math.min(lanes, 16), 8192),
  matmul: createDirectMatmul,
};

export class WebGpuDriver implements Driver {
  readonly info: DeviceInfo;
  readonly #batcher: CommandBatcher;
  readonly #limits: Record<string, number>;
  #ids = 0;

  constructor(batcher: CommandBatcher, info: DeviceInfo, limits: Record<string, number>) {
    this.info = info;
    this.#batcher = batcher;
    this.#limits = limits;
  }

  get lost(): Error | undefined {
    return this.#batcher.lost;
  }

  allocate(bytes: number, shape?: ImageShape): Memory {
    const memory: RemoteMemory = { id: this.#ids++, bytes, shape };
    return this.reuse(memory);
  }

  release(memory: Memory): void {
    this.#batcher.send(["release", getMemoryId(memory)]);
  }

  markReusable(memory: Memory): void {
    this.#batcher.send(["recycle", getMemoryId(memory)]);
  }

  reuse(memory: Memory): Memory {
    const { shape } = memory;
    const image = shape && { ...shape, format: TEXTURE_FORMATS[shape.format] };
    this.#batcher.send(["allocate", getMemoryId(memory), { bytes: getPaddedSize(memory), image }]);
    return memory;
  }

  clear(memory: Memory): void {
    // A texture is never reused, and WebGPU makes it with zeros.
    if (!memory.shape) this.#batcher.send(["clear", getMemoryId(memory)]);
  }

  write(memory: Memory, data: Uint8Array, offset: number): void {
    const copy = new Uint8Array(data.length === memory.bytes ? getPaddedSize(memory) : data.length);
    copy.set(data);
    this.#batcher.send(["write", getMemoryId(memory), copy.buffer, offset]);
  }

  read(memory: Memory, offset: number, bytes: number): Promise<ArrayBuffer> {
    return this.#batcher.call("read", getMemoryId(memory), offset, bytes);
  }

  async readInto(memory: Memory, offset: number, target: Uint8Array): Promise<void> {
    target.set(new Uint8Array(await this.read(memory, offset, target.length)));
  }

  async compile(source: string, settings: BuildSettings): Promise<DriverProgram> {
    // The real compiler validates the source first, since its messages are the better ones.
    const [{ reflect }] = await Promise.all([
      import("./wgsl/reflect.ts"),
      this.#compile(source, []),
    ]);
    const { module, entries, constants } = await reflect(source, settings.constants, {
      maxUniformBytes: this.#limits.maxUniformBufferBindingSize!,
      maxLocalBytes: this.info.limits.maxLocalBytes,
      filtersFloats: this.info.extensions.includes("float32-filterable"),
      evaluate: (expressions, constants) => this.#evaluateConstants(expressions, source, constants),
    });
    const specs = entries
      .map(({ name, slots }) => ({ id: this.#ids++, entryPoint: name, slots, constants }));
    await this.#compile(source, specs);
    const context: KernelContext = {
      batcher: this.#batcher,
      module,
      maxLocal: this.info.limits.maxWorkgroupSize,
      maxGroups: this.#limits.maxComputeWorkgroupsPerDimension!,
      addPipeline: (code, partialSpec) => {
        const spec = { ...partialSpec, id: this.#ids++, constants };
        specs.push(spec);
        this.#batcher.watch(this.#compile(code, [spec]));
        return spec.id;
      },
    };
    const kernels = entries.map((entry, index) =>
      createUserKernel(context, entry, specs[index]!.id)
    );
    const release = (): void => specs.forEach(({ id }) => this.#batcher.send(["release", id]));
    return { kernels, release };
  }

  async build(kernel: BuiltIn): Promise<Launcher> {
    const id = this.#ids++;
    const inputs = Object.keys(kernel.inputs).map(() => "read-only-storage" as const);
    const slots = createBufferSlots(["storage", ...inputs, "uniform"]);
    await this.#compile(toWgslSource(kernel), [{
      id,
      entryPoint: "main",
      slots,
      bindsPadding: true,
    }]);
    const types = Object.values(kernel.numbers);
    const launch = (items: number, buffers: Memory[], numbers: number[]): void => {
      // One dimension holds too few workgroups for a long vector.
      const groups = Math.ceil(items / kernel.local);
      const rows = Math.ceil(groups / this.#limits.maxComputeWorkgroupsPerDimension!);
      const bindings: Binding[] = buffers.map(getMemoryId);
      bindings.push(numbers.map((value, index) => toBits(value, types[index]!)));
      this.#batcher.send(["launch", id, Math.ceil(groups / rows), rows, 1, ...bindings]);
    };
    const release = (): void => this.#batcher.send(["release", id]);
    return Object.assign(launch, { release, maxLocal: this.#limits.maxComputeWorkgroupSizeX! });
  }

  createOperations(scratch: Allocator): Operations {
    const emulated = this.info.type === "cpu" ? EMULATED_KERNELS : {};
    return planOperations(this, scratch, {
      ...GPU_KERNELS,
      ...emulated,
      evaluate: createFormulaKernel,
    });
  }

  finish(): Promise<void> {
    return this.#batcher.call("finish");
  }

  async close(): Promise<void> {
    const known = this.lost;
    try {
      await this.#batcher.call("close");
    } catch (error) {
      if (!known) throw error;
    } finally {
      await this.#batcher.close();
    }
  }

  /** Has the device compute a module's constant expressions. */
  async #evaluateConstants(
    expressions: string[],
    source: string,
    constants: Record<string, number>,
  ): Promise<number[]> {
    const id = this.#ids++;
    const probe = `${source}
      @group(0) @binding(0) var<storage, read_write> plinth_values: array<u32>;
      @compute @workgroup_size(1) fn plinth_probe() {
        ${expressions.map((text, index) => `plinth_values[${index}] = u32(${text});`).join("")}
      }`;
    const slots = createBufferSlots(["storage"]);
    await this.#compile(probe, [{ id, entryPoint: "plinth_probe", slots, constants }]);
    const memory = this.allocate(4 * expressions.length);
    this.#batcher.send(["launch", id, 1, 1, 1, getMemoryId(memory)]);
    try {
      return [...new Uint32Array(await this.read(memory, 0, memory.bytes))];
    } finally {
      this.release(memory);
      this.#batcher.send(["release", id]);
    }
  }

  async #compile(code: string, pipelines: PipelineSpec[]): Promise<void> {
    const failure = await this.#batcher.call("compile", code, pipelines);
    if (failure) throw new GpuCompileError(failure.log, failure.line, failure.column);
  }
}
