import type {
  Allocator,
  Argument,
  BuildSettings,
  Driver,
  DriverKernel,
  DriverProgram,
  ImageShape,
  Memory,
  Operations,
  Prepared,
  Sampling,
} from "../driver/_interface.ts";
import { type BuiltIn, createClearKernel } from "../builtins/_kernels.ts";
import { buildKernel, type Launcher } from "../builtins/_kernel_host.ts";
import { GPU_KERNELS, planOperations } from "../builtins/_plans.ts";
import type { DeviceInfo } from "../device_info.ts";
import { GpuCompileError } from "../errors.ts";
import { CPU_KERNELS } from "./_cpu_kernels.ts";
import { planPackedMatmul } from "./_cpu_matmul.ts";
import { allocateFixed, createObject, type Handle } from "./_library.ts";
import { buildProgram, type ClKernel, type ClProgram, type Context } from "./_program.ts";
import { MAX_FILL, Queue } from "./_queue.ts";
import { readSignatures } from "./_signature.ts";
import { createGpuFormulaKernel, toOpenClSource } from "./_source.ts";

const ADDRESSES = { clamp: 0x1131, repeat: 0x1133, mirror: 0x1134 };
const FILTERS = { nearest: 0x1140, linear: 0x1141 };

export class OpenClDriver implements Driver {
  readonly info: DeviceInfo;
  readonly #context: Context;
  readonly #queue: Queue;
  readonly #programs = new Set<ClProgram>();
  readonly #samplers = new Map<string, Handle>();

  constructor(context: Context, info: DeviceInfo) {
    this.info = info;
    this.#context = context;
    try {
      this.#queue = new Queue(context, info.name);
    } catch (error) {
      context.cl.clReleaseContext(context.context);
      throw error;
    }
  }

  get lost(): Error | undefined {
    return this.#queue.lost;
  }

  get blocked(): Promise<void> | undefined {
    return this.#queue.blocked;
  }

  allocate(bytes: number, shape?: ImageShape): Memory {
    return this.#queue.allocate(bytes, shape);
  }

  release(memory: Memory): void {
    this.#queue.release(memory);
  }

  markReusable(memory: Memory): void {
    this.#queue.markReusable(memory);
  }

  reuse(memory: Memory): Memory {
    return this.#queue.reuse(memory);
  }

  prepareClear({ bytes, shape }: Memory): (() => Promise<Prepared<[Memory]>>) | undefined {
    if (shape || bytes <= MAX_FILL) return undefined;
    return async () => {
      const maxLanes = this.info.type === "cpu" ? 1 : undefined;
      const plan = await buildKernel(this, createClearKernel, maxLanes)
        // The vector must hold zeros even if the compiler fails.
        .catch(() => undefined);
      if (!plan) return (memory) => this.clear(memory);
      const { kernel, launch } = plan;
      return (memory) => {
        const words = Math.ceil(memory.bytes / 4);
        const items = Math.ceil(words / kernel.span);
        this.#queue.change(memory, true, () => launch(items, [memory], [words]));
      };
    };
  }

  clear(memory: Memory): void {
    this.#queue.clear(memory);
  }

  write(memory: Memory, data: Uint8Array, offset: number): void {
    this.#queue.write(memory, data, offset);
  }

  async read(memory: Memory, offset: number, bytes: number): Promise<ArrayBuffer> {
    const buffer = allocateFixed(bytes);
    await this.readInto(memory, offset, new Uint8Array(buffer));
    return buffer;
  }

  readInto(memory: Memory, offset: number, target: Uint8Array): Promise<void> {
    return this.#queue.read(memory, offset, target);
  }

