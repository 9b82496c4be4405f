// Dimensional analysis of raw SQL. It finds where a column with a special encoding, such as
// a scaled integer, is assigned, compared or added to a value that lacks that encoding.
import { ScaledDecimal } from "../codecs/_value_codecs.ts";
import type { BoundParameter } from "./_driver.ts";
import { DatabaseError } from "../errors.ts";
import { parseIdentifier, type Token } from "./_tokenizer.ts";

/** `any` agrees with both other units, as zero and null do. */
export type Unit = "encoded" | "plain" | "any";

/** The units of a statement's operands. */
export interface UnitSource {
  /** The unit of a column of `table`, or of any source table if `table` is not known. */
  getColumnUnit(name: string, table: string | undefined): Unit;
  /** The column names of a table, in order. */
  listColumns(table: string): string[];
  /** The unit of the parameter at a zero-based index. */
  getParameterUnit(index: number): Unit;
  /** The unit of literals, and of the results of other functions. */
  defaultUnit: Unit;
}

/** A token, or the contents of brackets or of `case … end`. */
type Node = Token | Node[];

/** An expression, with the keyword or comma before it. */
interface Segment {
  keyword: string;
  nodes: Node[];
}

const KEYWORDS = new Set(
  (", ; select from where set and or when then else on values as order group by having limit offset " +
    "returning join distinct union except intersect all asc desc using do into update case").split(
      " ",
    ),
);
const ADDITIVE = new Set("+ - = < > ! is in between and not".split(" "));
const COMPARISON = new Set("= < > is in between".split(" "));
/** Functions whose result has the unit of all arguments. */
const SELECTING_FUNCTIONS = new Set("coalesce ifnull nullif min max".split(" "));
/** Functions whose result has the unit of the first argument. */
const LINEAR_FUNCTIONS = new Set(
  "abs sum total avg round cast ceil ceiling floor trunc".split(" "),
);

class UnitMismatch extends Error {}

function getWord(node: Node | undefined): string {
  return node === undefined || Array.isArray(node) ? "" : node.text.toLowerCase();
}

function buildTree(tokens: Token[]): Node[] {
  const stack: Node[][] = [[]];
  for (const token of tokens) {
    const word = getWord(token);
    const current = stack.at(-1)!;
    if (word === "(" || word === "case") {
      const group = word === "case" ? [token] : [];
      current.push(group);
      stack.push(group);
    } else if (stack.length > 1 && word === (getWord(current[0]) === "case" ? "end" : ")")) {
      stack.pop();
    } else current.push(token);
  }
  return stack[0]!;
}

function splitSegments(nodes: Node[]): Segment[] {
  const segments: Segment[] = [{ keyword: "", nodes: [] }];
  let isInBetween = false;
  for (const node of nodes) {
    const word = getWord(node);
    if (KEYWORDS.has(word) && !(word === "and" && isInBetween)) {
      segments.push({ keyword: word, nodes: [] });
    } else segments.at(-1)!.nodes.push(node);
    if (word === "between" || word === "and") isInBetween = word === "between";
  }
  return segments.filter((segment) => segment.nodes.length > 0);
}

function splitByOperator(nodes: Node[], isOperator: (word: string) => boolean): Segment[] {
  const parts: Segment[] = [{ keyword: "", nodes: [] }];
  for (const node of nodes) {
    if (isOperator(getWord(node))) parts.push({ keyword: getWord(node), nodes: [] });
    else parts.at(-1)!.nodes.push(node);
  }
  return parts.filter((part) => part.nodes.length > 0);
}

function unify(units: Unit[]): Unit {
  const known = new Set(units.filter((unit) => unit !== "any"));
  if (known.size > 1) throw new UnitMismatch();
  return [...known][0] ?? "any";
}

class UnitChecker {
  readonly #source: UnitSource;
  readonly #parameterIndexes: Map<Node, number>;
  readonly #target: string | undefined;

