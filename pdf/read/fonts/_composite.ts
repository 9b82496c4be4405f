// Type 0 fonts: codes of one to four bytes, which a CMap turns into CIDs.
import { toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { decodeStream } from "../../syntax/filters/_decode.ts";
import type { Dict, Resolver, Value } from "../../syntax/objects/_objects.ts";
import { CMap } from "./_cmap.ts";
import { getCollection } from "./_collections.ts";
import {
  type Font,
  Glyph,
  readFontProgram,
  readToUnicode,
  readVerticalMetrics,
  UNKNOWN,
} from "./_font.ts";
import { getPredefinedCMap, type PredefinedCMap } from "./_predefined.ts";
import { readGlyphTexts } from "./_programs.ts";

/** Looks a CID up in `W`, or in `W2`, which has three numbers to a glyph. */
function createAdvanceLookup(
  file: Resolver,
  list: Value[],
  stride: number,
): (cid: number) => number | undefined {
  const runs: { first: number; last: number; value: Value }[] = [];
  for (let i = 0; i + 1 < list.length;) {
    const first = file.number(list[i]) ?? 0;
    const next = file.resolve(list[i + 1]);
    if (Array.isArray(next)) {
      runs.push({ first, last: first + next.length / stride - 1, value: next });
    } else runs.push({ first, last: file.number(next) ?? 0, value: list[i + 2] ?? null });
    i += Array.isArray(next) ? 2 : 2 + stride;
  }
  return (cid) => {
    const run = runs.findLast(({ first, last }) => cid >= first && cid <= last);
    return file.number(
      Array.isArray(run?.value) ? run.value[(cid - run.first) * stride] : run?.value,
    );
  };
}

export class CompositeFont implements Font {
  readonly vertical: boolean;
  readonly em = 1;
  readonly ascent: number;
  readonly descent: number;
  readonly #file: Resolver;
  readonly #descendant: Dict;
  readonly #embeddedCMap: CMap | undefined;
  readonly #base: PredefinedCMap;
  readonly #ordering: string;
  readonly #declared: (code: number) => string | undefined;
  readonly #codesAreText: boolean;
  readonly #advances: (cid: number) => number | undefined;
  readonly #defaultAdvance: number;
  readonly #glyphs = new Map<number, Glyph>();
  #embedded: ((cid: number) => string | undefined) | undefined;

  constructor(file: Resolver, dict: Dict) {
    this.#file = file;
    this.#descendant = file.dict(file.toArray(dict.get("DescendantFonts"))[0]) ?? new Map();
    const descendant = this.#descendant;
    const stream = file.stream(dict.get("Encoding"));
    this.#embeddedCMap = stream && new CMap(file, stream);
    const name = this.#embeddedCMap?.base ?? file.name(dict.get("Encoding")) ?? "Identity-H";
    this.#base = getPredefinedCMap(name);
    this.vertical = this.#embeddedCMap?.vertical ?? name.endsWith("V");
    const ordering = file.bytes(file.getPath(descendant, "CIDSystemInfo", "Ordering"));
    this.#ordering = toLatin1(ordering ?? new Uint8Array()).replaceAll("\0", "");
    this.#declared = readToUnicode(file, dict);
    this.#codesAreText = file.name(dict.get("ToUnicode"))?.startsWith("Identity") ?? false;
    this.#advances = createAdvanceLookup(
      file,
      file.array(descendant.get(this.vertical ? "W2" : "W")),
      this.vertical ? 3 : 1,
    );
    this.#defaultAdvance = this.vertical
      ? file.numbers(descendant.get("DW2"), 2)?.[1] ?? -1000
      : file.number(descendant.get("DW")) ?? 1000;
    const heights = readVerticalMetrics(file, file.dict(descendant.get("FontDescriptor")));
    this.ascent = this.vertical ? 0.5 : heights.ascent;
    this.descent = this.vertical ? 0.5 : heights.descent;
  }

  getCodeLength(bytes: Uint8Array, offset: number): number {
    return this.#embeddedCMap?.hasSpaces
      ? this.#embeddedCMap.getCodeLength(bytes, offset)
      : this.#base.getCodeLength(bytes, offset);
  }

  glyph(code: number, length: number): Glyph {
    let glyph = this.#glyphs.get(code);
    if (glyph) return glyph;
    const local = this.#embeddedCMap?.cid(code);
    const encoded = local === undefined ? this.#base.text?.(code, length) : undefined;
    const cid = encoded === undefined
      ? local ?? code
      : getCollection(this.#ordering)?.findCid(encoded, this.#base.halfWidth ?? false) ?? -1;
    const text = this.#declared(code) ?? encoded ?? getCollection(this.#ordering)?.texts[cid] ??
      (this.#codesAreText
        ? String.fromCharCode(code)
        : (this.#embedded ??= this.#embeddedTexts())(cid));
    const advance = (this.#advances(cid) ?? this.#defaultAdvance) / 1000;
    glyph = new Glyph(text ?? UNKNOWN, advance, code === 32 && length === 1);
    this.#glyphs.set(code, glyph);
    return glyph;
  }

  #embeddedTexts(): (cid: number) => string | undefined {
    const file = this.#file;
    const descriptor = file.dict(this.#descendant.get("FontDescriptor"));
    const program = readFontProgram(file, descriptor, "FontFile2") ??
      readFontProgram(file, descriptor, "FontFile3");
    const texts = program && readGlyphTexts(program);
    const stream = file.stream(this.#descendant.get("CIDToGIDMap"));
    const glyphs = stream && decodeStream(file, stream);
    return (cid) => texts?.get(glyphs ? glyphs[2 * cid]! << 8 | glyphs[2 * cid + 1]! : cid);
  }
}
