// OpenType's lookups as fontkit parses them, and which letters of an alphabet they can act on.

type Coverage = object;
type ClassDef = object;
interface Lazy<T> {
  get(index: number): T;
}
type Adjustment = Record<string, number | undefined>;
interface PairRecord {
  secondGlyph?: number;
  value1: Adjustment;
  value2: Adjustment;
}
interface Rule {
  backtrack?: number[];
  input?: number[];
  classes?: number[];
  lookahead?: number[];
}

/** The fields of every kind of subtable. Each kind has a few of them. */
export interface Subtable {
  version: number;
  lookupType: number;
  extension: Subtable;
  coverage?: Coverage;
  markCoverage?: Coverage;
  mark1Coverage?: Coverage;
  ligatureSets: Lazy<{ components: number[] }[]>;
  pairSets: Lazy<PairRecord[]>;
  classRecords: Lazy<Lazy<PairRecord>>;
  classDef1: ClassDef;
  classDef2: ClassDef;
  classDef?: ClassDef;
  inputClassDef?: ClassDef;
  backtrackClassDef: ClassDef | null;
  lookaheadClassDef: ClassDef | null;
  ruleSets?: (Rule[] | null)[];
  chainRuleSets?: (Rule[] | null)[];
  classSet?: (Rule[] | null)[];
  chainClassSet?: (Rule[] | null)[];
  coverages?: Coverage[];
  inputCoverage?: Coverage[];
  backtrackCoverage?: Coverage[];
  lookaheadCoverage?: Coverage[];
}

export interface Processor {
  readonly features: Record<string, unknown>;
  lookupsForFeatures(tags: readonly string[]): {
    lookup: {
      lookupType: number;
      flags: { flags: { ignoreBaseGlyphs: boolean } };
      subTables: Subtable[];
    };
  }[];
  coverageIndex(coverage: Coverage, glyph: number): number;
  getClassID(glyph: number, classes: ClassDef): number;
}

/** Whether a contextual subtable could match at `glyph`, in a word made of `alphabet`. */
export function createContextMatcher(
  processor: Processor,
  table: Subtable,
  alphabet: readonly number[],
): (glyph: number) => boolean {
  const covers = (coverage: Coverage, glyph: number): boolean =>
    processor.coverageIndex(coverage, glyph) >= 0;
  if (table.version === 3) {
    const input = table.inputCoverage ?? table.coverages!;
    const possible = [...input, ...table.backtrackCoverage ?? [], ...table.lookaheadCoverage ?? []]
      .every((coverage) => alphabet.some((glyph) => covers(coverage, glyph)));
    return (glyph) => possible && covers(input[0]!, glyph);
  }
  // Rules name glyphs in the first format, and classes of glyphs in the second.
  const inputClasses = table.inputClassDef ?? table.classDef;
  const [before, within, after] = [table.backtrackClassDef, inputClasses, table.lookaheadClassDef]
    .map((classes) => {
      if (table.version === 1) return new Set(alphabet);
      return new Set(alphabet.map((glyph) => classes ? processor.getClassID(glyph, classes) : 0));
    });
  const sets = table.ruleSets ?? table.chainRuleSets ?? table.classSet ?? table.chainClassSet!;
  return (glyph) => {
    const index = processor.coverageIndex(table.coverage!, glyph);
    if (index < 0) return false;
    const rules = sets[inputClasses ? processor.getClassID(glyph, inputClasses) : index] ?? [];
    return rules.some(({ backtrack = [], input, classes, lookahead = [] }) =>
      backtrack.every((id) => before!.has(id)) &&
      (input ?? classes!).every((id) => within!.has(id)) &&
      lookahead.every((id) => after!.has(id))
    );
  };
}

/** What a lookup adds to the advance of `left`, or NaN if it does more than that to the pair. */
export function getPairKerning(
  processor: Processor,
  tables: readonly Subtable[],
  left: number,
  right: number,
): number {
  for (const table of tables) {
    const index = processor.coverageIndex(table.coverage!, left);
    if (index < 0) continue;
    const record = table.version === 1
      ? table.pairSets.get(index).find(({ secondGlyph }) => secondGlyph === right)
      : table.classRecords.get(processor.getClassID(left, table.classDef1))
        .get(processor.getClassID(right, table.classDef2));
    if (record === undefined) continue;
    const { value1: first, value2: second } = record;
    const moves = first.xPlacement || first.yPlacement || second.xPlacement || second.yPlacement;
    return moves || second.xAdvance ? NaN : first.xAdvance ?? 0;
  }
  return 0;
}
