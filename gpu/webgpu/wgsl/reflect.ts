// The signatures of a valid WGSL module's kernels.
import { formatValue, getErrorMessage } from "../../../_internal/format_value.ts";
import { findSuggestion } from "../../../_internal/suggest.ts";
import { findRangeError } from "../../driver/_elements.ts";
import type { Parameter } from "../../driver/_interface.ts";
import { GpuCompileError } from "../../errors.ts";
import type { Slot } from "../_protocol.ts";
import { type BindingContext, describeBinding } from "./_bindings.ts";
import { type Constant, Declarations, type Variable } from "./_declarations.ts";
import { computeLayout, type ConstantEvaluator, resolveAlias, roundUp } from "./_layout.ts";

export interface EntryPoint {
  name: string;
  parameters: Parameter[];
  required: number;
  /** Of the parameters that it uses, in their order. */
  slots: Slot[];
  fixedLocal: number[];
  localBytes: number;
}

export interface Target extends Pick<BindingContext, "maxUniformBytes" | "filtersFloats"> {
  maxLocalBytes: number;
  /** The values of the module's expressions, with its overrides set. */
  evaluate(expressions: string[], constants: Record<string, number>): Promise<number[]>;
}

function describeEntryPoint(name: string, context: Omit<BindingContext, "samples">): EntryPoint {
  const { module, evaluateConstant } = context;
  const used = module.usedBy(name);
  const others = new Set(listKernelNames(module).flatMap((other) => module.usedBy(other)));
  const getBindingPoint = (
    { attributes }: Variable,
  ): [group: number, binding: number] => [
    evaluateConstant(attributes.get("group")![0]!),
    evaluateConstant(attributes.get("binding")![0]!),
  ];
  // Kernels of one module may give one binding different variables.
  const bound = new Map<string, Variable>();
  for (const variable of module.variables.filter(({ attributes }) => attributes.has("binding"))) {
    const key = getBindingPoint(variable).join();
    if (used.includes(variable) || !bound.has(key)) bound.set(key, variable);
  }
  const variables = [...bound.values()]
    .sort((a, b) =>
      getBindingPoint(a)[0] - getBindingPoint(b)[0] || getBindingPoint(a)[1] - getBindingPoint(b)[1]
    );
  const samples = used.some(({ type }) => resolveAlias(module, type).name === "sampler");
  const slots: Slot[] = [];
  const parameters = variables.map((variable): Parameter => {
    const [parameter, entry] = describeBinding(variable, { ...context, samples });
    if (!used.includes(variable)) return { ...parameter, unused: true };
    if (parameter.kind === "unsupported") {
      throw new Error(`${variable.name} is a ${parameter.declared}; ${parameter.hint}`);
    }
    const [group, binding] = getBindingPoint(variable);
    slots.push({ group, binding, entry: entry! });
    return parameter;
  });
  // A binding that no kernel uses is still an argument, as an unused parameter is in C.
  const required = 1 + variables.findLastIndex((variable, index) =>
    used.includes(variable) ||
    (!others.has(variable) && getBindingPoint(variable)[0] === 0 &&
      parameters[index]!.kind !== "unsupported")
  );
  const size = module.routines.get(name)!.attributes.get("workgroup_size")!;
  const localBytes = used.filter(({ space }) => space === "workgroup")
    .reduce(
      (bytes, { type }) => bytes + roundUp(computeLayout(module, type, evaluateConstant).size, 16),
      0,
    );
  const fixedLocal = [0, 1, 2].map((axis) => evaluateConstant(size[axis] ?? "1"));
  return { name, parameters, required, slots, fixedLocal, localBytes };
}

function listKernelNames({ routines }: Declarations): string[] {
  return [...routines].filter(([, { attributes }]) => attributes.has("compute"))
    .map(([name]) => name);
}

/** The value of a number or of a constant's name. Other expressions are left to the device. */
function evaluateLiteral(module: Declarations, text: string): number | undefined {
  if (/^(?:\d+|0x[\da-f]+)[iu]?$/i.test(text)) return Number(text.replace(/[iu]$/, ""));
  const constant = module.constants.get(text);
  return constant && !constant.overridable ? evaluateLiteral(module, constant.value) : undefined;
}

/** WebGPU would drop the fraction of an integer's value. */
function findOverrideRangeError(
  module: Declarations,
  constant: Constant,
  value: number,
): string | undefined {
  const literal = /^-?\d+([iu]?)$/.exec(constant.value);
  const type = constant.type
    ? resolveAlias(module, { name: constant.type, args: [] }).name
    : literal && `${literal[1] || "i"}32`;
  return type === "i32" || type === "u32" || type === "f32"
    ? findRangeError(value, type)
    : undefined;
}

/** Returns the constants by WebGPU's keys: an override that has an `@id` is keyed by that. */
function resolveOverrides(
  module: Declarations,
  input: ReadonlyMap<string, number>,
): Record<string, number> {
  const overrides = [...module.constants].filter(([, { overridable }]) => overridable)
    .map(([name, constant]) => {
      const id = constant.attributes.get("id")?.[0];
      return { name, constant, key: String((id && evaluateLiteral(module, id)) ?? name) };
    });
  return Object.fromEntries([...input].map(([name, value]) => {
    const found = overrides.find((override) => override.name === name || override.key === name);
    if (!found) {
      const names = overrides.map(({ name }) => name);
      const suggestion = findSuggestion(name, names);
      const hint = suggestion
        ? `did you mean ${suggestion}?`
        : `it has ${names.join(", ") || "none"}`;
      throw new Error(`it has no override ${formatValue(name)}; ${hint}`);
    }
    const reason = findOverrideRangeError(module, found.constant, value);
    if (reason) throw new Error(`for the override ${name}, ${reason}`);
    return [found.key, value];
  }));
}

function asCompileError<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new GpuCompileError(getErrorMessage(error));
  }
}

export async function reflect(
  source: string,
  input: ReadonlyMap<string, number>,
  target: Target,
): Promise<{ module: Declarations; entries: EntryPoint[]; constants: Record<string, number> }> {
  const module = asCompileError(() => new Declarations(source));
  const constants = asCompileError(() => resolveOverrides(module, input));
  const read = (evaluateConstant: ConstantEvaluator): EntryPoint[] =>
    asCompileError(() =>
      listKernelNames(module).map((name) =>
        describeEntryPoint(name, { ...target, module, evaluateConstant })
      )
    );
  // A first pass collects the expressions. Their placeholders differ, so that no two bindings merge.
  const open: string[] = [];
  let entries = read((text) => {
    const plain = evaluateLiteral(module, text);
    if (plain === undefined && !open.includes(text)) open.push(text);
    return plain ?? 2 ** 16 + open.indexOf(text);
  });
  if (open.length > 0) {
    const values = await target.evaluate(open, constants);
    entries = read((text) => evaluateLiteral(module, text) ?? values[open.indexOf(text)]!);
  }
  // Deno leaves this limit to the driver, which may then let workgroups overwrite each other.
  for (const { name, localBytes } of entries) {
    if (localBytes <= target.maxLocalBytes) continue;
    throw new GpuCompileError(
      `${name} has ${localBytes} bytes in var<workgroup>, and the device's limit is ` +
        `${target.maxLocalBytes}`,
    );
  }
  return { module, entries, constants };
}
