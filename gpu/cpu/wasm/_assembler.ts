// Assembles WebAssembly's folded text format, with these changes for short kernels:
//
//   $x  7  0.5            a local; an i32; an f64x2 with that value in both lanes
//   (set $x value)        declares the local, with the type of its value
//   (for $i 0 $n 4 …)     from 0 while below $n, in steps of 4
//   (if condition …)      has no else
//   (+ a b c)  (+. a b)   unsigned i32 arithmetic; with a dot, f64x2
//   (f32x4 1)  (i64 1)    a constant: of a vector, with one value for all lanes or one for each
//   (v128.load 16 at)     an offset or a lane comes first
//   (words 0 1 4 5 a b)   a shuffle of 32-bit lanes
//   (f32x4.madd a b c)    a * b + c, in one instruction if the target has one
//   (call Math.sin x)     calls a function of the module, or JavaScript's on f64s
import { encodeSigned, encodeUnsigned, OPCODES, VECTOR_PREFIX } from "./_opcodes.ts";

const TYPES = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };
type Type = keyof typeof TYPES;
type Node = string | Node[];

export interface Routine {
  /** Such as `"$out $scale:f64"`. Default type: i32. */
  parameters: string;
  result?: Type;
  body: string;
}

/** A module exports `run`. Only the routines that it reaches are assembled. */
export type Routines = Readonly<Record<string, Routine>>;

export interface Target {
  /** Whether the memory that a module imports, `js.memory`, is shared. */
  shared: boolean;
  /** Whether the engine has relaxed SIMD. */
  fuses: boolean;
}

// deno-fmt-ignore
const SHORT: Record<string, string> = {
  "+": "i32.add", "-": "i32.sub", "*": "i32.mul", "/": "i32.div_u", "%": "i32.rem_u", "<": "i32.lt_u",
  "+.": "f64x2.add", "-.": "f64x2.sub", "*.": "f64x2.mul", "/.": "f64x2.div", "<.": "f64x2.lt",
};
/** These take any number of operands, from the left. */
const FOLDING = /\.(?:add|sub|mul|and|or)$/;
const LANES = { f32x4: Float32Array, f64x2: Float64Array, i32x4: Int32Array };
const IMPORTED = /^(Math|js)\.(\w+)$/;
const BINARY_IMPORTS = ["pow", "atan2", "mod"];

const BLOCK = 0x02, LOOP = 0x03, IF = 0x04, END = 0x0b, BRANCH_IF = 0x0d, CALL = 0x10;
const GET = 0x20, GET_GLOBAL = 0x23, SET = 0x21, I32 = 0x41, I64 = 0x42, NO_RESULT = 0x40;
const V128_CONST = 0x0c;
const SHUFFLE = 0x0d;

function parse(text: string): Node[] {
  const open: Node[][] = [[]];
  for (const token of text.match(/[()]|[^\s()]+/g) ?? []) {
    if (token === "(") open.push([]);
    else open.at(token === ")" ? -2 : -1)!.push(token === ")" ? open.pop()! : token);
  }
  return open[0]!;
}

function getInstructionType(name: string): Type {
  if (name.endsWith("all_true")) return "i32";
  const isVector = /^\w\d+x/.test(name) && !name.endsWith("extract_lane");
  return isVector || name.startsWith("v128") ? "v128" : name.slice(0, 3) as Type;
}

function parseParameters({ parameters }: Routine): [string, Type][] {
  return (parameters.match(/\S+/g) ?? []).map((word) => {
    const [name, type = "i32"] = word.split(":");
    return [name!, type as Type];
  });
}

function encodeVector(items: number[][]): number[] {
  return [...encodeUnsigned(items.length), ...items.flat()];
}

function encodeSized(bytes: number[]): number[] {
  return [...encodeUnsigned(bytes.length), ...bytes];
}

function encodeName(text: string): number[] {
  return encodeSized([...new TextEncoder().encode(text)]);
}

