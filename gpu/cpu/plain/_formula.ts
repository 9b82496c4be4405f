import { isFloat, type Numeric } from "../../driver/_elements.ts";
import { emitCondition, emitFormula, formatFloatLiteral } from "../../builtins/_expression.ts";
import type { Formula, Operator } from "../../driver/_formula.ts";
import type { ElementArray } from "../../arrays.ts";

/** Brings a JavaScript number back into each type, after every step. */
const NARROW: Record<Numeric, (value: string) => string> = {
  f32: (value) => `Math.fround(${value})`,
  f64: (value) => value,
  i32: (value) => `(${value}) | 0`,
  u32: (value) => `(${value}) >>> 0`,
};

function emitOperator(type: Numeric, op: Operator, a: string, b: string, c: string): string {
  const condition = emitCondition(op, a, b, "0");
  if (condition) return `${condition} ? 1 : 0`;
  switch (op) {
    case "?:":
      return `${a} != 0 ? ${b} : ${c}`;
    case "negate":
      return `-${a}`;
    case "*":
      return isFloat(type) ? `${a} * ${b}` : `Math.imul(${a}, ${b})`;
    case "+":
    case "-":
    case "/":
    case "%":
      return `${a} ${op} ${b}`;
    case "clamp":
      return `Math.min(Math.max(${a}, ${b}), ${c})`;
    case "round":
      return `Math.abs(${a} % 1) === 0.5 ? 2 * Math.round(${a} / 2) : Math.round(${a})`;
    case "min":
    case "max":
    case "pow":
    case "atan2":
      return `Math.${op}(${a}, ${b})`;
    default:
      return `Math.${op}(${a})`;
  }
}

/** One loop for the whole formula, which the engine compiles as it would a hand-written one. */
export function compileFormula(
  formula: Formula,
): (out: ElementArray, vectors: ElementArray[], numbers: number[]) => void {
  const narrow = NARROW[formula.type];
  const statements = emitFormula(formula, {
    declare: (name, value) => `const ${name} = ${narrow(value)};`,
    literal: formatFloatLiteral,
    element: (name) => `${name}[i]`,
    number: (name) => name,
    index: "i",
    apply: (...parts) => emitOperator(formula.type, ...parts),
  });
  return new Function(
    "out",
    "vectors",
    "numbers",
    `${formula.vectors.map((_, index) => `const x${index} = vectors[${index}];`).join("")}
    ${formula.numbers.map((_, index) => `const s${index} = numbers[${index}];`).join("")}
    for (let i = 0; i < out.length; i++) { ${statements} out[i] = result; }`,
  ) as ReturnType<typeof compileFormula>;
}
