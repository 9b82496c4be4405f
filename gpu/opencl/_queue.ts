// A device's command queue and its memory: what happens when that runs out, or the device fails.
import { drainAtExit } from "../driver/_exit.ts";
import type { ImageShape, Memory } from "../driver/_interface.ts";
import { GpuError } from "../errors.ts";
import type { ImageFormat } from "../image.ts";
import { allocateFixed, createObject, createSizeArray, type Handle } from "./_library.ts";
import { type ClMemory, type Context, getHandle } from "./_program.ts";
import { checkStatus, isOutOfMemory } from "./_status.ts";

const READ_WRITE = 1n;
const READ_ONLY_COPY = 4n | 32n;
const R = 0x10b0;
const RGBA = 0x10b5;
const UNORM_INT8 = 0x10d2, UNSIGNED_INT8 = 0x10da, HALF_FLOAT = 0x10dd, FLOAT = 0x10de;
const FORMATS: Record<ImageFormat, [order: number, type: number]> = {
  r8: [R, UNORM_INT8],
  rgba8: [RGBA, UNORM_INT8],
  rgba8uint: [RGBA, UNSIGNED_INT8],
  r32float: [R, FLOAT],
  rgba16float: [RGBA, HALF_FLOAT],
  rgba32float: [RGBA, FLOAT],
};
const IMAGE_2D = 0x10f1;
/** Buffers end on 16 doubles, so that a built-in kernel may use whole vector registers. */
const PADDING = 128;
const ORIGIN = createSizeArray(0, 0, 0);
const ZEROS = new Uint8Array(allocateFixed(4));
const EXECUTION_STATUS = 0x11d3;
const eventStatus = new Int32Array(allocateFixed(4));
/** Polling for this long costs less than a thread switch, and delays no timer noticeably. */
const POLL_MS = 0.25;
/** The largest read that is copied on the calling thread. */
const MAX_SYNC_READ_BYTES = 256 * 1024;
const NO_EVENTS = [0, null, null] as const;

/** A far larger fill is reported to hang NVIDIA's driver, and to fail on Apple's. */
export const MAX_FILL = 64 * 2 ** 20;

function getRegion({ width, height }: ImageShape): BufferSource {
  return createSizeArray(width, height, 1);
}

export class Queue {
  lost: GpuError | undefined;
  blocked: Promise<void> | undefined;
  readonly #context: Context;
  readonly #handle: Handle;
  readonly #memories = new Set<Memory>();
  readonly #reusable = new Set<Memory>();
  /** Keeps alive what a call on another thread points to. */
  readonly #pinned = new Set<unknown>();
  readonly #stopDraining: () => void;
  /** True if no command has been enqueued since the queue was seen to be empty. */
  #idle = true;