  async compile(source: string, settings: BuildSettings): Promise<DriverProgram> {
    const options = `-cl-kernel-arg-info ${settings.options}`.trim();
    const { kernels, release } = await this.#build(source, options);
    const measure = (types: string[]): Promise<Uint32Array> =>
      this.#measureTypes(types, source, settings.options);
    const signatures = await readSignatures(this.#context, kernels, { source, options }, measure);
    const describe = (kernel: ClKernel, index: number): DriverKernel => ({
      ...signatures[index]!,
      launch: (args, global, local) => {
        args.forEach((argument, index) => this.#setArgument(kernel, index, argument));
        this.#launch(kernel, global, local);
      },
    });
    return { kernels: kernels.map(describe), release };
  }

  async build(builtIn: BuiltIn): Promise<Launcher> {
    const { kernels, release } = await this.#build(toOpenClSource(builtIn), "-w");
    const kernel = kernels[0]!;
    const types = Object.values(builtIn.numbers);
    const { local } = builtIn;
    const launch = (items: number, buffers: Memory[], numbers: number[]): void => {
      buffers.forEach((memory, index) => kernel.setMemory(index, memory));
      numbers.forEach((value, index) =>
        kernel.setNumber(buffers.length + index, value, types[index]!)
      );
      this.#launch(kernel, [Math.ceil(items / local) * local], [local]);
    };
    // A driver may add to the local memory that the source declares.
    const fits = kernel.localBytes <= this.info.limits.maxLocalBytes;
    const maxLocal = fits ? Math.min(kernel.maxLocal, this.#context.maxItems) : 0;
    return Object.assign(launch, { release, maxLocal });
  }

  createOperations(scratch: Allocator): Operations {
    if (this.info.type === "cpu") {
      const matmul: Operations["matmul"] = (type) => planPackedMatmul(this, scratch, type);
      return { ...planOperations(this, scratch, { ...GPU_KERNELS, ...CPU_KERNELS }), matmul };
    }
    return planOperations(this, scratch, {
      ...GPU_KERNELS,
      evaluate: createGpuFormulaKernel,
    });
  }

  finish(): Promise<void> {
    return this.#queue.finish();
  }

  async close(): Promise<void> {
    const { cl, context } = this.#context;
    try {
      if (!this.lost) await this.finish();
    } finally {
      this.#queue.close();
      for (const program of this.#programs) program.release();
      for (const sampler of this.#samplers.values()) cl.clReleaseSampler(sampler);
      cl.clReleaseContext(context);
    }
  }

  #launch(kernel: ClKernel, global: readonly number[], local?: readonly number[]): void {
    this.#queue.submit("run the kernel", (queue) => kernel.enqueue(queue, global, local));
  }

  #setArgument(kernel: ClKernel, index: number, argument: Argument): void {
    if ("bytes" in argument) kernel.setMemory(index, argument);
    else if ("value" in argument) kernel.setNumber(index, argument.value, argument.type);
    else if ("localBytes" in argument) kernel.setLocal(index, argument.localBytes);
    else if (argument instanceof Uint8Array) kernel.setBytes(index, argument);
    else kernel.setBytes(index, BigUint64Array.of(this.#getSampler(argument)));
  }

  #getSampler({ filter, address, normalized }: Sampling): Handle {
    const { cl, context } = this.#context;
    const settings = [Number(normalized), ADDRESSES[address], FILTERS[filter]] as const;
    const sampler = this.#samplers.get(settings.join()) ??
      createObject(
        "make the sampler",
        (status) => cl.clCreateSampler(context, ...settings, status),
      );
    this.#samplers.set(settings.join(), sampler);
    return sampler;
  }

  /** Asks the compiler, since not every driver checks the size of an argument. */
  async #measureTypes(types: string[], source: string, options: string): Promise<Uint32Array> {
    const probe = `${source}\n\n__kernel void plinth_sizes(__global uint* plinth_out) {
      ${types.map((type, index) => `plinth_out[${index}] = sizeof(${type});`).join("\n")}
    }`;
    const program = await this.#build(probe, `-w ${options}`).catch((error) => {
      // A type that has no name outside its kernel's parameters.
      if (!(error instanceof GpuCompileError)) throw error;
    });
    if (!program) return new Uint32Array(0);
    const memory = this.allocate(4 * types.length);
    try {
      const kernel = program.kernels.find(({ name }) => name === "plinth_sizes")!;
      kernel.setMemory(0, memory);
      this.#launch(kernel, [1]);
      return new Uint32Array(await this.read(memory, 0, memory.bytes));
    } finally {
      this.release(memory);
      program.release();
    }
  }

  async #build(source: string, options: string): Promise<ClProgram> {
    const program = await buildProgram(this.#context, source, options);
    this.#programs.add(program);
    const release = (): void => {
      if (this.#programs.delete(program)) program.release();
    };
    return { kernels: program.kernels, release };
  }
}
