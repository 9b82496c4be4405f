import { formatValue } from "../../_internal/format_value.ts";
import type { Memory } from "./_interface.ts";
import type { Numeric } from "./_elements.ts";
import { DeviceVector } from "./_resources.ts";
import type { Session } from "./_session.ts";
import type { Vector } from "../kernel.ts";
import type { NumberArray } from "../arrays.ts";

/** The vectors of one built-in operation, which are open and share a device and a type. */
export class Operands {
  readonly session: Session;
  readonly type: Numeric;
  readonly memories: Memory[];
  readonly #action: string;
  readonly #named: [string, DeviceVector][];

  constructor(action: string, named: [name: string, value: unknown][]) {
    this.#action = action;
    this.#named = named as [string, DeviceVector][];
    const [firstName, first] = this.#named[0]!;
    for (const [name, vector] of named) {
      const createError = (reason: string): TypeError =>
        new TypeError(`Cannot ${action}: ${name} ${reason}`);
      if (!(vector instanceof DeviceVector)) {
        throw createError(`is ${formatValue(vector)}; make a vector with device.vector(data)`);
      }
      vector.session.expectOpen(action);
      if (vector.closed) throw createError("is closed");
      if (vector.type === "u8") throw createError("holds bytes; make it from a Uint32Array");
      if (vector.session !== first.session) {
        throw createError(`is on another device than ${firstName}`);
      }
      if (vector.type !== first.type) {
        throw createError(
          `holds ${vector.type} and ${firstName} ${first.type}; they must have one type`,
        );
      }
    }
    this.session = first.session;
    this.type = first.type as Numeric;
    this.memories = this.#named.map(([, vector]) => vector.memory);
  }

  /** The length, which all must share. */
  getCommonLength(): number {
    const [firstName, { length }] = this.#named[0]!;
    const other = this.#named.find(([, vector]) => vector.length !== length);
    if (!other) return length;
    throw new RangeError(
      `Cannot ${this.#action}: ${firstName} has ${length} elements and ${other[0]} has ` +
        `${other[1].length}`,
    );
  }

  /** A new vector, once the work that fills it is enqueued. */
  async produce<T extends NumberArray>(
    length: number,
    fill: (out: DeviceVector<T>) => void | Promise<void>,
  ): Promise<Vector<T>> {
    const out = new DeviceVector<T>(this.session, this.#action, this.type, length);
    try {
      if (length > 0) await fill(out);
      return out;
    } catch (error) {
      out.close();
      throw error;
    }
  }
}
