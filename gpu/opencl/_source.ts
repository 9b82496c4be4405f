// OpenCL C for the built-in kernels.
import { isFloat, type Numeric } from "../driver/_elements.ts";
import {
  emitCondition,
  emitFormula,
  formatFloatLiteral,
  type LanguageSyntax,
} from "../builtins/_expression.ts";
import type { Formula, Operator } from "../driver/_formula.ts";
import {
  type BuiltIn,
  type ElementKernel,
  getFormulaParameters,
  range,
} from "../builtins/_kernels.ts";

export const C_TYPES = { f32: "float", f64: "double", i32: "int", u32: "uint", u64: "ulong" };

/** From here on, a driver reduces an angle in another way. */
const LARGE_ANGLE = 2 ** 23;

/** With these, and declarations turned round, the shared part of WGSL is OpenCL C. */
function emitCompatibilityMacros(text: string): string {
  const types = Object.entries(C_TYPES)
    .filter(([name]) => text.includes(name))
    .map(([name, type]) =>
      `typedef ${type} ${name}; typedef ${type}4 ${name}x4;\n#define ${name}(x) ((${type})(x))`
    );
  return [
    text.includes("f64") ? "#pragma OPENCL EXTENSION cl_khr_fp64 : enable" : "",
    ...types,
    "#define pick(no, yes, condition) ((condition) ? (yes) : (no))",
    "#define atomicAdd(to, value) atomic_add(to, value)",
    "#define atomicLoad(from) (*(from))",
    "#define atomicStore(to, value) (*(to) = (value))",
    "#define workgroupBarrier() barrier(CLK_LOCAL_MEM_FENCE)",
  ].join("\n");
}