/** The code of one routine. `order` has all of the module's by their numbers. */
class Body {
  readonly #code: number[] = [];
  readonly #locals = new Map<string, { index: number; type: Type }>();
  readonly #order: Map<string, Routine>;
  readonly #constants: string[];
  readonly #fuses: boolean;

  constructor(order: Map<string, Routine>, constants: string[], fuses: boolean) {
    this.#fuses = fuses;
    this.#order = order;
    this.#constants = constants;
  }

  assemble(routine: Routine): number[] {
    for (const [name, type] of parseParameters(routine)) this.#declare(name, type);
    const parameterList = this.#locals.size;
    this.#all(parse(routine.body));
    const locals = [...this.#locals.values()].slice(parameterList).map((
      { type },
    ) => [1, TYPES[type]]);
    return encodeSized([...encodeVector(locals), ...this.#code, END]);
  }

  #declare(name: string, type: Type): number {
    if (!this.#locals.has(name)) this.#locals.set(name, { index: this.#locals.size, type });
    return this.#locals.get(name)!.index;
  }

  #put(type: Type, ...bytes: number[]): Type {
    this.#code.push(...bytes);
    return type;
  }

  #all(nodes: Node[]): Type[] {
    return nodes.map((node) => this.#emit(node));
  }

  #atom(word: string): Type {
    if (/^-?\d+$/.test(word)) {
      return this.#put("i32", I32, ...encodeSigned(BigInt(Number(word) | 0)));
    }
    if (!word.startsWith("$")) return this.#emit(["f64x2", word]);
    const { index, type } = this.#locals.get(word)!;
    return this.#put(type, GET, ...encodeUnsigned(index));
  }

  /** Emits a node, and gives the type of its value. That of a statement means nothing. */
  #emit(node: Node): Type {
    if (typeof node === "string") return this.#atom(node);
    const [head, ...args] = node as [string, ...Node[]];
    const name = SHORT[head] ?? head;
    const word = args[0] as string;
    switch (name) {
      case "set": {
        const type = this.#emit(args[1]!);
        return this.#put(type, SET, ...encodeUnsigned(this.#declare(word, type)));
      }
      case "if":
        this.#emit(args[0]!);
        this.#code.push(IF, NO_RESULT);
        this.#all(args.slice(1));
        return this.#put("i32", END);
      case "for": {
        const [, from, to, step, ...body] = args as [string, Node, Node, Node, ...Node[]];
        this.#emit(["set", word, from]);
        this.#code.push(BLOCK, NO_RESULT);
        this.#emit(["i32.eqz", ["<", word, to]]);
        this.#code.push(BRANCH_IF, 0, LOOP, NO_RESULT);
        this.#all([...body, ["set", word, ["+", word, step]], ["<", word, to]]);
        return this.#put("i32", BRANCH_IF, 0, END, END);
      }
      case "min":
        return this.#emit(["select", ...args, ["<", ...args]]);
      case "f32x4.madd":
      case "f64x2.madd":
      case "i32x4.madd": {
        const shape = name.slice(0, 5);
        const [a, b, c] = args as [Node, Node, Node];
        if (this.#fuses && shape !== "i32x4") return this.#emit([`${shape}.relaxed_madd`, a, b, c]);
        return this.#emit([`${shape}.add`, c, [`${shape}.mul`, a, b]]);
      }
      case "call":
        this.#all(args.slice(1));
        this.#code.push(CALL, ...encodeUnsigned([...this.#order.keys()].indexOf(word)));
        return this.#order.get(word)!.result ?? "i32";
      case "words": {
        this.#all(args.slice(4));
        const bytes = args.slice(0, 4).flatMap((lane) =>
          [0, 1, 2, 3].map((index) => 4 * +lane + index)
        );
        return this.#put("v128", VECTOR_PREFIX, SHUFFLE, ...bytes);
      }
      case "i64":
        return this.#put("i64", I64, ...encodeSigned(BigInt.asIntN(64, BigInt(word))));
      case "i64x2":
      case "i32x4":
      case "f32x4":
      case "f64x2": {
        const bytes = new Uint8Array(16);
        if (name === "i64x2") new BigUint64Array(bytes.buffer).fill(BigInt(word));
        else new LANES[name](bytes.buffer).fill(Number(word)).set(args.map(Number));
        if (!bytes.some(Boolean)) return this.#put("v128", VECTOR_PREFIX, V128_CONST, ...bytes);
        // V8 builds a vector constant in four instructions, and loads a variable in one.
        const key = bytes.join();
        if (!this.#constants.includes(key)) this.#constants.push(key);
        return this.#put("v128", GET_GLOBAL, ...encodeUnsigned(this.#constants.indexOf(key)));
      }
      default:
        return this.#instruction(name, args);
    }
  }

  #instruction(name: string, args: Node[]): Type {
    const opcode = OPCODES.get(name);
    if (!opcode) throw new Error(`Cannot assemble ${name}: it is not among the opcodes`);
    const touchesMemory = /\.(?:load|store)/.test(name);
    const first = touchesMemory || name.endsWith("_lane")
      ? encodeUnsigned(Number(args.shift()))
      : [];
    let last: Type = "i32";
    for (const [index, operand] of args.entries()) {
      if (index >= 2 && FOLDING.test(name)) this.#code.push(...opcode);
      const type = this.#emit(operand);
      if (index === 0) last = type;
    }
    // An alignment is only a hint.
    this.#code.push(...opcode, ...touchesMemory ? [0] : [], ...first);
    return name === "select" ? last : getInstructionType(name);
  }
}

