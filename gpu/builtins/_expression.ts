// The language of `evaluate`. A formula holds only this file's own words and numbers, so no text of
// the user's can reach a compiler.
import { formatValue } from "../../_internal/format_value.ts";
import { findSuggestion } from "../../_internal/suggest.ts";
import { findRangeError, isFloat, type Numeric } from "../driver/_elements.ts";
import {
  BINARY,
  FLOATS_ONLY,
  type Formula,
  type FunctionName,
  FUNCTIONS,
  type Operator,
  type Step,
} from "../driver/_formula.ts";
import { ExpressionError } from "../errors.ts";

const MAX_LENGTH = 4096;
const MAX_DEPTH = 64;

const TOKEN =
  /(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?<name>[\p{ID_Start}_$][\p{ID_Continue}$]*)|\*\*|[=!]==|[<>=!]=|&&|\|\||\S/gu;

const HINTS = new Map([
  ["^", "**"],
  ["=", "=="],
  ["===", "=="],
  ["!==", "!="],
  ["&", "&&"],
  ["|", "||"],
]);

/** Each method parses one level of the grammar, and returns the step that holds its value. */
class Parser {
  readonly steps: Step[] = [];
  readonly used = { vector: [] as number[], number: [] as number[] };
  readonly #text: string;
  readonly #type: Numeric;
  readonly #names: { vector: string[]; number: string[] };
  readonly #tokens: RegExpExecArray[];
  #next = 0;
  #depth = 0;

  constructor(text: string, type: Numeric, vector: string[], number: string[]) {
    this.#text = text;
    this.#type = type;
    this.#names = { vector, number };
    this.#tokens = [...text.matchAll(TOKEN)];
    this.#parseConditional();
    if (this.#next < this.#tokens.length) throw this.#createUnexpectedError("an operator");
  }

  #createError(reason: string, token: number): ExpressionError {
    const offset = this.#tokens[token]?.index ?? this.#text.length;
    return new ExpressionError(reason, [...this.#text.slice(0, offset)].length + 1);
  }

  #createUnexpectedError(expected: string): ExpressionError {
    const found = this.#peek();
    const hint = HINTS.has(found!) ? `; did you mean ${HINTS.get(found!)}?` : "";
    const shown = found === undefined ? "the end" : formatValue(found);
    return this.#createError(`expected ${expected}, found ${shown}${hint}`, this.#next);
  }

  #peek(ahead = 0): string | undefined {
    return this.#tokens[this.#next + ahead]?.[0];
  }

  #accept(symbol: string): boolean {
    return this.#peek() === symbol && ++this.#next > 0;
  }

  #expect(symbol: string): void {
    if (!this.#accept(symbol)) throw this.#createUnexpectedError(`"${symbol}"`);
  }

  #add(step: Step): number {
    return this.steps.push(step) - 1;
  }

  #parseNested(parseExpression: () => number): number {
    if (++this.#depth > MAX_DEPTH) {
      throw this.#createError(`it nests deeper than ${MAX_DEPTH} levels; split it`, this.#next - 1);
    }
    const step = parseExpression();
    this.#depth--;
    return step;
  }

  #parseInner(): number {
    return this.#parseNested(() => this.#parseConditional());
  }

  #parseConditional(): number {
    const condition = this.#parseBinary(0);
    if (!this.#accept("?")) return condition;
    const whenTrue = this.#parseInner();
    this.#expect(":");
    return this.#add({ op: "?:", args: [condition, whenTrue, this.#parseInner()] });
  }

  #parseBinary(level: number): number {
    const operators: readonly Operator[] | undefined = BINARY[level];
    if (!operators) return this.#parseUnary();
    let left = this.#parseBinary(level + 1);
    for (let count = 0;; count++) {
      const op = operators.find((op) => this.#accept(op));
      if (!op) return left;
      // `0 < x < 1` would compare a truth value with 1, which nobody means.
      if (count > 0 && operators.includes("<")) {
        throw this.#createError("comparisons do not chain; join them with &&", this.#next - 1);
      }
      left = this.#add({ op, args: [left, this.#parseBinary(level + 1)] });
    }
  }

  #parseUnary(): number {
    const start = this.#next;
    const parseOperand = (): number => this.#parseNested(() => this.#parseUnary());
    // A negative literal is one value, so that the minimum i32 can be written.
    if (this.#peek() === "-" && this.#tokens[start + 1]?.groups?.number && this.#peek(2) !== "**") {
      this.#next += 2;
      return this.#addLiteral(-Number(this.#peek(-1)), start);
    }
    if (this.#accept("-")) return this.#add({ op: "negate", args: [parseOperand()] });
    if (this.#accept("!")) return this.#add({ op: "!", args: [parseOperand()] });
    if (this.#accept("+")) return parseOperand();
    const base = this.#parsePrimary();
    if (!this.#accept("**")) return base;
    this.#expectFloats("**", this.#next - 1);
    return this.#add({ op: "pow", args: [base, parseOperand()] });
  }

  #parsePrimary(): number {
    if (this.#accept("(")) {
      const inner = this.#parseInner();
      this.#expect(")");
      return inner;
    }
    const start = this.#next;
    const { number, name } = this.#tokens[start]?.groups ?? {};
    if (!number && !name) throw this.#createUnexpectedError("a value");
    this.#next++;
    if (!name) return this.#addLiteral(Number(number), start);
    return this.#accept("(") ? this.#parseCall(name, start) : this.#resolveName(name, start);
  }

  #addLiteral(value: number, token: number): number {
    const reason = Number.isFinite(value)
      ? findRangeError(value, this.#type)
      : "the number is too large";
    if (reason) throw this.#createError(reason, token);
    return this.#add({ op: "literal", value: this.#type === "f32" ? Math.fround(value) : value });
  }

  #resolveName(name: string, token: number): number {
    if (name === "index") return this.#add({ op: "index" });
    for (const op of ["vector", "number"] as const) {
      const position = this.#names[op].indexOf(name);
      if (position < 0) continue;
      if (!this.used[op].includes(position)) this.used[op].push(position);
      return this.#add({ op, index: this.used[op].indexOf(position) });
    }
    if (name === "pi") return this.#addLiteral(Math.PI, token);
    const known = [...this.#names.vector, ...this.#names.number, "index", "pi"];
    throw this.#createUnknownNameError("name", name, known, token);
  }

  #parseCall(name: string, token: number): number {
    const known = Object.keys(FUNCTIONS) as FunctionName[];
    const op = known.find((candidate) => candidate === name);
    if (!op) throw this.#createUnknownNameError("function", name, known, token);
    if (op in FLOATS_ONLY) this.#expectFloats(op, token);
    const args: number[] = [];
    if (this.#peek() !== ")") {
      do args.push(this.#parseInner()); while (this.#accept(","));
    }
    this.#expect(")");
    const count = FUNCTIONS[op];
    if (args.length === count) return this.#add({ op, args });
    throw this.#createError(
      `${op} takes ${count} argument${count > 1 ? "s" : ""}, not ${args.length}`,
      token,
    );
  }

  #expectFloats(what: string, token: number): void {
    if (isFloat(this.#type)) return;
    throw this.#createError(`${what} needs floats, and the vectors hold ${this.#type}`, token);
  }

  #createUnknownNameError(
    kind: string,
    name: string,
    known: string[],
    token: number,
  ): ExpressionError {
    const suggestion = findSuggestion(name, known);
    const hint = suggestion
      ? `did you mean ${suggestion}?`
      : `the ${kind}s are ${known.join(", ")}`;
    return this.#createError(`unknown ${kind} ${formatValue(name)}; ${hint}`, token);
  }
}

