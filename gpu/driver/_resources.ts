import { formatValue } from "../../_internal/format_value.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateInteger,
  validateOptions,
} from "../../_internal/validation.ts";
import type { ImageShape, Memory, Sampling } from "./_interface.ts";
import { ARRAYS, createArray, type Element, getElementSize, viewBytes } from "./_elements.ts";
import { decodePixels, encodePixels, getImageBytes } from "./_pixels.ts";
import type { Session } from "./_session.ts";
import type { Image, ImageFormat, Sampler } from "../image.ts";
import type {
  Kernel,
  KernelArgument,
  ReadIntoOptions,
  ReadOptions,
  Vector,
  WriteOptions,
} from "../kernel.ts";
import type { ArrayOf, ElementArray } from "../arrays.ts";

const READ_OPTIONS: OptionNames<ReadIntoOptions<ElementArray>> = {
  start: true,
  length: true,
  into: true,
};
const WRITE_OPTIONS: OptionNames<WriteOptions> = { start: true };

const finalizers = new FinalizationRegistry<() => void>((release) => release());

/** Something on a device, which is freed when it is closed or, failing that, collected. */
export abstract class Resource {
  readonly #session: Session;
  #release: (() => void) | undefined;

  constructor(session: Session, release: () => void) {
    this.#session = session;
    this.#release = release;
    finalizers.register(this, release, this);
  }

  get session(): Session {
    return this.#session;
  }

  get closed(): boolean {
    return !this.#release;
  }

  expectOpen(action: string): void {
    this.#session.expectOpen(action);
    if (this.closed) throw new TypeError(`Cannot ${action}: it is closed`);
  }

  close(): void {
    finalizers.unregister(this);
    this.#release?.();
    this.#release = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/** What vectors and images share. */
export abstract class MemoryResource extends Resource {
  readonly #memory: Memory;

  constructor(session: Session, memory: Memory) {
    super(session, () => session.release(memory));
    this.#memory = memory;
  }

  get memory(): Memory {
    return this.#memory;
  }

  clear(): void {
    if (this.#memory.bytes > 0) this.session.clear(this.#memory);
  }

  protected upload(data: ArrayBufferView, offset: number): void {
    if (data.byteLength === 0) return;
    const bytes = this.session.isBlocked ? viewBytes(data).slice() : viewBytes(data);
    this.session.post(() => this.session.driver.write(this.#memory, bytes, offset));
  }

  protected download(offset: number, bytes: number): Promise<ArrayBuffer> {
    const { session, memory } = this;
    return session.wait(session.enqueue(() => {
      if (bytes > 0) return session.driver.read(memory, offset, bytes);
      return session.driver.finish().then(() => new ArrayBuffer(0));
    }));
  }
}

export class DeviceVector<T extends ElementArray = ElementArray> extends MemoryResource
  implements Vector<T> {
  readonly type: Element;
  readonly length: number;

  /** The contents are arbitrary until they are written or cleared. */
  constructor(session: Session, action: string, type: Element, length: number) {
    super(session, session.allocate(action, length * getElementSize(type)));
    this.type = type;
    this.length = length;
  }

  write(data: T, options: WriteOptions = {}): void {
    const action = "write the vector";
    this.expectOpen(action);
    const expected = ARRAYS[this.type];
    if (!(data instanceof expected)) {
      throw new TypeError(
        `Cannot write the vector: its data is ${expected.name}, not ${formatValue(data)}`,
      );
    }
    validateOptions(action, options, WRITE_OPTIONS);
    const { start } = options;
    if (start === undefined && data.length !== this.length) {
      throw new RangeError(
        `Cannot ${action}: it has ${this.length} elements, and the data has ${data.length}; ` +
          `pass { start } to write a part`,
      );
    }
    this.#expectInside(action, start ?? 0, data.length);
    this.upload(data, (start ?? 0) * getElementSize(this.type));
  }

  read<Target extends ArrayOf<T>>(options: ReadIntoOptions<Target>): Promise<Target>;
  read(options?: ReadOptions): Promise<ArrayOf<T, ArrayBuffer>>;
  async read(options: Partial<ReadIntoOptions<ElementArray>> = {}): Promise<ElementArray> {
    const action = "read the vector";
    this.expectOpen(action);
    validateOptions(action, options, READ_OPTIONS);
    const { start = 0, length = Math.max(0, this.length - start), into } = options;
    this.#expectInside(action, start, length);
    const size = getElementSize(this.type);
    if (into === undefined) {
      return createArray(this.type, await this.download(start * size, length * size));
    }
    this.#validateTarget(action, into, length);
    const { session, memory } = this;
    const target = viewBytes(into);
    await session.wait(
      session.enqueue(() =>
        length > 0 ? session.driver.readInto(memory, start * size, target) : session.driver.finish()
      ),
    );
    return into;
  }

  async map(kernel: Kernel, ...rest: KernelArgument[]): Promise<void> {
    if (typeof kernel?.global !== "function") {
      throw new TypeError(
        `Cannot map the vector: it takes a kernel, not ${formatValue(kernel)}; ` +
          `use program.kernel(name), or evaluate`,
      );
    }
    if (this.type === "u8") {
      throw new TypeError(
        "Cannot map the vector: it holds bytes, which WGSL packs four to a u32; " +
          "use kernel.global(n).run(bytes)",
      );
    }
    await kernel.global(this.length).run(this, ...rest);
  }

  #validateTarget(action: string, into: ElementArray, length: number): void {
    const arrayClass = ARRAYS[this.type];
    // A resizable buffer could shrink while a driver writes to it.
    if (!(into instanceof arrayClass) || (into.buffer as ArrayBuffer).resizable) {
      throwInvalidArgument(action, "into", `a fixed-length ${arrayClass.name}`, into, TypeError);
    }
    if (into.length !== length) {
      throwInvalidArgument(
        action,
        "into.length",
        `${length}, the number of elements read`,
        into.length,
      );
    }
  }

  #expectInside(action: string, start: number, length: number): void {
    const end = validateInteger(action, "start", start) + validateInteger(action, "length", length);
    if (end <= this.length) return;
    throw new RangeError(
      `Cannot ${action}: ${length} elements from ${start} go past its length of ${this.length}`,
    );
  }
}

export class DeviceImage extends MemoryResource implements Image<ImageFormat> {
  readonly width: number;
  readonly height: number;
  readonly format: ImageFormat;

  constructor(session: Session, shape: ImageShape) {
    super(session, session.allocate("make the image", getImageBytes(shape), shape));
    this.width = shape.width;
    this.height = shape.height;
    this.format = shape.format;
  }

  write(data: ArrayBufferView): void {
    this.expectOpen("write the image");
    this.upload(encodePixels(this, data), 0);
  }

  async read(): Promise<Uint8Array<ArrayBuffer> | Float32Array<ArrayBuffer>> {
    this.expectOpen("read the image");
    return decodePixels(this.format, await this.download(0, this.memory.bytes));
  }
}

/** There are few kinds of sampler, so a driver makes each on first use, and keeps it. */
export class DeviceSampler extends Resource implements Sampler {
  readonly filter: Sampling["filter"];
  readonly address: Sampling["address"];
  readonly normalized: boolean;

  constructor(session: Session, { filter, address, normalized }: Sampling) {
    super(session, () => {});
    this.filter = filter;
    this.address = address;
    this.normalized = normalized;
  }
}
