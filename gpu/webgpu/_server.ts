import type {
  Adapter,
  Binding,
  Calls,
  Command,
  Failure,
  PipelineSpec,
  Port,
  Request,
} from "./_protocol.ts";
import type { Allocation, createMemories, Memories } from "./_server_memory.ts";
import type { createRecorder, Recorder } from "./_server_recorder.ts";

/**
 * All use of WebGPU itself. On Deno a worker is made from the text of this function and of the two
 * that it receives, which needs no permission and survives bundling: each must use nothing from
 * outside its own body.
 *
 * A failure is reported by the next wait. It also stays with the memory that it invalidated, and passes
 * to what is computed from that, so that no read gives what was never written.
 */
export function serve(
  port: Port,
  makeMemories: typeof createMemories,
  makeRecorder: typeof createRecorder,
): void {
  const ROW_ALIGNMENT = 256;
  const FILTERS = ["validation", "out-of-memory", "internal"] as const;
  /** The maximum time that the worker blocks for a process that may be ending. */
  const MAX_PAUSE_MS = 1000;
  const adapters: { adapter: GPUAdapter; limits: Record<string, number> }[] = [];
  let device: GPUDevice;
  let memories: Memories;
  let recorder: Recorder;
  let failure: Failure | undefined;
  let lost: Failure | undefined;
  /** What has been written since errors were last looked for. */
  const unconfirmed = new Set<Allocation>();

  function toFailure(error: unknown): Failure {
    const { name, code, message, constructor } = error as Error & { code?: unknown };
    return { code: typeof code === "string" ? code : name ?? constructor.name, message };
  }

  function watchErrors(): void {
    for (const filter of FILTERS) device.pushErrorScope(filter);
  }

  async function popErrors(): Promise<Failure | undefined> {
    const [internal, memory, validation] = await Promise.all(
      FILTERS.map(() => device.popErrorScope()),
    );
    const error = memory ?? internal ?? validation;
    return error ? toFailure(error) : undefined;
  }

  async function captureErrors(work: () => void): Promise<Failure | undefined> {
    let thrown: Failure | undefined;
    watchErrors();
    try {
      work();
    } catch (error) {
      thrown = toFailure(error);
    }
    return await popErrors() ?? thrown;
  }

  /** Submits. WebGPU does not report which command failed, so a failure invalidates all that they wrote. */
  async function confirm(): Promise<void> {
    recorder.submit();
    const watched = popErrors();
    watchErrors();
    const seen = await watched;
    if (seen) {
      failure ??= seen;
      for (const stored of unconfirmed) stored.failure ??= seen;
    }
    unconfirmed.clear();
  }

  /** Reports the failure since the last wait, if there was one. */
  function report(): void {
    const error = lost ?? failure;
    failure = undefined;
    if (error) throw error;
  }

  /** Encodes a command, unless what it uses is invalid. */
  function change(written: Allocation[], used: Allocation[], encode: () => void): void {
    let error = used.find((stored) => stored.failure)?.failure;
    try {
      if (!error) encode();
    } catch (thrown) {
      error = toFailure(thrown);
      failure ??= error;
    }
    for (const stored of written) {
      stored.failure ??= error;
      unconfirmed.add(stored);
    }
  }

  function execute(command: Command): void {
    const [op, id] = command;
    if (op === "launch") {
      const bindings = command.slice(5) as Binding[];
      const pipeline = recorder.pipelines.get(id)!;
      const used: Allocation[] = [];
      const written: Allocation[] = [];
      for (const [index, binding] of bindings.entries()) {
        if (typeof binding !== "number") continue;
        used.push(memories.all.get(binding)!);
        if (pipeline.writes[index]) written.push(used.at(-1)!);
      }
      const groups = [command[2], command[3], command[4]] as const;
      return change(written, used, () => recorder.launch(id, groups, bindings));
    }
    const stored = memories.all.get(id)!;
    if (op === "recycle") stored.isReusable = true;
    else if (op === "release") {
      // It takes effect at once, ahead of anything that is only encoded.
      recorder.submit();
      stored?.object?.destroy();
      unconfirmed.delete(stored);
      memories.all.delete(id);
      recorder.pipelines.delete(id);
    } else if (op === "allocate") {
      stored.isReusable = false;
      if (stored.object) stored.failure = undefined;
    } else {
      const isFull = op === "clear" || command[2].byteLength === stored.spec.bytes;
      if (isFull && stored.object) stored.failure = undefined;
      change([stored], [stored], () => {
        if (op === "clear") recorder.encoder().clearBuffer(stored.object as GPUBuffer);
        else recorder.write(id, new Uint8Array(command[2]), command[3]);
      });
    }
  }

  /** Makes the memory that commands ask for, up to the next that frees some: one wait serves all. */
  async function allocateAhead(commands: Command[], from: number): Promise<number> {
    const requested: Allocation[] = [];
    let end = from;
    for (let command; (command = commands[end]) && !/release|recycle/.test(command[0]); end++) {
      if (command[0] !== "allocate") continue;
      const stored = memories.all.get(command[1]) ?? { spec: command[2] };
      memories.all.set(command[1], stored);
      stored.isReusable = false;
      if (!stored.object) requested.push(stored);
    }
    if (requested.length > 0) await memories.make(requested);
    for (const stored of requested) failure ??= stored.failure;
    return end;
  }

  async function waitUntilIdle(): Promise<void> {
    recorder.submit();
    await device.queue.onSubmittedWorkDone();
    // Buffers may be about to be freed, and made anew under the same numbers.
    recorder.forgetBindings();
  }

  /** Encodes the copy of a part to a buffer that can be mapped. */
  async function stage(stored: Allocation, offset: number, bytes: number): Promise<GPUBuffer> {
    const { image } = stored.spec;
    const bytesPerRow = image && Math.ceil(bytes / image.height / ROW_ALIGNMENT) * ROW_ALIGNMENT;
    const size = image ? bytesPerRow! * image.height : Math.ceil((offset % 4 + bytes) / 4) * 4;
    const staging: Allocation = { spec: { bytes: size, mappable: true } };
    await memories.make([staging]);
    if (staging.failure) throw staging.failure;
    const buffer = staging.object as GPUBuffer;
    if (image) {
      const texture = stored.object as GPUTexture;
      const size = [image.width, image.height];
      recorder.encoder().copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, size);
    } else {
      const from = stored.object as GPUBuffer;
      recorder.encoder().copyBufferToBuffer(from, offset - offset % 4, buffer, 0, size);
    }
    return buffer;
  }

  /** Each does its order-dependent part, and may return a function that does the rest. */
  type Sequenced<T> = T | Promise<T | (() => Promise<T>)>;
  const calls: {
    [Name in keyof Calls]: (
      ...args: Parameters<Calls[Name]>
    ) => Sequenced<Awaited<ReturnType<Calls[Name]>>>;
  } = {
    async adapters() {
      const found: Adapter[] = [];
      for (const powerPreference of ["high-performance", "low-power"] as const) {
        const adapter = await navigator.gpu?.requestAdapter({ powerPreference });
        if (!adapter) continue;
        const { vendor, architecture, description, isFallbackAdapter: software } = adapter.info;
        // Browsers withhold the description.
        const name = description || `${vendor} ${architecture}`.trim() || "WebGPU adapter";
        if (found[0]?.name === name) continue;
        const limits: Record<string, number> = {};
        for (const key of Object.getOwnPropertyNames(Object.getPrototypeOf(adapter.limits))) {
          if (key.startsWith("max")) limits[key] = Reflect.get(adapter.limits, key);
        }
        adapters.push({ adapter, limits });
        found.push({ vendor, name, software, features: [...adapter.features], limits });
        // A real GPU would have come first.
        if (software) break;
      }
      return found;
    },

    async open(index) {
      const { adapter, limits: requiredLimits } = adapters[index]!;
      const requiredFeatures = (["shader-f16", "float32-filterable"] as const)
        .filter((feature) => adapter.features.has(feature));
      device = await adapter.requestDevice({ requiredLimits, requiredFeatures });
      device.lost.then(({ message }) => lost = { code: "GPUDeviceLost", message });
      watchErrors();
      memories = makeMemories(device, captureErrors, waitUntilIdle);
      recorder = makeRecorder(device, memories);
    },

    async compile(code: string, specs: PipelineSpec[]) {
      let module: GPUShaderModule | undefined;
      const error = await captureErrors(() => {
        module = device.createShaderModule({ code });
        for (const spec of specs) recorder.addPipeline(module, spec);
      });
      if (!error) return undefined;
      for (const { id } of specs) recorder.pipelines.delete(id);
      if (error.code === "GPUOutOfMemoryError") throw error;
      const first = (await module?.getCompilationInfo())?.messages.find((m) => m.type === "error");
      const [line, column] = first?.lineNum ? [first.lineNum, first.linePos] : [];
      return { log: error.message, line, column };
    },

    submit: () => recorder.submit(),

    async read(id, offset, bytes) {
      const stored = memories.all.get(id)!;
      const buffer = stored.failure ? undefined : await stage(stored, offset, bytes);
      await confirm();
      try {
        report();
        if (stored.failure) throw stored.failure;
      } catch (error) {
        buffer?.destroy();
        throw error;
      }
      const mapping = buffer!.mapAsync(GPUMapMode.READ);
      return async () => {
        try {
          await mapping;
          const mapped = buffer!.getMappedRange();
          const rows = stored.spec.image?.height ?? 1;
          const row = bytes / rows;
          const data = new Uint8Array(bytes);
          for (let y = 0; y < rows; y++) {
            data.set(new Uint8Array(mapped, offset % 4 + y * buffer!.size / rows, row), y * row);
          }
          buffer!.unmap();
          return data.buffer;
        } finally {
          buffer!.destroy();
        }
      };
    },

    async finish() {
      // Deno learns of a lost device only from a call that needs it.
      recorder.encoder();
      await confirm();
      report();
      const done = device.queue.onSubmittedWorkDone();
      return async () => void await done;
    },

    async drain(state) {
      try {
        recorder?.submit();
        await device?.queue.onSubmittedWorkDone();
      } finally {
        Atomics.compareExchange(state, 0, 0, 1);
        Atomics.notify(state, 0);
        Atomics.wait(state, 0, 1, MAX_PAUSE_MS);
      }
    },

    async close() {
      try {
        await confirm();
        await device.queue.onSubmittedWorkDone();
        report();
      } finally {
        for (const { object } of memories.all.values()) object?.destroy();
        device.destroy();
      }
    },

    leave: () => port.unref(),
  };

  /** A request for these must be served even when the device is lost. */
  const SHUTDOWN_CALLS = ["drain", "close", "leave"];

  async function start({ commands, call, args }: Request): Promise<unknown> {
    for (let index = 0, made = 0; index < commands.length && !lost; index++) {
      const command = commands[index]!;
      if (command[0] === "allocate" && index >= made) made = await allocateAhead(commands, index);
      execute(command);
    }
    if (lost && !SHUTDOWN_CALLS.includes(call)) throw lost;
    return (calls[call] as (...args: unknown[]) => unknown)(...args);
  }

  let queueTail: Promise<unknown> = Promise.resolve();
  port.on("message", async (request: Request) => {
    const { id, call } = request;
    const started = queueTail.then(() => start(request));
    queueTail = started.catch(() => {});
    try {
      const result = await started;
      const value = typeof result === "function" ? await result() : result;
      if (lost && !SHUTDOWN_CALLS.includes(call)) throw lost;
      port.postMessage({ id, value }, value instanceof ArrayBuffer ? [value] : []);
    } catch (error) {
      port.postMessage({
        id,
        error: call === "close" ? toFailure(error) : lost ?? toFailure(error),
      });
    }
  });
}