  constructor(context: Context, name: string) {
    const { cl, device } = context;
    this.#context = context;
    this.#handle = createObject(
      `open ${name}`,
      (status) => cl.clCreateCommandQueue(context.context, device, 0n, status),
    );
    this.#stopDraining = drainAtExit(() => cl.clFinish(this.#handle));
  }

  /** Enqueues a command, and starts it: a driver may hold work back until it is flushed. */
  submit(action: string, enqueue: (queue: Handle) => number): void {
    this.#idle = false;
    this.#retryAfterEviction(() => checkStatus(enqueue(this.#handle), action));
    this.#checkDeviceStatus(this.#context.cl.clFlush(this.#handle), action);
  }

  allocate(bytes: number, shape?: ImageShape): Memory {
    const { cl, context } = this.#context;
    const action = shape ? `make an image of ${shape.format}` : `allocate ${bytes} bytes`;
    const handle = this.#retryAfterEviction(() =>
      createObject(action, (status) => {
        if (!shape) {
          const padded = BigInt(Math.max(1, Math.ceil(bytes / PADDING)) * PADDING);
          return cl.clCreateBuffer(context, READ_WRITE, padded, null, status);
        }
        const format = Uint32Array.from(FORMATS[shape.format]);
        const descriptor = createSizeArray(IMAGE_2D, shape.width, shape.height, 0, 0, 0, 0, 0, 0);
        return cl.clCreateImage(context, READ_WRITE, format, descriptor, null, status);
      })
    );
    const memory: ClMemory = { bytes, shape, cell: createSizeArray(handle) };
    this.#memories.add(memory);
    return memory;
  }

  release(memory: Memory): void {
    this.#reusable.delete(memory);
    if (!this.#memories.delete(memory)) return;
    const release = (): number =>
      this.#context.cl.clReleaseMemObject((memory as ClMemory).cell[0]!);
    // A read that has not reached the queue does not yet hold on to its buffer.
    if (this.blocked) this.blocked.then(release);
    else release();
  }

  markReusable(memory: Memory): void {
    if ((memory as ClMemory).failure) this.release(memory);
    else this.#reusable.add(memory);
  }

  reuse(memory: Memory): Memory {
    return this.#reusable.delete(memory) ? memory : this.allocate(memory.bytes);
  }

  clear(memory: Memory): void {
    if (memory.shape) return this.write(memory, new Uint8Array(memory.bytes), 0);
    this.change(memory, true, () => {
      for (let start = 0; start < memory.bytes; start += MAX_FILL) {
        this.#fill(memory, start, Math.min(MAX_FILL, memory.bytes - start));
      }
    });
  }

  write(memory: Memory, data: Uint8Array, offset: number): void {
    const isFull = data.length === memory.bytes;
    const odd = memory.bytes % 4;
    this.change(memory, isFull, () => {
      // A kernel that takes bytes as words must find zeros after the last one.
      if (isFull && odd && !memory.shape) this.#fill(memory, memory.bytes - odd, odd);
      if (this.#pollUntilIdle("write to the device")) {
        return this.#writeBlocking(memory, data as BufferSource, BigInt(offset));
      }
      try {
        this.#writeStaged(memory, data as BufferSource, BigInt(offset));
      } catch (error) {
        if (!isOutOfMemory(error)) throw error;
        this.#writeBlocking(memory, data as BufferSource, BigInt(offset));
      }
    });
  }

  /** If the change fails, so does each use of the memory, until all of it is written anew. */
  change(memory: Memory, isFull: boolean, enqueue: () => void): void {
    if (isFull) (memory as ClMemory).failure = undefined;
    try {
      enqueue();
    } catch (error) {
      (memory as ClMemory).failure = error;
      throw error;
    }
  }

  /**
   * A small read from an idle device is immediate. Others are enqueued from another thread, since on
   * some drivers even a non-blocking read blocks.
   */
  async read(memory: Memory, offset: number, target: Uint8Array): Promise<void> {
    const { cl } = this.#context;
    const action = "read from the device";
    if (this.lost) throw this.lost;
    const data = target as BufferSource;
    const bytes = target.length;
    if (!memory.shape && bytes <= MAX_SYNC_READ_BYTES && this.#pollUntilIdle(action)) {
      const range = [BigInt(offset), BigInt(bytes)] as const;
      const handle = getHandle(memory);
      const status = cl.clEnqueueReadBufferSync(
        this.#handle,
        handle,
        1,
        ...range,
        data,
        ...NO_EVENTS,
      );
      return this.#checkDeviceStatus(status, action);
    }
    this.#idle = false;
    const event = createSizeArray(0);
    const region = memory.shape && getRegion(memory.shape);
    this.#pinned.add(region);
    const from = [this.#handle, getHandle(memory), 0] as const;
    const to = [data, 0, null, event] as const;
    const enqueued = region
      ? cl.clEnqueueReadImage(...from, ORIGIN, region, 0n, 0n, ...to)
      : cl.clEnqueueReadBuffer(...from, BigInt(offset), BigInt(bytes), ...to);
    const blocked = Promise.allSettled([this.blocked, enqueued]).then(() => {
      if (this.blocked === blocked) this.blocked = undefined;
    });
    this.blocked = blocked;
    await blocked;
    this.#pinned.delete(region);
    // Drivers report the error of an earlier kernel here too.
    this.#checkDeviceStatus(await enqueued, action);
    await this.#waitForEvent(event, action);
  }

  async finish(): Promise<void> {
    const { cl } = this.#context;
    const action = "finish the work";
    const event = createSizeArray(0);
    if (this.#pollUntilIdle(action)) return;
    this.#checkDeviceStatus(cl.clEnqueueMarkerWithWaitList(this.#handle, 0, null, event), action);
    await this.#waitForEvent(event, action);
  }

  close(): void {
    this.#stopDraining();
    for (const memory of this.#memories) this.release(memory);
    this.#context.cl.clReleaseCommandQueue(this.#handle);
  }

  #fill(memory: Memory, start: number, bytes: number): void {
    const range = [BigInt(start), BigInt(Math.ceil(bytes / 4) * 4)] as const;
    this.submit(
      "clear the vector",
      (queue) =>
        this.#context.cl.clEnqueueFillBuffer(
          queue,
          getHandle(memory),
          ZEROS,
          4n,
          ...range,
          ...NO_EVENTS,
        ),
    );
  }

  /**
   * For a busy device. The data goes through a buffer of the driver's, so that the call neither waits
   * for earlier work nor leaves a pointer into JavaScript's heap.
   */
  #writeStaged(memory: Memory, data: BufferSource, offset: bigint): void {
    const { cl, context } = this.#context;
    const action = "write to the device";
    const size = BigInt(data.byteLength);
    const to = getHandle(memory);
    const from = createObject(
      action,
      (status) => cl.clCreateBuffer(context, READ_ONLY_COPY, size, data, status),
    );
    const region = memory.shape && getRegion(memory.shape);
    try {
      this.submit(
        action,
        (queue) =>
          region
            ? cl.clEnqueueCopyBufferToImage(queue, from, to, 0n, ORIGIN, region, ...NO_EVENTS)
            : cl.clEnqueueCopyBuffer(queue, from, to, 0n, offset, size, ...NO_EVENTS),
      );
    } finally {
      cl.clReleaseMemObject(from);
    }
  }

  /** For a device that is idle, or has no memory for a second copy. */
  #writeBlocking(memory: Memory, data: BufferSource, offset: bigint): void {
    const { cl } = this.#context;
    const region = memory.shape && getRegion(memory.shape);
    const to = getHandle(memory);
    const size = BigInt(data.byteLength);
    this.submit(
      "write to the device",
      (queue) =>
        region
          ? cl.clEnqueueWriteImage(queue, to, 1, ORIGIN, region, 0n, 0n, data, ...NO_EVENTS)
          : cl.clEnqueueWriteBuffer(queue, to, 1, offset, size, data, ...NO_EVENTS),
    );
  }

  /**
   * Tries again after freeing the reusable buffers, and those that only unfinished work holds. Some
   * drivers take a buffer's memory when it is made, and others at its first use.
   */
  #retryAfterEviction<T>(attempt: () => T): T {
    if (this.lost) throw this.lost;
    try {
      return attempt();
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
    }
    for (const memory of this.#reusable) this.release(memory);
    this.#checkDeviceStatus(this.#context.cl.clFinish(this.#handle), "finish the work");
    return attempt();
  }

  /** Returns true if all enqueued work finishes within `POLL_MS`. */
  #pollUntilIdle(action: string): boolean {
    if (this.lost) throw this.lost;
    if (this.#idle) return true;
    const { cl } = this.#context;
    const event = createSizeArray(0);
    this.#checkDeviceStatus(cl.clEnqueueMarkerWithWaitList(this.#handle, 0, null, event), action);
    const deadline = performance.now() + POLL_MS;
    // The execution status is positive while pending, 0 when complete, and otherwise an error code.
    let status = cl.clFlush(this.#handle) || 1;
    while (status > 0 && performance.now() < deadline) {
      status = cl.clGetEventInfo(event[0]!, EXECUTION_STATUS, 4n, eventStatus, null) ||
        eventStatus[0]!;
    }
    cl.clReleaseEvent(event[0]!);
    this.#checkDeviceStatus(Math.min(status, 0), action);
    this.#idle = status === 0;
    return this.#idle;
  }

  /** Waits on another thread. */
  async #waitForEvent(event: BigUint64Array<ArrayBuffer>, action: string): Promise<void> {
    const { cl } = this.#context;
    const flushed = cl.clFlush(this.#handle);
    const waited = await cl.clWaitForEvents(1, event);
    cl.clReleaseEvent(event[0]!);
    this.#checkDeviceStatus(flushed || waited, action);
  }

  /** After accepted work has failed, OpenCL leaves the contents of all memory undefined. */
  #checkDeviceStatus(status: number, action: string): void {
    try {
      checkStatus(status, action);
    } catch (cause) {
      const { message, code } = cause as GpuError;
      this.lost ??= new GpuError(`${message}. The device is lost; open it again`, code);
    }
    if (this.lost) throw this.lost;
  }
}