function findReachableRoutines(routines: Routines): Map<string, Routine> {
  const localNames = new Map([["run", routines.run!]]);
  const imported = new Map<string, Routine>();
  for (const { body } of localNames.values()) {
    for (const [, callee = ""] of body.matchAll(/\(call ([\w.]+)/g)) {
      const name = IMPORTED.exec(callee)?.[2];
      const parameters = BINARY_IMPORTS.includes(name!) ? "$x:f64 $y:f64" : "$x:f64";
      if (name) imported.set(callee, { parameters, result: "f64", body: "" });
      else localNames.set(callee, routines[callee]!);
    }
  }
  return new Map([...imported, ...localNames]);
}

export function assemble(routines: Routines, { shared, fuses }: Target): Uint8Array<ArrayBuffer> {
  const order = findReachableRoutines(routines);
  const names = [...order.keys()];
  const first = names.indexOf("run");
  const signatures = [...order.values()].map((routine) => [
    0x60,
    ...encodeVector(parseParameters(routine).map(([, type]) => [TYPES[type]])),
    ...encodeVector(routine.result ? [[TYPES[routine.result]]] : []),
  ]);
  const imports = names.slice(0, first)
    .map((name, index) => [...name.split(".").flatMap(encodeName), 0x00, ...encodeUnsigned(index)]);
  const memory = [
    ...encodeName("js"),
    ...encodeName("memory"),
    0x02,
    shared ? 3 : 1,
    0,
    ...encodeUnsigned(65536),
  ];
  const localNames = [...order.values()].slice(first);
  const constants: string[] = [];
  const code = localNames.map((routine) => new Body(order, constants, fuses).assemble(routine));
  const globals = constants
    .map((key) => [TYPES.v128, 1, VECTOR_PREFIX, V128_CONST, ...key.split(",").map(Number), END]);
  const sections: [id: number, items: number[][]][] = [
    [1, signatures],
    [2, [...imports, memory]],
    [3, localNames.map((_, index) => encodeUnsigned(first + index))],
    [6, globals],
    [7, [[...encodeName("run"), 0x00, ...encodeUnsigned(first)]]],
    [10, code],
  ];
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return new Uint8Array([
    ...header,
    ...sections.flatMap(([id, items]) => [id, ...encodeSized(encodeVector(items))]),
  ]);
}
