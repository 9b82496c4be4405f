/** A growable byte buffer, with fast methods to append PDF tokens. */
export class ByteBuffer {
  #bytes: Uint8Array<ArrayBuffer>;
  length = 0;

  constructor(capacity = 2048) {
    this.#bytes = new Uint8Array(capacity);
  }

  #reserve(count: number): Uint8Array {
    if (this.length + count > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(this.#bytes.length * 3, this.length + count));
      larger.set(this.view());
      this.#bytes = larger;
    }
    return this.#bytes;
  }

  /** Appends a Latin-1 string. */
  text(text: string): this {
    const count = text.length;
    const bytes = this.#reserve(count);
    const start = this.length;
    for (let i = 0; i < count; i++) bytes[start + i] = text.charCodeAt(i);
    this.length = start + count;
    return this;
  }

  bytes(source: Uint8Array): this {
    this.#reserve(source.length).set(source, this.length);
    this.length += source.length;
    return this;
  }

  /** Appends a finite number to two decimals, and a space. A hundredth of a point is 3.5 µm. */
  number(value: number): this {
    let rest = Math.round(value * 100);
    if (!(Math.abs(rest) < 2 ** 31)) {
      return this.text(`${BigInt(Math.round(value))} `);
    }
    const bytes = this.#reserve(14);
    let offset = this.length;
    if (rest < 0) bytes[offset++] = 0x2d;
    rest = Math.abs(rest) | 0;
    const cents = rest % 100;
    rest = (rest / 100) | 0;
    for (let more = rest; more >= 10; more = (more / 10) | 0) offset++;
    let digit = offset++;
    do bytes[digit--] = 0x30 + rest % 10; while ((rest = (rest / 10) | 0) > 0);
    if (cents !== 0) {
      bytes[offset++] = 0x2e;
      bytes[offset++] = 0x30 + ((cents / 10) | 0);
      if (cents % 10 !== 0) bytes[offset++] = 0x30 + cents % 10;
    }
    bytes[offset++] = 0x20;
    this.length = offset;
    return this;
  }

  /** The bytes so far, valid until the next change. */
  view(): Uint8Array<ArrayBuffer> {
    return this.#bytes.subarray(0, this.length);
  }
}
