/** The arrays that the built-in operations compute on. */
export type NumberArray = Float32Array | Float64Array | Int32Array | Uint32Array;

/** The arrays that a vector can hold. */
export type ElementArray = NumberArray | Uint8Array;

/** The typed array with the elements of `T`, on a buffer of type `B`. */
export type ArrayOf<T, B extends ArrayBufferLike = ArrayBufferLike> = T extends Float32Array
  ? Float32Array<B>
  : T extends Float64Array ? Float64Array<B>
  : T extends Int32Array ? Int32Array<B>
  : T extends Uint32Array ? Uint32Array<B>
  : Uint8Array<B>;

/** The class of a typed array, such as `Float32Array`. */
export interface ElementArrayType<T extends ElementArray> {
  /** Its instances. */
  readonly prototype: T;
  /** The size of one element. */
  readonly BYTES_PER_ELEMENT: number;
}
