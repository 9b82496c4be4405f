// Parses SVG path data to lines and cubic curves (SVG 1.1, section 8.3 and appendix F.6). `svgpath`
// is CommonJS, which adds 30 ms to every start, and `svg-pathdata` fails on degenerate arcs.
import { formatValue } from "../../_internal/format_value.ts";
import { validateType } from "../../_internal/validation.ts";
import { validateCoordinate } from "../_arguments.ts";

const ACTION = "draw path";

/** An operator and its points, in the user's coordinates. `re` has a corner and a size. */
export type PathStep = readonly [operator: "m" | "l" | "c" | "h" | "re", ...coordinates: number[]];

/** Each command's operands: a coordinate on that axis, another number, or a flag. */
const OPERANDS = new Map(Object.entries(
  {
    M: "xy",
    L: "xy",
    H: "x",
    V: "y",
    C: "xyxyxy",
    S: "xyxy",
    Q: "xyxy",
    T: "xy",
    A: "nnnffxy",
    Z: "",
  },
));
const WHITESPACE = /\s/;
const PLUS = 43, COMMA = 44, MINUS = 45, DOT = 46, ZERO = 48, LOWERCASE_E = 101;
/** Up to this many digits, a mantissa and a power of ten are exact, and so is their quotient. */
const MAX_EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MAX_EXACT_DIGITS + 1 }, (_, i) => Number(`1e${i}`));
const EXPONENT = /e[-+]?\d+/iy;

type CubicCoordinates = [number, number, number, number, number, number];

/** The curves of an elliptical arc from `x0`, `y0`, each a quarter turn at most. */
function convertArc(x0: number, y0: number, operands: number[]): PathStep[] {
  const [radiusX, radiusY, degrees, large, sweep, x, y] = operands as [...CubicCoordinates, number];
  if (radiusX === 0 || radiusY === 0 || (x === x0 && y === y0)) return [["l", x, y]];
  const cos = Math.cos(degrees * Math.PI / 180);
  const sin = Math.sin(degrees * Math.PI / 180);
  // Half the chord, with the ellipse scaled to a unit circle. Radii that are too small are
  // enlarged.
  let u = (cos * (x0 - x) + sin * (y0 - y)) / 2 / Math.abs(radiusX);
  let v = (cos * (y0 - y) - sin * (x0 - x)) / 2 / Math.abs(radiusY);
  const half = Math.hypot(u, v);
  const growth = Math.max(1, half);
  const rx = Math.abs(radiusX) * growth;
  const ry = Math.abs(radiusY) * growth;
  u /= growth;
  v /= growth;
  const offset = half >= 1 ? 0 : (large === sweep ? -1 : 1) * Math.sqrt(1 - half * half) / half;
  const centerU = offset * v;
  const centerV = -offset * u;
  const shorter = 2 * Math.asin(Math.min(1, half));
  const turn = (large ? 2 * Math.PI - shorter : shorter) * (sweep ? 1 : -1);
  const first = Math.atan2(v - centerV, u - centerU);

  /** The point at an angle, moved along its tangent. */
  function point(angle: number, along: number): [number, number] {
    const px = rx * (centerU + Math.cos(angle) - along * Math.sin(angle));
    const py = ry * (centerV + Math.sin(angle) + along * Math.cos(angle));
    return [cos * px - sin * py + (x0 + x) / 2, sin * px + cos * py + (y0 + y) / 2];
  }
  const count = Math.max(1, Math.ceil(Math.abs(turn) / (Math.PI / 2) - 1e-9));
  const part = turn / count;
  const handle = 4 / 3 * Math.tan(part / 4);
  return Array.from({ length: count }, (_, i): PathStep => {
    const from = first + i * part;
    const to = from + part;
    return ["c", ...point(from, handle), ...point(to, -handle), ...point(to, 0)];
  });
}

/** Reads the tokens of path data. Where the next token is of another kind, `offset` is unchanged. */
class PathScanner {
  offset = 0;

  constructor(readonly data: string) {}

