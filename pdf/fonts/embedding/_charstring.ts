// Inlines the subroutines of Type 2 charstrings.

const STEM_OPERATORS = [1, 3, 18, 23];
const MASKS = [19, 20];
const CALL = 10;
const RETURN = 11;
const ESCAPE = 12;
const END = 14;
const MOVE = 21;
const SHORT = 28;
const GLOBAL_CALL = 29;
const FIXED = 255;
const VMOVETO = 4;
const HMOVETO = 22;
const DIVIDE = 12;
// The format's own limits.
const MAX_DEPTH = 10;
const MAX_LENGTH = 65_535;

export interface Index {
  readonly length: number;
  at(index: number): Uint8Array;
}

function encodeOperand(value: number): number[] {
  if (Number.isInteger(value)) return [SHORT, value >> 8, value];
  const fixed = Math.round(value * 0x10000);
  return [FIXED, fixed >> 24, fixed >> 16, fixed >> 8, fixed];
}

export function createBlankCharstring(width: number): Uint8Array {
  return Uint8Array.from([...encodeOperand(width), END]);
}

/** Returns the integer operand at `offset`. */
function readValue(bytes: readonly number[], offset: number): number {
  const [first = 0, second = 0, third = 0] = [bytes[offset], bytes[offset + 1], bytes[offset + 2]];
  if (first === SHORT || first === FIXED) return (second << 24 | third << 16) >> 16;
  if (first < 247) return first - 139;
  return first < 251 ? (first - 247) * 256 + second + 108 : (251 - first) * 256 - second - 108;
}

/**
 * Returns the charstring with subroutines inlined. `width`, relative to the nominal width, replaces
 * its own.
 */
export function inlineSubroutines(
  program: Uint8Array,
  globals: Index,
  locals: Index,
  width?: number,
): Uint8Array {
  const output: number[] = [];
  /** The offset in `output` of each operand on the stack. */
  const stack: number[] = [];
  let stems = 0;
  let steps = 0;
  let hasBegun = false;

  /** The first operator takes the width, as one more operand than it needs. */
  function begin(operator: number): void {
    hasBegun = true;
    if (width === undefined) return;
    const needed = operator === VMOVETO || operator === HMOVETO ? 1 : operator === MOVE ? 2 : 0;
    const hasWidth = stack.length % 2 !== needed % 2;
    output.splice(0, hasWidth ? stack[1] ?? output.length : 0, ...encodeOperand(width));
  }

  /** Returns whether the glyph has ended. */
  function run(code: Uint8Array, depth: number): boolean {
    if (depth > MAX_DEPTH) throw new Error("its subroutines are nested too deeply");
    for (let offset = 0; offset < code.length;) {
      if (++steps > MAX_LENGTH * 2) throw new Error("a charstring is too long");
      const byte = code[offset]!;
      let size = 1;
      if (byte >= 32 || byte === SHORT) {
        stack.push(output.length);
        size = byte === SHORT ? 3 : byte === FIXED ? 5 : byte < 247 ? 1 : 2;
      } else if (byte === RETURN) return false;
      else if (byte === CALL || byte === GLOBAL_CALL) {
        const [list, start = output.length] = [byte === CALL ? locals : globals, stack.pop()];
        const bias = list.length < 1240 ? 107 : list.length < 33_900 ? 1131 : 32_768;
        const number = readValue(output, start) + bias;
        output.length = start;
        if (run(list.at(number), depth + 1)) return true;
        offset++;
        continue;
      } else if (byte === ESCAPE && code[offset + 1] === DIVIDE) {
        stack.pop();
        size = 2;
      } else {
        const isMask = MASKS.includes(byte);
        if (isMask || STEM_OPERATORS.includes(byte)) stems += stack.length >> 1;
        if (!hasBegun && byte !== ESCAPE) begin(byte);
        size = isMask ? 1 + (stems + 7 >> 3) : byte === ESCAPE ? 2 : 1;
        stack.length = 0;
      }
      while (size-- > 0) output.push(code[offset++]!);
      if (byte === END) return true;
    }
    return false;
  }

  if (!run(program, 0)) run(Uint8Array.of(END), 0);
  return new Uint8Array(output);
}
