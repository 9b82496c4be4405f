// WGSL for the built-in kernels.
import { isFloat, type Numeric } from "../driver/_elements.ts";
import { emitCondition, emitFormula, formatFloatLiteral } from "../builtins/_expression.ts";
import type { Formula, Operator } from "../driver/_formula.ts";
import {
  type BuiltIn,
  COMPONENTS,
  type ElementKernel,
  getFormulaParameters,
} from "../builtins/_kernels.ts";
import { collectDefinitions, getFloatFunction } from "./_functions.ts";

export function toWgslSource(
  { out, inputs, numbers, shared = {}, prelude = "", body, local }: BuiltIn,
): string {
  const variables = [
    `var<storage, read_write> out: array<${out}>`,
    ...Object.entries(inputs).map(([name, type]) => `var<storage, read> ${name}: array<${type}>`),
    "var<uniform> numbers: Numbers",
  ].map((variable, binding) => `@group(0) @binding(${binding}) ${variable};`);
  const arrays = Object.entries(shared)
    .map(([name, { type, length }]) => `var<workgroup> ${name}: array<${type}, ${length}>;`);
  return `
    alias f32x4 = vec4f; alias i32x4 = vec4i; alias u32x4 = vec4u;
    struct Numbers { ${Object.entries(numbers).map(([name, type]) => `${name}: ${type}`)} }
    ${[...variables, ...arrays, prelude].join("\n")}
    @compute @workgroup_size(${local})
    fn main(
      @builtin(workgroup_id) id: vec3u,
      @builtin(num_workgroups) grid: vec3u,
      @builtin(local_invocation_index) lane: u32,
    ) {
      let group = id.y * grid.x + id.x;
      let item = group * ${local}u + lane;
      ${Object.keys(numbers).map((name) => `let ${name} = numbers.${name};`).join(" ")}
      ${body.replaceAll("least(", "min(").replaceAll("most(", "max(")}
    }`;
}

function emitOperator(type: Numeric, op: Operator, a: string, b: string, c: string): string {
  const zero = `${type}(0)`;
  const one = `${type}(1)`;
  const condition = emitCondition(op, a, b, zero);
  if (condition) return `select(${zero}, ${one}, ${condition})`;
  const call = (name: string, ...args: string[]): string =>
    `${isFloat(type) ? getFloatFunction(name) : name}(${args.join(", ")})`;
  switch (op) {
    case "?:":
      return `select(${c}, ${b}, ${a} != ${zero})`;
    case "negate":
      return type === "u32" ? `0u - ${a}` : `-${a}`;
    case "/":
      return isFloat(type) ? `${a} / ${b}` : `select(${a} / ${b}, ${zero}, ${b} == ${zero})`;
    case "%":
      // Drivers disagree on the sign of an integer remainder.
      if (isFloat(type)) return call("mod", a, b);
      return `select(${a} - ${a} / ${b} * ${b}, ${zero}, ${b} == ${zero})`;
    case "+":
    case "-":
    case "*":
      return `${a} ${op} ${b}`;
    case "sign":
      return type === "u32" ? `min(${a}, 1u)` : call(op, a);
    case "clamp":
      return call("min", call("max", a, b), c);
    case "pow":
    case "atan2":
    case "min":
    case "max":
      return call(op, a, b);
    default:
      return call(op, a);
  }
}

/** Each work item loads, computes and stores four elements. */
export function createFormulaKernel(formula: Formula, local: number): ElementKernel {
  const { type } = formula;
  const statements = emitFormula(formula, {
    // A literal is a variable, or `1 / 0` would be a constant that does not compile.
    declare: (name, value, { op }) => `${op === "literal" ? "var" : "let"} ${name} = ${value};`,
    literal: (value) => type === "f32" ? `${formatFloatLiteral(value)}f` : `${type}(${value})`,
    element: (name) => `${name}Element`,
    number: (name) => `numbers.${name}`,
    index: `${type}(index)`,
    apply: (...parts) => emitOperator(type, ...parts),
  });
  const parameters = getFormulaParameters(formula, `${type}x4`);
  const inputs = Object.keys(parameters.inputs);
  const prelude = `${collectDefinitions(statements)}
    fn compute_element(index: u32, ${inputs.map((name) => `${name}Element: ${type}`)}) -> ${type} {
      ${statements}
      return result;
    }`;
  const results = COMPONENTS.map((component, offset) =>
    `compute_element(item * 4u + ${offset}u, ${inputs.map((name) => `${name}Vector.${component}`)})`
  );
  const body = `
    if (item * 4u >= n) { return; }
    ${inputs.map((name) => `let ${name}Vector = ${name}[item];`).join(" ")}
    out[item] = ${type}x4(${results});`;
  return { ...parameters, prelude, body, local, span: 4 };
}
