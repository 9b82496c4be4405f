import type { Shaping } from "../_face.ts";
import type { Bounds, Outline, Segment } from "../_outline.ts";
import { encodeTag, type Tables } from "../file/_sfnt.ts";
import type { PositionedGlyph } from "../shaping/_glyph_text.ts";
import { type HarfBuzz, HeapAllocation } from "./_instance.ts";

// HarfBuzz constants.
const LEFT_TO_RIGHT = 4;
const RIGHT_TO_LEFT = 5;
const REMOVE_DEFAULT_IGNORABLES = 8;
const MONOTONE_CHARACTERS = 1;
const RECORD_SIZE = 20;
const FEATURE_SIZE = 16;
const OPTIONAL_LIGATURES = ["liga", "clig"].map(encodeTag);

/** The tables that shaping needs. */
const LAYOUT_TABLES = ["cmap", "head", "hhea", "hmtx", "maxp", "OS/2", "GDEF", "GSUB", "GPOS"];
const DRAWING_TABLES = "glyf,loca,CFF ,CFF2,COLR,CPAL,fvar,avar,gvar,HVAR,MVAR,VARC".split(",");

/** A font file, as HarfBuzz gets it. */
export class HarfBuzzFile {
  readonly allocation: HeapAllocation = new HeapAllocation();
  readonly tables: Tables;

  constructor(readonly harfBuzz: HarfBuzz, tables: Tables, draws: boolean) {
    const requested = draws ? [...LAYOUT_TABLES, ...DRAWING_TABLES] : LAYOUT_TABLES;
    this.tables = new Map([...tables].filter(([tag]) => requested.includes(tag)));
  }
}

interface Workspace {
  readonly buffer: number;
  readonly drawFuncs: number;
}

const workspaces = new WeakMap<HarfBuzz, Workspace>();
let drawing: Outline = [];

function getWorkspace(harfBuzz: HarfBuzz): Workspace {
  let workspace = workspaces.get(harfBuzz);
  if (workspace) return workspace;
  const { api } = harfBuzz;
  workspace = { buffer: api.hb_buffer_create(), drawFuncs: api.hb_draw_funcs_create() };
  api.hb_buffer_set_flags(workspace.buffer, REMOVE_DEFAULT_IGNORABLES);
  api.hb_buffer_set_cluster_level(workspace.buffer, MONOTONE_CHARACTERS);
  for (const [step, count] of Object.entries({ move: 2, line: 2, quadratic: 4, cubic: 6 })) {
    const pointer = harfBuzz.callback(`viii${"f".repeat(count)}i`, (...args) => {
      const segment: Segment = args.slice(3, -1);
      if (step === "move") drawing.push([segment]);
      else drawing.at(-1)!.push(segment);
    });
    api[`hb_draw_funcs_set_${step}_to_func`]!(workspace.drawFuncs, pointer, 0, 0);
  }
  workspaces.set(harfBuzz, workspace);
  return workspace;
}

/** One variation of a font file. All lengths are in the font's units. */
export class HarfBuzzFont {
  readonly harfBuzz: HarfBuzz;
  readonly #file: HarfBuzzFile;
  readonly #axes: [string, number][];
  readonly #key: string;
  readonly #widths = new Map<number, number>();

  constructor(file: HarfBuzzFile, coordinates: Readonly<Record<string, number>>) {
    this.harfBuzz = file.harfBuzz;
    this.#file = file;
    this.#axes = Object.entries(coordinates);
    this.#key = this.#axes.join();
  }

