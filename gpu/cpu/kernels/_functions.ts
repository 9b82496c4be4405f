// The functions of `evaluate` on two doubles at once. Floats are widened, and get shorter series,
// which still round to the nearest float but for rare ties. Each series is Taylor's, on a reduced
// argument. A lane outside the range where that holds goes to JavaScript's own function.
import { range } from "../../builtins/_kernels.ts";
import type { Routine, Routines } from "../wasm/_assembler.ts";
import { emitNarrow, emitUpperHalf, emitWiden } from "./_lanes.ts";

/** Adding this leaves the nearest integer in the low bits. */
const ROUNDER = "6755399441055744.0";
const SIGN = "-0.0";
/** Constants in parts, each short enough that its product with a small integer is exact. */
const LN2 = [0.6931471803691238, 1.9082149292705877e-10];
const LOG10_2 = [0.30102999566361177, 3.694239077158931e-13];
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
const MAX_ANGLE = 2 ** 20;
/** The rounding error of π / 2 as a double. */
const HALF_PI_REST = 6.123233995736766e-17;

function formatDouble(value: number): string {
  return value.toExponential();
}

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** The sum of `count` powers of `x`, each times its coefficient. */
function emitPolynomial(x: string, count: number, coefficient: (power: number) => number): string {
  return range(count).map((power) => formatDouble(coefficient(power)))
    .reduceRight((rest, first) => `(f64x2.madd ${x} ${rest} ${first})`);
}

const abs = (x: string): string => `(f64x2.abs ${x})`;
const emitSign = (x: string): string => `(v128.and ${x} ${SIGN})`;
const emitSelect = (mask: string, yes: string, no: string): string =>
  `(v128.bitselect ${yes} ${no} ${mask})`;

/** A function of `$x`, and of `$y` if it has two arguments. */
interface Approximation {
  steps: string;
  result: string;
  /** True in the lanes where the result counts. Default: all. */
  holds?: string;
}

/** JavaScript's function on each lane. */
function emitPerLaneCall(name: string, args: string[]): string {
  const callee = name === "mod" ? "js.mod" : `Math.${name}`;
  const lane = (index: number): string =>
    `(call ${callee} ${args.map((arg) => `(f64x2.extract_lane ${index} ${arg})`).join(" ")})`;
  return `(f64x2.replace_lane 1 (f64x2.splat ${lane(0)}) ${lane(1)})`;
}

/** A routine on whole registers: one pair of doubles, or two pairs of floats. */
function createRoutine(
  name: string,
  { steps, result, holds }: Approximation,
  full: boolean,
): Routine {
  const names = ["mod", "pow", "atan2"].includes(name) ? ["$x", "$y"] : ["$x"];
  const registers = names.map((name) => `${name}All`);
  const pairs = full ? [registers] : [registers, registers.map(emitUpperHalf)]
    .map((half) => half.map((arg) => emitWiden("f32", arg)));
  const joinHalves = (half: (index: number) => string): string =>
    full ? half(0) : emitNarrow(half(0), half(1));
  const compute = (pair: string[], index: number): string => `
    ${names.map((name, position) => `(set ${name} ${pair[position]})`).join(" ")}
    ${steps}
    (set $result${index} ${result})
    ${holds ? `(set $holds${index} ${holds})` : ""}`;
  const fast = joinHalves((index) => `$result${index}`);
  const ending = !holds ? fast : `
    (if (i32x4.all_true (v128.and $holds0 $holds${pairs.length - 1})) (return ${fast}))
    ${
      joinHalves((index) =>
        emitSelect(`$holds${index}`, `$result${index}`, emitPerLaneCall(name, pairs[index]!))
      )
    }`;
  const parameters = registers.map((name) => `${name}:v128`).join(" ");
  return { parameters, result: "v128", body: pairs.map(compute).join("") + ending };
}

/** Leaves e ** x as `$scale` * (1 + `$rest`), for x within ±708. */
function emitExponential(x: string, full: boolean): string {
  return `
    (set $e ${x})
    (set $t (+. (*. $e ${formatDouble(Math.LOG2E)}) ${ROUNDER}))
    (set $k (-. $t ${ROUNDER}))
    (set $r (-. $e ${LN2.map((part) => `(*. $k ${formatDouble(part)})`).join(" ")}))
    (set $rest (+. $r (*. $r $r ${
      emitPolynomial("$r", full ? 12 : 8, (i) => 1 / factorial(i + 2))
    })))
    (set $scale (i64x2.shl (i64x2.add $t (i64x2 1023)) 52))`;
}
const EXP = "(*. $scale (+. 1.0 $rest))";
const EXP_MINUS_1 = "(+. (-. $scale 1.0) (*. $scale $rest))";

/** Keeps NaN. */
function emitClamp(x: string, limit: number): string {
  return `(f64x2.pmax (f64x2.pmin ${x} ${formatDouble(limit)}) ${formatDouble(-limit)})`;
}

