// Checks a launch against the kernel's signature. A driver may crash on what gets past here.
import { formatValue } from "../../_internal/format_value.ts";
import { isPlainObject } from "../../_internal/objects.ts";
import { findSuggestion } from "../../_internal/suggest.ts";
import type { Argument, DriverKernel, Parameter } from "./_interface.ts";
import { ARRAYS, ELEMENTS, findRangeError, getElementSize, viewBytes } from "./_elements.ts";
import {
  DeviceImage,
  DeviceSampler,
  DeviceVector,
  MemoryResource,
  Resource,
} from "./_resources.ts";
import type { Session } from "./_session.ts";
import type { ByValue } from "../by_value.ts";
import type { Scalar } from "../scalar.ts";
import type { Scratch } from "../scratch.ts";

/** Arrays whose bytes are valid for any type. */
const RAW = ["Uint8Array", "DataView"];

function isScalar(value: unknown): value is Scalar {
  const scalar = value as Partial<Scalar> | null | undefined;
  return typeof scalar?.type === "string" && typeof scalar.value === "number";
}

function isByValue(value: unknown): value is ByValue {
  const actual = value as Partial<ByValue> | null | undefined;
  return actual?.type === "bytes" && actual.bytes instanceof Uint8Array;
}

function isScratch(value: unknown): value is Scratch {
  const actual = value as Scratch | null | undefined;
  return actual?.type === "scratch" && ELEMENTS.includes(actual.element) &&
    Number.isSafeInteger(actual.length) && actual.length > 0;
}

function describeArgument(value: unknown): string {
  if (value instanceof DeviceVector) return `a vector of ${value.type}`;
  if (value instanceof DeviceImage) return `an image of ${value.format}`;
  if (value instanceof DeviceSampler) return `a sampler (${value.filter}, ${value.address})`;
  if (isByValue(value)) return `${value.bytes.length} bytes of ${value.source}`;
  if (isScratch(value)) return `scratch of ${value.element}`;
  return isScalar(value) ? `${value.type}(${value.value})` : formatValue(value);
}

/** The bytes of the whole type, if the parameter takes this value. */
function asBytes({ byValue }: Parameter, value: unknown): Uint8Array | undefined {
  if (!byValue) return undefined;
  let actual: Pick<ByValue, "source" | "bytes">;
  if (isByValue(value)) actual = value;
  else if (
    isScalar(value) && Object.hasOwn(ARRAYS, value.type) && !findRangeError(value.value, value.type)
  ) {
    // A struct of one number takes that number.
    const type = ARRAYS[value.type];
    actual = { source: type.name, bytes: viewBytes(new type([value.value])) };
  } else return undefined;
  const { source, bytes } = actual;
  if (byValue.array && byValue.array !== source && !RAW.includes(source)) return undefined;
  if (bytes.length < byValue.minSize || bytes.length > byValue.size) return undefined;
  const padded = new Uint8Array(byValue.size);
  padded.set(bytes);
  return padded;
}

function getByValueHint({ array, minSize: min, size }: NonNullable<Parameter["byValue"]>): string {
  if (array?.startsWith("Big") && size === 8) return `${array[3]!.toLowerCase()}64(bigint)`;
  const bytes = min === size ? size : `${min} to ${size}`;
  return `bytesOf(${array ?? "data"}) with ${bytes} bytes`;
}

/** The value as the driver takes it, or else what to pass instead. */
function accept(parameter: Parameter, value: unknown): Argument | string {
  switch (parameter.kind) {
    case "unsupported":
      return parameter.hint;
    case "scalar": {
      const { type } = parameter;
      if (isScalar(value) && value.type === type && !findRangeError(value.value, type)) {
        return { type, value: value.value };
      }
      return asBytes(parameter, value) ?? `pass ${type}(number)`;
    }
    case "value":
      return asBytes(parameter, value) ?? `pass ${getByValueHint(parameter.byValue!)}`;
    case "image":
      if (value instanceof DeviceImage && parameter.formats.includes(value.format)) {
        return value.memory;
      }
      return `pass an image of ${parameter.formats.join(" or ")}`;
    case "sampler": {
      if (!(value instanceof DeviceSampler)) return "pass device.sampler()";
      const { filter, address, normalized } = value;
      if (parameter.wholePixels && (filter === "linear" || address !== "clamp")) {
        return 'integer coordinates take only "nearest" and "clamp"';
      }
      if (parameter.integers && filter === "linear") return 'integer pixels take only "nearest"';
      return { filter, address, normalized: normalized && !parameter.wholePixels };
    }
    case "scratch": {
      const { element } = parameter;
      if (isScratch(value) && [element ?? value.element, "u8"].includes(value.element)) {
        return { localBytes: value.length * getElementSize(value.element) };
      }
      return `pass scratch(${ARRAYS[element ?? "u8"].name}, length)`;
    }
    case "vector": {
      const { elements, byValue } = parameter;
      if (value instanceof DeviceVector && (elements?.includes(value.type) ?? true)) {
        return value.memory;
      }
      return asBytes(parameter, value) ??
        `pass a device.vector${elements ? ` of ${elements.join(" or ")}` : ""}` +
          (byValue ? `, or ${getByValueHint(byValue)}` : "");
    }
  }
}

