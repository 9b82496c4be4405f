import { GpuError } from "../errors.ts";
import type { Calls, Channel, Command } from "./_protocol.ts";

/** Commands in one message. A worker encodes a batch while the next is being made. */
const BATCH = 128;
/** The batches of one event loop iteration that are sent immediately. Later ones wait until full. */
const MAX_EAGER_BATCHES = 8;

/** Sends commands to the server in batches, and turns its replies into values and errors. */
export class CommandBatcher {
  lost: GpuError | undefined;
  readonly #channel: Channel;
  #commands: Command[] = [];
  #transfers: ArrayBuffer[] = [];
  /** Ends this turn's burst. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  #eagerBatchCount = 0;
  #isFlushScheduled = false;
  /** A failure of a batch that nobody awaited, for the next call to report. */
  #failure: unknown;

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  /** Adds a command to the batch, which leaves when it is full, at a call, or in a moment. */
  send(command: Command): void {
    const [op] = command;
    if (op === "write") this.#transfers.push(command[2]);
    if (this.#commands.push(command) >= BATCH) return this.#submit();
    this.#timer ??= setTimeout(() => {
      this.#endBurst();
      this.#submit();
    });
    if (op !== "launch" || this.#isFlushScheduled || this.#eagerBatchCount >= MAX_EAGER_BATCHES) {
      return;
    }
    this.#isFlushScheduled = true;
    this.#eagerBatchCount++;
    queueMicrotask(() => {
      this.#isFlushScheduled = false;
      this.#submit();
    });
  }

  async call<Name extends keyof Calls>(
    call: Name,
    ...args: Parameters<Calls[Name]>
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    const commands = this.#commands;
    const transfers = this.#transfers;
    [this.#commands, this.#transfers] = [[], []];
    if (call !== "submit") this.#endBurst();
    const { value, error } = await this.#channel.request({ commands, call, args }, transfers);
    if (error?.code === "GPUDeviceLost") {
      const message = `Cannot use the device: it is lost (${error.message}); open it again`;
      this.lost ??= new GpuError(message, error.code);
      throw this.lost;
    }
    const failure = error
      ? new GpuError(`Cannot ${call} on WebGPU: ${error.code}: ${error.message}`, error.code)
      : this.#failure;
    this.#failure = undefined;
    if (failure) throw failure;
    return value as Awaited<ReturnType<Calls[Name]>>;
  }

  /** Makes the next call report the failure of `pending`, which nobody awaits. */
  watch(pending: Promise<unknown>): void {
    pending.catch((error) => this.#failure = error);
  }

  close(): Promise<void> {
    this.#endBurst();
    return this.#channel.close();
  }

  #endBurst(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#eagerBatchCount = 0;
  }

  #submit(): void {
    if (this.#commands.length > 0) this.watch(this.call("submit"));
  }
}