/** Leaves the logarithm of a normal x as `$k` * ln 2 + `$f` - `$less`. */
function emitLogarithm(x: string, full: boolean): string {
  const one = 0x3ff0000000000000n;
  const rootOfHalf = 0x3fe6a09e667f3bcdn;
  return `
    (set $u (i64x2.add ${x} (i64x2 ${one - rootOfHalf})))
    (set $k (-. (v128.or (i64x2.shr_u $u 52) ${formatDouble(2 ** 52)}) ${
      formatDouble(2 ** 52 + 1023)
    }))
    (set $f (-. (i64x2.add (v128.and $u (i64x2 ${2n ** 52n - 1n})) (i64x2 ${rootOfHalf})) 1.0))
    (set $s (/. $f (+. 2.0 $f)))
    (set $z (*. $s $s))
    (set $half (*. 0.5 $f $f))
    (set $less (-. $half
      (*. $s (+. $half (*. $z ${emitPolynomial("$z", full ? 11 : 7, (i) => 2 / (2 * i + 3))})))))`;
}

function emitScaledLogarithm([high, low]: number[], factor: number): string {
  const scaled = (x: string): string => factor === 1 ? x : `(*. ${x} ${formatDouble(factor)})`;
  const small = `(-. ${scaled("$f")} (-. ${scaled("$less")} (*. $k ${formatDouble(low!)})))`;
  return `(+. (*. $k ${formatDouble(high!)}) ${small})`;
}

function isNormal(x: string): string {
  return `(v128.and (f64x2.ge ${x} ${formatDouble(2 ** -1022)}) (<. ${x} Infinity))`;
}

/** Leaves the `$sine` and `$cosine` of what is left after `$t` quarter turns. */
function emitQuadrantReduction(full: boolean, extra: number): string {
  const alternating = (first: number) => (i: number): number =>
    (-1) ** i / factorial(2 * i + first);
  const parts = full ? HALF_PI : [HALF_PI[0]!, HALF_PI[1]! + HALF_PI[2]!];
  return `
    (set $t (+. (*. $x ${formatDouble(2 / Math.PI)}) ${ROUNDER}))
    (set $k (-. $t ${ROUNDER}))
    (set $r (-. $x ${parts.map((part) => `(*. $k ${formatDouble(part)})`).join(" ")}))
    (set $z (*. $r $r))
    (set $sine (v128.or ${emitSign("$r")}
      (-. $r (*. $r $z ${emitPolynomial("$z", full ? 8 : 5, alternating(3))}))))
    (set $cosine (-. 1.0 (*. $z ${emitPolynomial("$z", full ? 8 : 6, alternating(2))})))
    ${extra ? `(set $t (i64x2.add $t (i64x2 ${extra})))` : ""}
    (set $odd (i64x2.neg (v128.and $t (i64x2 1))))`;
}

/** For floats one longer series serves: the sine of what is left after whole half turns. */
function emitFloatSine(quarters: 0 | 1): string {
  const turns = `(*. $x ${formatDouble(1 / Math.PI)})`;
  return `
    (set $t (+. ${turns} ${quarters ? "0.5" : ""} ${ROUNDER}))
    (set $k (-. $t ${ROUNDER} ${quarters ? "0.5" : ""}))
    (set $r (-. $x (*. $k ${formatDouble(2 * HALF_PI[0]!)}) (*. $k ${
      formatDouble(2 * (HALF_PI[1]! + HALF_PI[2]!))
    })))
    (set $z (*. $r $r))
    (set $sine (*. $r ${emitPolynomial("$z", 8, (i) => (-1) ** i / factorial(2 * i + 1))}))`;
}

/** The angle of a point that is finite and not the origin. */
function angle(y: string, x: string, full: boolean, holds: string): Approximation {
  const from = (high: number, low: number, angle: string): string =>
    `(-. ${formatDouble(high)} (-. ${angle} ${formatDouble(low)}))`;
  const steps = `
    (set $up ${y})
    (set $across ${x})
    (set $small (f64x2.pmin ${abs("$up")} ${abs("$across")}))
    (set $large (f64x2.pmax ${abs("$up")} ${abs("$across")}))
    (set $far (<. (*. $large ${formatDouble(Math.SQRT2 - 1)}) $small))
    (set $t (/. (-. $small (v128.and $far $large)) (+. $large (v128.and $far $small))))
    (set $z (*. $t $t))
    (set $a (-. $t (-. (*. $t $z ${
      emitPolynomial("$z", full ? 20 : 12, (i) => (-1) ** i / (2 * i + 3))
    })
      (v128.and $far ${formatDouble(HALF_PI_REST / 2)}))))
    (set $a (+. $a (v128.and $far ${formatDouble(Math.PI / 4)})))
    (set $a ${
      emitSelect(
        `(<. ${abs("$across")} ${abs("$up")})`,
        from(Math.PI / 2, HALF_PI_REST, "$a"),
        "$a",
      )
    })
    (set $a ${emitSelect("(<. $across 0.0)", from(Math.PI, 2 * HALF_PI_REST, "$a"), "$a")})`;
  return { steps, result: `(v128.or $a ${emitSign("$up")})`, holds };
}