  /** Its `hb_font_t`, valid until another font is used. */
  get pointer(): number {
    const { harfBuzz, allocation, tables } = this.#file;
    harfBuzz.loadTables(allocation, tables);
    let font = allocation.fonts.get(this.#key);
    if (font === undefined) {
      font = harfBuzz.api.hb_font_create(allocation.face);
      allocation.fonts.set(this.#key, font);
      const offset = harfBuzz.scratch(this.#axes.length * 8);
      for (const [i, [tag, value]] of this.#axes.entries()) {
        harfBuzz.view.setUint32(offset + i * 8, encodeTag(tag), true);
        harfBuzz.view.setFloat32(offset + i * 8 + 4, value, true);
      }
      if (this.#axes.length > 0) {
        harfBuzz.api.hb_font_set_variations(font, offset, this.#axes.length);
      }
    }
    return font;
  }

  width(id: number): number {
    let width = this.#widths.get(id);
    if (width === undefined) {
      width = this.harfBuzz.api.hb_font_get_glyph_h_advance(this.pointer, id);
      this.#widths.set(id, width);
    }
    return width;
  }

  outline(id: number): Outline {
    drawing = [];
    const outline: Outline = drawing;
    this.harfBuzz.api.hb_font_draw_glyph(
      this.pointer,
      id,
      getWorkspace(this.harfBuzz).drawFuncs,
      0,
    );
    return outline;
  }

  /** Of the glyph's layers, if it has any, or else of its outline. */
  bounds(id: number): Bounds {
    const { harfBuzz, pointer } = this;
    const offset = harfBuzz.scratch(16);
    if (!harfBuzz.api.hb_font_get_glyph_extents(pointer, id, offset)) return [0, 0, 0, 0];
    const [left = 0, top = 0, width = 0, height = 0] = new Int32Array(
      harfBuzz.view.buffer,
      offset,
      4,
    );
    return [left, top + height, left + width, top];
  }

  /** The tags under which a font may keep its rules for a language, the best first. */
  languageTags(language: string): string[] {
    const { harfBuzz } = this;
    const handle = harfBuzz.language(language);
    const offset = harfBuzz.scratch(20);
    harfBuzz.view.setUint32(offset, 4, true);
    harfBuzz.api.hb_ot_tags_from_script_and_language(0, handle, 0, 0, offset, offset + 4);
    return Array.from({ length: harfBuzz.view.getUint32(offset, true) }, (_, i) => {
      const bytes = new Uint8Array(harfBuzz.view.buffer, offset + 4 + i * 4, 4);
      return String.fromCharCode(...bytes.toReversed());
    });
  }

  /** The glyphs of text in one script, from left to right. */
  positionGlyphs(
    text: string,
    { mode, language, before = "", after = "" }: Shaping,
  ): PositionedGlyph[] {
    const { harfBuzz, pointer } = this;
    const { api } = harfBuzz;
    const { buffer } = getWorkspace(harfBuzz);
    const handle = harfBuzz.language(language ?? "und");
    const full = before + text + after;
    const off = mode === "spaced" ? OPTIONAL_LIGATURES : [];
    const features = harfBuzz.scratch(off.length * FEATURE_SIZE + full.length * 2);
    const units = features + off.length * FEATURE_SIZE;
    let { view } = harfBuzz;
    off.forEach((tag, i) => new Int32Array(view.buffer, features).set([tag, 0, 0, -1], i * 4));
    for (let i = 0; i < full.length; i++) view.setUint16(units + i * 2, full.charCodeAt(i), true);
    api.hb_buffer_clear_contents(buffer);
    api.hb_buffer_add_utf16(buffer, units, full.length, before.length, text.length);
    api.hb_buffer_set_direction(buffer, mode === "rtl" ? RIGHT_TO_LEFT : LEFT_TO_RIGHT);
    api.hb_buffer_set_language(buffer, handle);
    api.hb_buffer_guess_segment_properties(buffer);
    api.hb_shape(pointer, buffer, features, off.length);

    const count = api.hb_buffer_get_length(buffer);
    const infos = api.hb_buffer_get_glyph_infos(buffer, 0);
    const positions = api.hb_buffer_get_glyph_positions(buffer, 0);
    view = harfBuzz.view;
    const positioned: PositionedGlyph[] = [];
    for (let offset = 0; offset < count * RECORD_SIZE; offset += RECORD_SIZE) {
      positioned.push({
        id: view.getUint32(infos + offset, true),
        characters: view.getUint32(infos + offset + 8, true) - before.length,
        width: 0,
        advance: view.getInt32(positions + offset, true),
        dx: view.getInt32(positions + offset + 8, true),
        dy: view.getInt32(positions + offset + 12, true),
      });
    }
    for (const glyph of positioned) glyph.width = this.width(glyph.id);
    countCharacters(mode === "rtl" ? positioned.toReversed() : positioned, text);
    return positioned;
  }
}

/**
 * Takes glyphs in reading order, with the offset of their cluster in `characters`. Each glyph of a
 * cluster that advances gets one character while they last, and the first gets the others.
 */
function countCharacters(glyphs: readonly PositionedGlyph[], text: string): void {
  for (let first = 0, next = 0; first < glyphs.length; first = next) {
    const start = glyphs[first]!.characters;
    while (glyphs[next]?.characters === start) next++;
    const end = glyphs[next]?.characters ?? text.length;
    let left = 0;
    for (let offset = first === 0 ? 0 : start; offset < end; left++) {
      offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
    }
    let lead: PositionedGlyph | undefined;
    for (let i = first; i < next; i++) {
      const glyph = glyphs[i]!;
      glyph.characters = glyph.advance > 0 && left > 0 ? 1 : 0;
      left -= glyph.characters;
      if (glyph.characters > 0) lead ??= glyph;
    }
    (lead ?? glyphs[first]!).characters += left;
  }
}