  readLetter(): string | undefined {
    const index = this.#findTokenStart();
    if (((this.#getUnit(index) | 32) - 97) >>> 0 >= 26) return undefined;
    this.offset = index + 1;
    return this.data[index];
  }

  /** Returns 0 or 1, or else `NaN`. */
  readFlag(): number {
    const index = this.#findTokenStart();
    const flag = this.#getUnit(index) - ZERO;
    if (flag !== 0 && flag !== 1) return NaN;
    this.offset = index + 1;
    return flag;
  }

  /** Returns `NaN` if no number follows. */
  readNumber(): number {
    const start = this.#findTokenStart();
    const sign = this.#getUnit(start);
    let index = sign === PLUS || sign === MINUS ? start + 1 : start;
    let mantissa = 0;
    let digitCount = 0;
    let dotIndex = -1;
    for (;; index++) {
      const unit = this.#getUnit(index);
      if (unit >= ZERO && unit <= ZERO + 9) {
        mantissa = mantissa * 10 + (unit - ZERO);
        digitCount++;
      } else if (unit === DOT && dotIndex < 0) dotIndex = index;
      else break;
    }
    if (digitCount === 0) return NaN;
    this.offset = index;
    if ((this.#getUnit(index) | 32) === LOWERCASE_E) {
      EXPONENT.lastIndex = index;
      if (EXPONENT.test(this.data)) this.offset = EXPONENT.lastIndex;
    }
    if (this.offset > index || digitCount > MAX_EXACT_DIGITS) {
      return Number(this.data.slice(start, this.offset));
    }
    const magnitude = dotIndex < 0 ? mantissa : mantissa / POWERS_OF_TEN[index - dotIndex - 1]!;
    return sign === MINUS ? -magnitude : magnitude;
  }

  /** Returns 0 past the end. */
  #getUnit(index: number): number {
    return index < this.data.length ? this.data.charCodeAt(index) : 0;
  }

  #findTokenStart(): number {
    for (let index = this.offset;; index++) {
      const unit = this.#getUnit(index);
      if (unit === 32 || unit === COMMA) continue;
      if (unit > 32 && unit < 128 || !WHITESPACE.test(this.data.charAt(index))) return index;
    }
  }
}

/** Appends to `steps`, which keeps the segments before an error. */
export function readPath(data: string, steps: PathStep[]): void {
  const end = validateType(ACTION, "data", data, "string").trimEnd().length;
  const scanner = new PathScanner(data);
  function throwSyntaxError(expected: string): never {
    throw new SyntaxError(
      `Cannot parse path data ${formatValue(data)}: expected ${expected} at ${scanner.offset}`,
    );
  }

  let x = 0, y = 0, startX = 0, startY = 0, controlX = 0, controlY = 0;
  let implied = "";
  let previous = "";
  while (scanner.offset < end) {
    const letter = scanner.readLetter() ?? implied;
    const command = letter < "a" ? letter : String.fromCharCode(letter.charCodeAt(0) - 32);
    if (previous === "" && command !== "M") throwSyntaxError("M or m");
    const relative = letter !== command;
    const kinds = OPERANDS.get(command) ?? throwSyntaxError("a command");
    const values: number[] = [];
    for (let i = 0; i < kinds.length; i++) {
      const kind = kinds[i];
      const value = kind === "f" ? scanner.readFlag() : scanner.readNumber();
      if (Number.isNaN(value)) throwSyntaxError(kind === "f" ? "0 or 1" : "a number");
      values.push(value + (relative && kind === "x" ? x : relative && kind === "y" ? y : 0));
    }
    if (command === "H") values.push(y);
    else if (command === "V") values.unshift(x);
    else if (command === "S" || command === "T") {
      const smooth = (command === "S" ? "CS" : "QT").includes(previous);
      values.unshift(smooth ? 2 * x - controlX : x, smooth ? 2 * y - controlY : y);
    }
    for (const value of values) validateCoordinate(ACTION, "data", value);
    const { 0: a, 1: b, 2: c, 3: d } = values as CubicCoordinates;
    if (command === "Z") steps.push(["h"]);
    else if (command === "A") steps.push(...convertArc(x, y, values));
    else if (command === "Q" || command === "T") {
      steps.push(["c", (x + 2 * a) / 3, (y + 2 * b) / 3, (c + 2 * a) / 3, (d + 2 * b) / 3, c, d]);
    } else if (values.length === 2) steps.push([command === "M" ? "m" : "l", a, b]);
    else steps.push(["c", a, b, c, d, values[4]!, values[5]!]);

    controlX = values.at(-4) ?? 0;
    controlY = values.at(-3) ?? 0;
    x = values.at(-2) ?? startX;
    y = values.at(-1) ?? startY;
    if (command === "M") {
      startX = x;
      startY = y;
    }
    implied = command === "Z" ? "" : command !== "M" ? letter : relative ? "l" : "L";
    previous = command;
  }
}

export function parsePath(data: string): PathStep[] {
  const steps: PathStep[] = [];
  readPath(data, steps);
  // An arc can overflow where its operands did not.
  for (const [, ...points] of steps) {
    points.forEach((value) => validateCoordinate(ACTION, "data", value));
  }
  return steps;
}
