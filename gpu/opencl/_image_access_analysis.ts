// How a kernel uses its images and samplers, read from its source. OpenCL gives an image one type,
// whatever its pixels, and the wrong function for them gives zeros or noise with no error.

const TOKEN = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|\S/g;
const COMMENT = /("(?:\\.|[^"\\\n])*")|\/\*.*?\*\/|\/\/[^\n]*/gs;
const ACCESS = /^(read|write)_image(f|h|i|ui)$/;

/** A function, or a macro. One name may have several, under `#if`. */
interface Routine {
  parameters: string[];
  body: string[];
  isMacro: boolean;
}

export interface ImageAccess {
  /** The suffixes of the functions that it is passed to: `f`, `h`, `i` or `ui`. */
  pixels: Set<string>;
  /** For a sampler, whether the coordinates of each use are seen to be integers. */
  wholePixels: Set<boolean>;
}

/** The comma-separated parts inside the parenthesis at `open`, and the index of its end. */
function splitArguments(tokens: string[], open: number): { parts: string[][]; end: number } {
  const parts: string[][] = [[]];
  let end = open + 1;
  for (let depth = 0; end < tokens.length && (depth > 0 || tokens[end] !== ")"); end++) {
    const token = tokens[end]!;
    depth += Number(token === "(") - Number(token === ")");
    if (token === "," && depth === 0) parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return { parts, end };
}

function stripParentheses(tokens: string[]): string[] {
  return tokens.filter((token) => token !== "(" && token !== ")");
}

export class ImageAccessAnalyzer {
  readonly #routines = new Map<string, Routine[]>();

  constructor(source: string, options: string) {
    const defines = [...options.matchAll(/-D\s*(\w+)=(\S+)/g)]
      .map(([, name, value]) => `\n#define ${name} ${value}`).join("");
    const code = (source + defines).replace(/\\\r?\n/g, "").replace(COMMENT, "$1 ")
      .replace(/^[ \t]*#.*/gm, (line) => {
        const [, name, list = "", body = ""] = /define\s+(\w+)(?:\((.*?)\))?(.*)/.exec(line) ?? [];
        const parameters: string[] = list.match(/\w+/g) ?? [];
        if (name) this.#add(name, { parameters, body: body.match(TOKEN) ?? [], isMacro: true });
        return "";
      });
    this.#readFunctions(code.match(TOKEN) ?? []);
  }

  /** Of one parameter of a function. It is empty where the source does not show. */
  analyze(name: string, index: number): ImageAccess {
    const use: ImageAccess = { pixels: new Set(), wholePixels: new Set() };
    this.#follow(name, index, use, new Set());
    return use;
  }

  #add(name: string, routine: Routine): void {
    this.#routines.set(name, [...this.#routines.get(name) ?? [], routine]);
  }

  #readFunctions(tokens: string[]): void {
    let head: { name: string; parts: string[][]; start: number } | undefined;
    for (let index = 0, depth = 0; index < tokens.length; index++) {
      const token = tokens[index];
      if (token === "(" && depth === 0) {
        const { parts, end } = splitArguments(tokens, index);
        if (tokens[index - 1] !== "__attribute__") {
          head = { name: tokens[index - 1]!, parts, start: index };
        }
        index = end;
      } else if (token === "{") depth++;
      else if (token === "}" && --depth === 0 && head) {
        const parameters = head.parts.map((part) => part.at(-1) ?? "");
        this.#add(head.name, { parameters, body: tokens.slice(head.start, index), isMacro: false });
        head = undefined;
      } else if (token === ";" && depth === 0) head = undefined;
    }
  }

  /** Returns the name and the names that it expands to. */
  #resolveAliases(name: string): Set<string> {
    const names = new Set([name]);
    for (const known of names) {
      for (const { isMacro, body } of this.#routines.get(known) ?? []) {
        if (isMacro && body.length === 1) names.add(body[0]!);
      }
    }
    return names;
  }

  #follow(name: string, index: number, use: ImageAccess, seen: Set<string>): void {
    if (seen.has(`${name} ${index}`)) return;
    seen.add(`${name} ${index}`);
    for (const { parameters, body } of this.#routines.get(name) ?? []) {
      if (parameters[index]) this.#scan(body, parameters[index], use, seen);
    }
  }

  #scan(body: string[], variable: string, use: ImageAccess, seen: Set<string>): void {
    for (const [position, token] of body.entries()) {
      // A macro may name the caller's variable.
      for (const { isMacro, parameters, body } of this.#routines.get(token) ?? []) {
        const key = `${token}:${variable}`;
        if (!isMacro || parameters.includes(variable) || seen.has(key)) continue;
        seen.add(key);
        this.#scan(body, variable, use, seen);
      }
      if (body[position + 1] !== "(" || !/^\w/.test(token)) continue;
      const { parts } = splitArguments(body, position + 1);
      const index = parts.findIndex((part) => stripParentheses(part).join() === variable);
      if (index < 0) continue;
      for (const callee of this.#resolveAliases(token)) {
        const suffix = ACCESS.exec(callee)?.[2];
        if (!suffix) this.#follow(callee, index, use, seen);
        else use.pixels.add(suffix);
        if (suffix && index === 1) use.wholePixels.add(isInteger(parts[2] ?? [], body));
      }
    }
  }
}

/** Vectors are never converted implicitly, so an expression's first word gives its type. */
function isInteger(coordinates: string[], body: string[]): boolean {
  const [first] = stripParentheses(coordinates);
  const isDeclaredAs = (type: string): boolean =>
    body.some((token, index) => token === type && body[index + 1] === first);
  return first === "int2" || first === "convert_int2" ||
    (isDeclaredAs("int2") && !isDeclaredAs("float2"));
}
