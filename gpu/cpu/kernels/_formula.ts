// One loop for a whole formula, a vector register at a time.
import { emitLines, range } from "../../builtins/_kernels.ts";
import { getElementSize, isFloat, type Numeric } from "../../driver/_elements.ts";
import type { Formula, Operator, Step } from "../../driver/_formula.ts";
import type { Routines } from "../wasm/_assembler.ts";
import { createMathRoutines } from "./_functions.ts";
import { emitUpperHalf, emitWiden, SHAPES, SIGNS, ZERO } from "./_lanes.ts";

export const FORMULA_TASK_BYTES = 65536;

const COMPARISONS = { "==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge" };
// deno-fmt-ignore
const INSTRUCTIONS: Partial<Record<Operator, string>> = {
  "+": "add", "-": "sub", "*": "mul", negate: "neg", abs: "abs",
  sqrt: "sqrt", floor: "floor", ceil: "ceil", trunc: "trunc", round: "nearest",
};

const routines = new Map<Numeric, Routines>();

/** Integers have no vector division, but that of doubles is exact for them. */
function emitQuotient(type: Numeric, a: string, b: string): string {
  const half = (x: string, y: string): string =>
    `(+. (f64x2.trunc (/. ${emitWiden(type, x)} ${emitWiden(type, y)})) ${
      (1.5 * 2 ** 52).toFixed(1)
    })`;
  return `(words 0 2 4 6 ${half(a, b)} ${half(emitUpperHalf(a), emitUpperHalf(b))})`;
}

function emitOperator(type: Numeric, op: Operator, args: string[]): string {
  const [a = "", b = "", c = ""] = args;
  const shape = SHAPES[type];
  const floats = isFloat(type);
  const one = `(${shape} 1)`;
  const signed = (name: string, x: string, y: string): string =>
    `(${shape}.${name}${name === "eq" || name === "ne" ? "" : SIGNS[type]} ${x} ${y})`;
  const isTrue = (x: string): string => signed("ne", x, ZERO);
  switch (op) {
    case "==":
    case "!=":
    case "<":
    case "<=":
    case ">":
    case ">=":
      return `(v128.and ${signed(COMPARISONS[op], a, b)} ${one})`;
    case "!":
      return `(v128.andnot ${one} ${isTrue(a)})`;
    case "&&":
    case "||":
      return `(v128.and (v128.${op === "&&" ? "and" : "or"} ${isTrue(a)} ${isTrue(b)}) ${one})`;
    case "?:":
      return `(v128.bitselect ${b} ${c} ${isTrue(a)})`;
    case "min":
    case "max":
      return signed(op, a, b);
    case "clamp":
      return signed("min", signed("max", a, b), c);
    case "sign":
      return `(v128.bitselect ${one}
        (v128.bitselect (${shape} -1) ${a} ${signed("lt", a, ZERO)}) ${signed("gt", a, ZERO)})`;
    case "/":
      return floats
        ? `(${shape}.div ${a} ${b})`
        : `(v128.and ${emitQuotient(type, a, b)} ${isTrue(b)})`;
    case "%":
      if (floats) return `(call mod ${a} ${b})`;
      return `(v128.and (i32x4.sub ${a} (i32x4.mul ${emitQuotient(type, a, b)} ${b})) ${
        isTrue(b)
      })`;
    default:
      if (op === "abs" && type === "u32") return a;
      return `(${INSTRUCTIONS[op] ? `${shape}.${INSTRUCTIONS[op]}` : `call ${op}`} ${
        args.join(" ")
      })`;
  }
}

function emitStep({ type, steps }: Formula, step: Step): string {
  if ("args" in step) {
    const args = step.args.map((index) => `$t${index}`);
    const exponent = steps[step.args[1]!];
    const isSquare = step.op === "pow" && exponent?.op === "literal" && exponent.value === 2;
    return isSquare
      ? emitOperator(type, "*", [args[0]!, args[0]!])
      : emitOperator(type, step.op, args);
  }
  if (step.op === "literal") {
    return `(${SHAPES[type]} ${Object.is(step.value, -0) ? "-0" : step.value})`;
  }
  if (step.op === "index") {
    const index = `(i32x4.add (i32x4.splat (/ $i ${getElementSize(type)})) (i32x4 ${
      range(4).join(" ")
    }))`;
    if (!isFloat(type)) return index;
    return type === "f32" ? `(f32x4.convert_i32x4_s ${index})` : emitWiden("i32", index);
  }
  return step.op === "number" ? `$v${step.index}` : `(v128.load 0 (+ $x${step.index} $i))`;
}

/** About the nanoseconds that one element takes. */
export function estimateCost({ type, steps }: Formula): number {
  const isCall = ({ op }: Step): boolean => op === "%" || op in getMathRoutines(type);
  return 0.1 + 0.03 * steps.length + 1.5 * steps.filter(isCall).length;
}

function getMathRoutines(type: Numeric): Routines {
  if (!routines.has(type)) {
    routines.set(type, isFloat(type) ? createMathRoutines(type === "f64") : {});
  }
  return routines.get(type)!;
}

/** Its arguments are the result's bytes and address, the vectors' addresses, and the numbers. */
export function createFormulaKernel(formula: Formula): Routines {
  const { type, steps, vectors, numbers } = formula;
  const scalar = isFloat(type) ? type : "i32";
  const parameters = `$task $thread $bytes $out ${
    emitLines(vectors.length, (index) => `$x${index}`)
  }
    ${emitLines(numbers.length, (index) => `$s${index}:${scalar}`)}`;
  const body = `
    ${emitLines(numbers.length, (index) => `(set $v${index} (${SHAPES[type]}.splat $s${index}))`)}
    (set $start (* $task ${FORMULA_TASK_BYTES}))
    (set $end (min (+ $start ${FORMULA_TASK_BYTES}) $bytes))
    (for $i $start $end 16
      ${emitLines(steps.length, (index) => `(set $t${index} ${emitStep(formula, steps[index]!)})`)}
      (v128.store 0 (+ $out $i) $t${steps.length - 1}))`;
  return { ...getMathRoutines(type), run: { parameters, body } };
}