export function toOpenClSource(
  { out, inputs, numbers, shared = {}, prelude = "", body, local }: BuiltIn,
): string {
  const parameters = [
    `__global ${out}* restrict out`,
    ...Object.entries(inputs).map(([name, type]) => `__global const ${type}* restrict ${name}`),
    ...Object.entries(numbers).map(([name, type]) => `const ${type} ${name}`),
  ];
  const arrays = Object.entries(shared)
    .map(([name, { type, length }]) =>
      `__local ${type.replace(/atomic<(\w+)>/, "$1")} ${name}[${length}];`
    );
  // OpenCL leaves `min` and `max` of an infinity undefined.
  const [minName, maxName] = /^f/.test(out) ? ["fmin", "fmax"] : ["min", "max"];
  const statements = body
    .replaceAll("least(", `${minName}(`).replaceAll("most(", `${maxName}(`)
    .replace(/\bvar (\w+): array<(\w+), (\d+)>/g, "$2 $1[$3] = {0}")
    .replace(/\b(?:let|var) (\w+): (\w+)/g, "$2 $1")
    .replace(/\b(\w\d\dx4)\(/g, "($1)(")
    .replace(/\bselect\(/g, "pick(");
  const text = `${prelude}
    __kernel __attribute__((reqd_work_group_size(${local}, 1, 1))) void built_in(${
      parameters.join(", ")
    }) {
      ${arrays.join("\n")}
      const uint item = get_global_id(0), group = get_group_id(0), lane = get_local_id(0);
      ${statements}
    }`;
  return `${emitCompatibilityMacros(text)}\n${text}`;
}

/**
 * Calls a function on each element of a vector register apart. In PoCL 3.1, the vector forms of
 * `pow` and `fmod` give wrong doubles or never return, and one large angle corrupts adjacent lanes.
 */
function emitPerLaneCall(width: string, name: string, ...args: string[]): string {
  if (!width) return `${name}(${args.join(", ")})`;
  const calls = range(Number(width))
    .map((lane) => `${name}(${args.map((arg) => `${arg}.s${lane.toString(16)}`).join(", ")})`);
  return `(V)(${calls.join(", ")})`;
}

/** Emits an operator for values of the C type `V`, which may be a vector of `width`. */
function emitOperator(
  type: Numeric,
  width: string,
  op: Operator,
  a: string,
  b: string,
  c: string,
): string {
  const zero = "(V)(0)";
  const one = "(V)(1)";
  const condition = emitCondition(op, a, b, zero);
  if (condition) return `(${condition}) ? ${one} : ${zero}`;
  const floats = isFloat(type);
  // Signed overflow is undefined in C, and a division that overflows or is by zero may trap.
  const wrapped = (x: string, sign: string, y: string): string =>
    type === "i32"
      ? `as_int${width}(as_uint${width}(${x}) ${sign} as_uint${width}(${y}))`
      : `${x} ${sign} ${y}`;
  const overflows = type === "i32" ? ` || (${a} == (V)(INT_MIN) && ${b} == (V)(-1))` : "";
  const divisor = `((${b} == ${zero}${overflows}) ? ${one} : ${b})`;
  const extreme = (name: string, x: string, y: string): string =>
    `${floats ? "strict_" : ""}${name}(${x}, ${y})`;
  switch (op) {
    case "?:":
      return `(${a} != ${zero}) ? ${b} : ${c}`;
    case "negate":
      return floats ? `-${a}` : wrapped(zero, "-", a);
    case "+":
    case "-":
    case "*":
      return wrapped(a, op, b);
    case "/":
      return floats ? `${a} / ${b}` : `(${b} == ${zero}) ? ${zero} : ${a} / ${divisor}`;
    case "%":
      return floats ? emitPerLaneCall(width, "fmod", a, b) : `${a} % ${divisor}`;
    case "abs":
      return floats ? `fabs(${a})` : `(${a} < ${zero}) ? ${wrapped(zero, "-", a)} : ${a}`;
    case "sign":
      return `(${a} > ${zero}) ? ${one} : (${a} < ${zero}) ? (V)(-1) : ${a}`;
    case "clamp":
      return extreme("min", extreme("max", a, b), c);
    case "min":
    case "max":
      return extreme(op, a, b);
    case "round":
      return `rint(${a})`;
    case "sin":
    case "cos":
    case "tan":
      if (!width) return `${op}(${a})`;
      return `any(fabs(${a}) >= (V)(${LARGE_ANGLE})) ? ${
        emitPerLaneCall(width, op, a)
      } : ${op}(${a})`;
    case "tanh":
      // PoCL stops just short of 1.
      return `(fabs(${a}) > (V)(20)) ? copysign(${one}, ${a}) : tanh(${a})`;
    case "pow":
      return emitPerLaneCall(width, "exact_pow", a, b);
    case "atan2":
      return `${op}(${a}, ${b})`;
    default:
      return `${op}(${a})`;
  }
}

/**
 * `min` and `max` as JavaScript has them: NaN wins, and -0 is below 0. OpenCL's own are undefined
 * for NaN and infinities, and `fmin` and `fmax` pass over NaN.
 */
function defineStrictExtremes(type: Numeric, width: string): string {
  const bits = `as_${type === "f64" ? "ulong" : "uint"}${width}`;
  return [["min", "|"], ["max", "&"]].map(([name, merge]) => `
    static inline __attribute__((always_inline)) V strict_${name}(V a, V b) {
      const V same = as_${C_TYPES[type]}${width}(${bits}(a) ${merge} ${bits}(b));
      return (a != a || b != b) ? a + b : a == b ? same : f${name}(a, b);
    }`).join("");
}

/**
 * `pow` may be 16 units in the last place off, and NVIDIA's gives 999.99994 for `10 ** 3`. This takes
 * repeated squaring, or the square root, wherever `fma` shows that result to be exact.
 */
function defineExactPow(type: string): string {
  return `
    static inline __attribute__((always_inline)) ${type} exact_pow(${type} x, ${type} y) {
      if (y == 0.5f && x > 0) {
        const ${type} root = sqrt(x);
        if (fma(root, root, -x) == 0) return root;
      } else if (y == trunc(y) && fabs(y) <= 256) {
        ${type} power = 1, square = x;
        bool exact = true;
        for (uint bits = (uint)fabs(y); bits > 0 && exact; bits >>= 1) {
          const ${type} factor = bits & 1 ? square : 1, product = power * factor, next = square * square;
          exact = isnormal(product) && fma(power, factor, -product) == 0 &&
            (bits == 1 || fma(square, square, -next) == 0);
          power = product;
          square = next;
        }
        if (exact) return y < 0 ? 1 / power : power;
      }
      return pow(x, y);
    }`;
}

function emitLiteral(type: Numeric, value: number): string {
  if (isFloat(type)) return `(V)(${formatFloatLiteral(value)}${type === "f32" ? "f" : ""})`;
  return `(V)(as_${C_TYPES[type]}(${value >>> 0}u))`;
}

/** Returns the statements that compute `result` on values `width` wide, and what they need. */
function compileFormula(
  formula: Formula,
  width: number,
  operands: Pick<LanguageSyntax, "element" | "index">,
): { statements: string; prelude: string } {
  const { type } = formula;
  const suffix = width === 1 ? "" : String(width);
  const statements = emitFormula(formula, {
    ...operands,
    declare: (name, value) => `const V ${name} = ${value};`,
    literal: (value) => emitLiteral(type, value),
    number: (name) => `(V)(${name})`,
    apply: (...parts) => emitOperator(type, suffix, ...parts),
  });
  const helpers = (statements.includes("strict_") ? defineStrictExtremes(type, suffix) : "") +
    (statements.includes("exact_pow") ? defineExactPow(C_TYPES[type]) : "");
  return { statements, prelude: `typedef ${C_TYPES[type]}${suffix} V;${helpers}` };
}

/** For a CPU: each work item computes `span` elements, `width` at a time. */
export function createCpuFormulaKernel(
  formula: Formula,
  width: number,
  span: number,
): ElementKernel {
  const { statements, prelude } = compileFormula(formula, width, {
    element: (name) => `*(__global const V*)(${name} + i)`,
    index: `convert_${C_TYPES[formula.type]}${width}(i + (uint${width})(${range(width)}))`,
  });
  const body = `
    const uint end = min((item + 1) * ${span}, n);
    for (uint i = item * ${span}; i < end; i += ${width}) {
      ${statements}
      *(__global V*)(out + i) = result;
    }`;
  return { ...getFormulaParameters(formula), prelude, body, local: 1, span };
}

/**
 * For a GPU: each work item loads and stores four elements at once. It rotates them through a loop,
 * since four inlined copies of a long formula take some drivers minutes to compile.
 */
export function createGpuFormulaKernel(formula: Formula, local: number): ElementKernel {
  const { statements, prelude } = compileFormula(formula, 1, {
    element: (name) => `${name}Vector.x`,
    index: "(V)(item * 4 + component)",
  });
  const vector = `${formula.type}x4`;
  const parameters = getFormulaParameters(formula, vector);
  const inputs = Object.keys(parameters.inputs);
  const body = `
    if (item * 4 >= n) return;
    ${inputs.map((name) => `${vector} ${name}Vector = ${name}[item];`).join(" ")}
    ${vector} results = 0;
    for (uint component = 0; component < 4; component++) {
      ${statements}
      results = ${vector}(results.yzw, result);
      ${inputs.map((name) => `${name}Vector = ${name}Vector.yzwx;`).join(" ")}
    }
    out[item] = results;`;
  return { ...parameters, prelude, body, local, span: 4 };
}