/** `x - trunc(x / y) * y` is exact while the product's factors have 26 bits each. */
const REMAINDER: Approximation = {
  steps: `
    (set $q (f64x2.trunc (/. ${abs("$x")} ${abs("$y")})))
    (set $r (-. ${abs("$x")} (*. $q ${abs("$y")})))`,
  result: `(v128.or $r ${emitSign("$x")})`,
  holds: `(v128.and (<. $q ${formatDouble(2 ** 26)}) (f64x2.ge $r 0.0)
    (f64x2.eq $y (v128.andnot $y (i64x2 ${2 ** 27 - 1}))) ${isNormal(abs("$y"))})`,
};

/** Only for floats: a double would need a logarithm of twice its own precision. */
const POWER: Approximation = {
  steps: `
    ${emitLogarithm(abs("$x"), false)}
    ${emitExponential(emitClamp(`(*. $y ${emitScaledLogarithm(LN2, 1)})`, 200), false)}
    (set $odd (f64x2.ne $y (*. 2.0 (f64x2.trunc (*. $y 0.5)))))`,
  result: `(v128.or ${EXP} (v128.and $odd ${emitSign("$x")}))`,
  holds: `(v128.and ${isNormal(abs("$x"))} (<. ${abs("$y")} Infinity)
    (v128.or (<. 0.0 $x) (f64x2.eq $y (f64x2.trunc $y))))`,
};

/** With `full`, they are for doubles. */
export function createMathRoutines(full: boolean): Routines {
  const within = (limit: number): string => `(<. ${abs("$x")} ${formatDouble(limit)})`;
  // Any float is within range once it is clamped.
  const approximateExponential = (x: string, result: string): Approximation =>
    full
      ? { steps: emitExponential(x, true), result, holds: within(708) }
      : { steps: emitExponential(emitClamp(x, 200), false), result };
  const log = (base: number[], factor: number): Approximation => ({
    steps: emitLogarithm("$x", full),
    result: emitScaledLogarithm(base, factor),
    holds: isNormal("$x"),
  });
  const approximateSine = (quarters: 0 | 1): Approximation => ({
    steps: full ? emitQuadrantReduction(true, quarters) : emitFloatSine(quarters),
    result: full
      ? `(v128.xor ${emitSelect("$odd", "$cosine", "$sine")} ${emitSign("(i64x2.shl $t 62)")})`
      : "(v128.xor $sine (i64x2.shl $t 63))",
    holds: within(MAX_ANGLE),
  });
  const complement = "(f64x2.sqrt (*. (-. 1.0 $x) (+. 1.0 $x)))";
  const isInDomain = `(f64x2.le ${abs("$x")} 1.0)`;
  const isPoint = `(v128.and (<. (+. ${abs("$x")} ${abs("$y")}) 1e300) (<. 1e-290 $large))`;
  const approximations: Record<string, Approximation> = {
    mod: REMAINDER,
    pow: full ? { steps: "", result: emitPerLaneCall("pow", ["$x", "$y"]) } : POWER,
    exp: approximateExponential("$x", EXP),
    cosh: approximateExponential(abs("$x"), `(*. 0.5 (+. ${EXP} (/. 1.0 ${EXP})))`),
    sinh: approximateExponential(
      abs("$x"),
      `(v128.or ${emitSign("$x")} (*. 0.5 (+. ${EXP_MINUS_1} (/. ${EXP_MINUS_1} ${EXP}))))`,
    ),
    tanh: {
      steps: emitExponential(emitClamp(`(*. 2.0 ${abs("$x")})`, 40), full),
      result: `(v128.or ${emitSign("$x")} (/. ${EXP_MINUS_1} (+. ${EXP_MINUS_1} 2.0)))`,
    },
    log: log(LN2, 1),
    log2: log([1, 0], Math.LOG2E),
    log10: log(LOG10_2, Math.LOG10E),
    sin: approximateSine(0),
    cos: approximateSine(1),
    tan: {
      steps: emitQuadrantReduction(full, 0),
      result: `(/. ${emitSelect("$odd", "(f64x2.neg $cosine)", "$sine")}
        ${emitSelect("$odd", "$sine", "$cosine")})`,
      holds: within(MAX_ANGLE),
    },
    atan: angle("$x", "1.0", full, within(1e300)),
    asin: angle("$x", complement, full, isInDomain),
    acos: angle(complement, "$x", full, isInDomain),
    atan2: angle("$x", "$y", full, isPoint),
  };
  return Object.fromEntries(
    Object.entries(approximations).map((
      [name, approximation],
    ) => [name, createRoutine(name, approximation, full)]),
  );
}