/** Arguments by name, in parameter order. Those that the kernel does not use may leave holes. */
function orderByName(
  { name, parameters }: DriverKernel,
  named: Record<string, unknown>,
): unknown[] {
  const names = parameters.map((parameter) => parameter.name);
  const ordered: unknown[] = [];
  for (const [key, value] of Object.entries(named)) {
    const index = names.indexOf(key);
    if (index < 0) {
      const suggestion = findSuggestion(key, names);
      const hint = suggestion
        ? `did you mean ${suggestion}?`
        : `it takes ${names.join(", ") || "none"}`;
      throw new TypeError(`Cannot run ${name}: it has no argument ${formatValue(key)}; ${hint}`);
    }
    if (value !== undefined) ordered[index] = value;
  }
  return ordered;
}

/** The arguments as the driver takes them, by parameter. An `empty` launch touches no memory. */
export function checkArguments(
  kernel: DriverKernel,
  session: Session,
  actual: unknown[],
  empty: boolean,
): Argument[] {
  const { name, parameters, required } = kernel;
  const describeParameter = (index: number): string =>
    `Cannot run ${name}: argument ${index} (${parameters[index]!.name})`;
  const [named] = actual;
  const byName = actual.length === 1 && isPlainObject(named) && typeof named.type !== "string";
  const args = byName ? orderByName(kernel, named) : actual;
  const missing = byName
    ? parameters.findIndex(({ unused }, index) => !unused && !(index in args))
    : args.length < required
    ? args.length
    : -1;
  if (missing >= 0) throw new TypeError(`${describeParameter(missing)} is missing`);
  if (args.length > parameters.length) {
    const names = parameters.map(({ name }) => name).join(", ");
    throw new TypeError(
      `Cannot run ${name}: it takes ${parameters.length} arguments (${names}), not ${args.length}`,
    );
  }
  let localBytes = kernel.localBytes;
  const accepted = args.map((value, index) => {
    const parameter = parameters[index]!;
    const argument = accept(parameter, value);
    if (typeof argument === "string") {
      throw new TypeError(
        `${describeParameter(index)} is declared ${parameter.declared}, and got ${
          describeArgument(value)
        }; ` +
          argument,
      );
    }
    if ("localBytes" in argument) localBytes += argument.localBytes;
    if (!(value instanceof Resource)) return argument;
    if (value.session !== session) {
      throw new TypeError(`${describeParameter(index)} belongs to another device`);
    }
    if (value.closed) throw new TypeError(`${describeParameter(index)} is closed`);
    if (!(value instanceof MemoryResource)) return argument;
    const first = args.indexOf(value);
    if (first < index && (parameter.writes || parameters[first]!.writes)) {
      throw new TypeError(
        `${describeParameter(index)} is also argument ${first} (${
          parameters[first]!.name
        }), and one of them ` +
          `is writable; pass a copy, or declare both read-only`,
      );
    }
    if (parameter.kind === "vector" && !empty) {
      const { minBytes, maxBytes = Infinity, declared } = parameter;
      // Bytes are padded to whole words.
      const bytes = Math.ceil(value.memory.bytes / 4) * 4;
      if (bytes < minBytes || bytes > maxBytes) {
        const bound = bytes < minBytes ? `at least ${minBytes}` : `at most ${maxBytes}`;
        throw new RangeError(
          `${describeParameter(index)} has ${bytes} bytes, and ${declared} takes ${bound}`,
        );
      }
    }
    return argument;
  });
  const { maxLocalBytes } = session.info.limits;
  if (localBytes > maxLocalBytes) {
    throw new RangeError(
      `Cannot run ${name}: a workgroup needs ${localBytes} bytes of local memory, and the ` +
        `device's limit is ${maxLocalBytes}`,
    );
  }
  return accepted;
}
