// What a WGSL module declares, and which of it each function uses: WebGPU itself reports neither. The
// compiler has accepted the source, so nothing here checks it. Expressions are kept as text.

export interface TypeName {
  name: string;
  /** Between the angle brackets, but for an array's count. */
  args: TypeName[];
  count?: string;
}

/** The arguments of each attribute. */
export type Attributes = Map<string, string[]>;

export interface Member {
  name: string;
  attributes: Attributes;
  type: TypeName;
}

export interface Variable extends Member {
  /** Absent for textures and samplers. */
  space?: string;
  access?: string;
}

export interface Constant {
  attributes: Attributes;
  overridable: boolean;
  type?: string;
  value: string;
}

export interface Routine {
  attributes: Attributes;
  /** The names in it that it does not declare itself. */
  free: Set<string>;
  /** Offsets are in `Declarations.source`. */
  parameters: (Member & { nameOffset: number })[];
  /** The offset after the body's opening brace. */
  bodyOffset: number;
}

const TOKEN = /[\p{XID_Start}_]\p{XID_Continue}*|\d[\w.]*|\S/gu;
const DECLARING = ["let", "var", "const"];

function stripComments(source: string): string {
  const outside = /\/\*|\/\/[^\n\v\f\r\u0085\u2028\u2029]*|[\u0085\u200e\u200f]/g;
  const inside = /\/\*|\*\//g;
  let code = "";
  for (let offset = 0, depth = 0;;) {
    const marks = depth > 0 ? inside : outside;
    marks.lastIndex = offset;
    const mark = marks.exec(source);
    if (depth === 0) code += `${source.slice(offset, mark?.index)} `;
    if (!mark) return code;
    depth += Number(mark[0] === "/*") - Number(mark[0] === "*/");
    offset = marks.lastIndex;
  }
}

export class Declarations {
  readonly variables: Variable[] = [];
  readonly structs = new Map<string, Member[]>();
  readonly aliases = new Map<string, TypeName>();
  readonly constants = new Map<string, Constant>();
  readonly routines = new Map<string, Routine>();
  /** The source without its comments. */
  readonly source: string;
  readonly #tokens: RegExpExecArray[];
  #next = 0;

  constructor(source: string) {
    this.source = stripComments(source);
    this.#tokens = [...this.source.matchAll(TOKEN)];
    while (this.#next < this.#tokens.length) this.#declaration();
  }

  /** The variables that a function uses, itself or through others. */
  usedBy(name: string): Variable[] {
    const names = new Set([name]);
    for (const known of names) this.routines.get(known)?.free.forEach((used) => names.add(used));
    return this.variables.filter((variable) => names.has(variable.name));
  }

  #peek(ahead = 0): string | undefined {
    return this.#tokens[this.#next + ahead]?.[0];
  }

  #take(): string {
    const token = this.#tokens[this.#next++];
    if (!token) throw new Error("its declarations cannot be read");
    return token[0];
  }

  #accept(symbol: string): boolean {
    return this.#peek() === symbol && ++this.#next > 0;
  }

  /** The text up to one of `ends` outside any brackets. */
  #expression(...ends: string[]): string {
    const start = this.#tokens[this.#next]?.index;
    for (let depth = 0, templates = 0; depth + templates > 0 || !ends.includes(this.#peek()!);) {
      const token = this.#take();
      depth += Number("([".includes(token)) - Number(")]".includes(token));
      if (/^(?:array|bitcast|vec\d|mat\dx\d)$/.test(token) && this.#accept("<")) templates++;
      else if (token === ">" && templates > 0) templates--;
    }
    return this.source.slice(start, this.#tokens[this.#next]!.index).trim();
  }

  #attributes(): Attributes {
    const attributes: Attributes = new Map();
    while (this.#accept("@")) {
      const args: string[] = [];
      attributes.set(this.#take(), args);
      if (!this.#accept("(")) continue;
      while (!this.#accept(")")) {
        args.push(this.#expression(",", ")"));
        this.#accept(",");
      }
    }
    return attributes;
  }

  #type(): TypeName {
    const type: TypeName = { name: this.#take(), args: [] };
    if (!this.#accept("<")) return type;
    while (!this.#accept(">")) {
      if (type.name.endsWith("array") && type.args.length > 0) {
        type.count = this.#expression(",", ">");
      } else type.args.push(this.#type());
      this.#accept(",");
    }
    return type;
  }

  /** Names with their types, up to `end`: a struct's members, or a function's parameters. */
  #members(end: string): Routine["parameters"] {
    const members = [];
    this.#take();
    while (!this.#accept(end)) {
      const attributes = this.#attributes();
      const nameOffset = this.#tokens[this.#next]!.index;
      const name = this.#take();
      this.#take();
      members.push({ attributes, name, nameOffset, type: this.#type() });
      this.#accept(",");
    }
    return members;
  }

  #declaration(): void {
    const attributes = this.#attributes();
    // An address space follows `var` as a type's arguments do.
    const { name: word, args } = this.#peek() === "var"
      ? this.#type()
      : { name: this.#take(), args: [] };
    if (word === "struct") return void this.structs.set(this.#take(), this.#members("}"));
    if (word === "fn") {
      const name = this.#take();
      const parameters = this.#members(")");
      while (this.#peek() !== "{") this.#take();
      const bodyOffset = this.#tokens[this.#next]!.index + 1;
      const free = this.#freeNames(parameters);
      return void this.routines.set(name, { attributes, parameters, bodyOffset, free });
    }
    if (word === ";") return;
    if (["var", "alias", "const", "override"].includes(word)) {
      const name = this.#take();
      const type = this.#accept(word === "alias" ? "=" : ":") ? this.#type() : undefined;
      if (word === "alias") this.aliases.set(name, type!);
      else if (word !== "var") {
        const value = this.#accept("=") ? this.#expression(";") : "";
        const overridable = word === "override";
        this.constants.set(name, { attributes, overridable, type: type?.name, value });
      } else if (type) {
        this.variables.push({
          attributes,
          name,
          type,
          space: args[0]?.name,
          access: args[1]?.name,
        });
      }
    }
    while (this.#take() !== ";");
  }

  #freeNames(parameters: Member[]): Set<string> {
    const free = new Set<string>();
    // The names of a `for` statement's header end with its body.
    const scopes = [{ names: parameters.map(({ name }) => name), isHeader: true }];
    let declared: string | undefined;
    while (scopes.length > 0) {
      this.#attributes();
      const isMember = this.#peek(-1) === ".";
      const token = this.#peek() === "var" ? this.#type().name : this.#take();
      if (token === "{" || token === "for") scopes.push({ names: [], isHeader: token === "for" });
      else if (token === "}") {
        scopes.pop();
        if (scopes.at(-1)!.isHeader) scopes.pop();
      } else if (DECLARING.includes(token)) declared = this.#take();
      else if (token === ";" && declared) {
        // Only now, since `let x = x;` uses the outer one.
        scopes.at(-1)!.names.push(declared);
        declared = undefined;
      } else if (!isMember && !scopes.some(({ names }) => names.includes(token))) free.add(token);
    }
    return free;
  }
}