/** Parses an expression over operands of these names, or throws `ExpressionError`. */
export function parseExpression(
  text: string,
  type: Numeric,
  vectors: string[],
  numbers: string[],
): Formula {
  if (text.length > MAX_LENGTH) {
    throw new ExpressionError(
      `it has ${text.length} characters, and the limit is ${MAX_LENGTH}; split it`,
      MAX_LENGTH + 1,
    );
  }
  const { steps, used } = new Parser(text, type, vectors, numbers);
  const key = JSON.stringify([type, steps], (_, value) => Object.is(value, -0) ? "-0" : value);
  return { type, steps, vectors: used.vector, numbers: used.number, key };
}

/** The syntax of one language for the parts of a formula. */
export interface LanguageSyntax {
  /** A statement that gives a value a name. */
  declare(name: string, value: string, step: Step): string;
  literal(value: number): string;
  /** The current element of the vector parameter `name`. */
  element(name: string): string;
  /** The number parameter `name`. */
  number(name: string): string;
  index: string;
  apply(op: Operator, a: string, b: string, c: string): string;
}

/** Statements that leave the value in `result`. The parameters are `x0`, `x1`… and `s0`, `s1`… */
export function emitFormula({ steps }: Formula, syntax: LanguageSyntax): string {
  const emitStep = (step: Step): string => {
    if ("args" in step) {
      const [a, b, c] = step.args;
      return syntax.apply(step.op, `t${a}`, `t${b}`, `t${c}`);
    }
    if (step.op === "literal") return syntax.literal(step.value);
    if (step.op === "index") return syntax.index;
    return step.op === "vector"
      ? syntax.element(`x${step.index}`)
      : syntax.number(`s${step.index}`);
  };
  return steps.map((step, index) =>
    syntax.declare(index === steps.length - 1 ? "result" : `t${index}`, emitStep(step), step)
  ).join("\n");
}

/** For an operator whose value is 1 or 0, the condition, in the syntax that all languages share. */
export function emitCondition(
  op: Operator,
  a: string,
  b: string,
  zero: string,
): string | undefined {
  if (op === "!") return `${a} == ${zero}`;
  if (op === "&&" || op === "||") return `(${a} != ${zero}) ${op} (${b} != ${zero})`;
  return /^[<>=!]=?$/.test(op) ? `${a} ${op} ${b}` : undefined;
}

/** A finite number with an exponent, and its sign even when it is zero. */
export function formatFloatLiteral(value: number): string {
  return `${Object.is(value, -0) ? "-" : ""}${value.toExponential()}`;
}