  constructor(tokens: Token[], target: string | undefined, source: UnitSource) {
    this.#source = source;
    this.#target = target;
    this.#parameterIndexes = new Map(
      tokens.filter(({ text }) => text === "?").map((token, index) => [token, index]),
    );
  }

  checkStatement(nodes: Node[]): void {
    const segments = splitSegments(nodes);
    const into = segments.findIndex(({ keyword }) => keyword === "into");
    if (into >= 0) this.#checkInsert(segments.slice(into));
    let clause = "";
    for (const { keyword, nodes } of segments) {
      if (keyword !== ",") clause = keyword;
      // Each value of an inserted row has been compared with its own column.
      if (clause === "values") continue;
      if (clause !== "set" || getWord(nodes[1]) !== "=") this.#evaluate(nodes);
      else if (Array.isArray(nodes[0])) {
        this.#checkRow(this.#getTargetUnits(nodes[0]), nodes.slice(2));
      } else unify([this.#getTargetUnits([nodes[0]!])[0]!, this.#evaluate(nodes.slice(2))]);
    }
  }

  #getTargetUnits(columnList: Node[] | undefined): Unit[] {
    const names = columnList?.filter((node) => getWord(node) !== ",")
      .map((node) => parseIdentifier(node as Token)) ?? this.#source.listColumns(this.#target!);
    return names.map((name) => this.#source.getColumnUnit(name, this.#target));
  }

  #checkInsert([into, ...segments]: Segment[]): void {
    const columnUnits = this.#getTargetUnits(into!.nodes.find(Array.isArray));
    for (const [index, { keyword }] of segments.entries()) {
      if (!["values", "select", "distinct"].includes(keyword)) continue;
      const end = segments.findIndex((next, i) =>
        i > index && next.keyword !== "," && next.keyword !== "as"
      );
      const items = segments.slice(index, end < 0 ? undefined : end).filter((item) =>
        item.keyword !== "as"
      );
      if (keyword === "values") {
        for (const item of items) this.#checkRow(columnUnits, item.nodes, true);
        continue;
      }
      const from = segments[end]?.nodes.findLast((_node, i, all) =>
        i === 0 || getWord(all[i - 1]) === "."
      );
      const units = items.flatMap(({ nodes }) => {
        if (getWord(nodes.at(-1)) !== "*") return [this.#evaluate(nodes)];
        // The columns of a subquery's `*` are unknown.
        if (!from || Array.isArray(from)) throw new UnitMismatch();
        const table = parseIdentifier(from);
        return this.#source.listColumns(table).map((name) =>
          this.#source.getColumnUnit(name, table)
        );
      });
      units.forEach((unit, i) => unify([unit, columnUnits[i] ?? "any"]));
    }
  }

  #checkRow(columnUnits: Unit[], [row]: Node[], isInsert = false): void {
    if (!Array.isArray(row)) return;
    splitSegments(row).slice(0, columnUnits.length)
      .forEach(({ nodes }, i) => {
        // A dump lists stored values as integer literals.
        if (isInsert && /^-?\d+$/.test(nodes.map((node) => getWord(node) || "(").join(""))) return;
        unify([columnUnits[i]!, this.#evaluate(nodes)]);
      });
  }

  #evaluate(nodes: Node[]): Unit {
    const terms = splitByOperator(nodes, (word) => ADDITIVE.has(word));
    const unit = unify(terms.map((term) => this.#evaluateProduct(term.nodes)));
    return nodes.some((node) => COMPARISON.has(getWord(node))) ? this.#source.defaultUnit : unit;
  }

  #evaluateProduct(nodes: Node[]): Unit {
    const factors = splitByOperator(nodes, (word) => "*/%|".includes(word || " "));
    const units = factors.map((factor) => this.#evaluateFactor(factor.nodes));
    if (factors.length < 2) return units[0] ?? "any";
    if (factors.some(({ keyword }) => keyword === "|")) return this.#source.defaultUnit;
    const power = units.reduce(
      (sum, unit, i) => sum + (unit !== "encoded" ? 0 : factors[i]!.keyword === "/" ? -1 : 1),
      0,
    );
    // A power of ten is an explicit conversion, unless integer division would truncate.
    const isConverted = factors.some(({ keyword, nodes: [node] }) =>
      (keyword === "/" ? /^(?:10+\.0*|1e\d+)$/ : /^(?:10+(?:\.0*)?|1e\d+)$/).test(getWord(node))
    );
    if (isConverted) return "any";
    if (power !== 0 && power !== 1) throw new UnitMismatch();
    return power === 1 ? "encoded" : this.#source.defaultUnit;
  }

  #evaluateFactor(nodes: Node[]): Unit {
    const { defaultUnit } = this.#source;
    const groupUnits = nodes.filter(Array.isArray).map((group) => this.#evaluateGroup(group));
    const [first, second, third] = nodes;
    if (Array.isArray(first)) return unify(groupUnits[0]!);
    const word = getWord(first);
    if (Array.isArray(second)) {
      if (SELECTING_FUNCTIONS.has(word)) return unify(groupUnits[0]!);
      if (word === "iif" || word === "if") return unify(groupUnits[0]!.slice(1));
      return LINEAR_FUNCTIONS.has(word) ? groupUnits[0]![0] ?? "any" : defaultUnit;
    }
    if (word === "?") return this.#source.getParameterUnit(this.#parameterIndexes.get(first!)!);
    if (word === "null" || /^'?0*\.?0+'?$/.test(word)) return "any";
    if (/^[\d.']/.test(word)) return defaultUnit;
    if (getWord(second) !== "." || !third || Array.isArray(third)) {
      return this.#source.getColumnUnit(parseIdentifier(first!), undefined);
    }
    const table = word === "excluded" ? this.#target : parseIdentifier(first!);
    return this.#source.getColumnUnit(parseIdentifier(third), table);
  }

  /** Checks a group's contents, and returns the units of the values that it can yield. */
  #evaluateGroup(group: Node[]): Unit[] {
    const segments = splitSegments(group);
    const units = segments.map(({ nodes }) => this.#evaluate(nodes));
    const kind = getWord(group[0]);
    if (kind === "select") return units.slice(0, 1);
    const results = kind === "case" ? ["then", "else"] : ["", ",", "distinct"];
    return units.filter((_, i) => results.includes(segments[i]!.keyword));
  }
}

/** Returns true if a statement that writes to the table `target`, if any, mixes the two units. */
export function hasUnitMismatch(
  tokens: Token[],
  target: string | undefined,
  source: UnitSource,
): boolean {
  try {
    new UnitChecker(tokens, target, source).checkStatement(buildTree(tokens));
    return false;
  } catch (error) {
    if (error instanceof UnitMismatch) return true;
    throw error;
  }
}

export const SCALED_PROBLEM =
  "it mixes true values with the decimals that are stored as scaled integers in";

export function getScaledParameterUnit(value: BoundParameter): Unit {
  if (value instanceof ScaledDecimal) return "encoded";
  const isZero = typeof value !== "boolean" && value !== "" && Number(value) === 0;
  return value === null || isZero ? "any" : "plain";
}

/** `problem` is a phrase that the columns' labels complete. */
export function createMismatchError(problem: string, labels: string[]): DatabaseError {
  return new DatabaseError(
    `Cannot run the statement: ${problem} ${labels.join(", ")}; ` +
      "write each value as sql.value(table, key, value), or convert the column",
    { code: "ERR_ENCODING_MISMATCH" },
  );
}
