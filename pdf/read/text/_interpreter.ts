// Interprets the operators of a content stream that position text, and on request its graphics.
import { IDENTITY, type Matrix, multiplyMatrices } from "../../_matrix.ts";
import { decodeStream } from "../../syntax/filters/_decode.ts";
import {
  createLimitError,
  type Dict,
  type Stream,
  type Value,
} from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { decodeTextString } from "../../syntax/objects/_text_strings.ts";
import { createOperatorMap, OperatorReader } from "../_content.ts";
import { Layers } from "../_layers.ts";
import { readMatrix } from "../_page_tree.ts";
import { CompositeFont } from "../fonts/_composite.ts";
import { type Font, Glyph } from "../fonts/_font.ts";
import { SimpleFont } from "../fonts/_simple.ts";
import { type PageGraphics, PATH_OPERATORS } from "./_page_graphics.ts";
import { GlyphStyle, type TextRunBuilder } from "./_text_runs.ts";

const TEXT_OPERATORS = [
  ...["TJ", "Tj", "Td", "Tm", "Tf", "BT", "q", "Q", "cm", "Tc", "Tw", "TD"] as const,
  ...["T*", "Tz", "TL", "Ts", "'", '"', "Do", "gs", "BDC", "BMC", "EMC"] as const,
];
const OPERATORS = createOperatorMap(...TEXT_OPERATORS);
const OPERATORS_WITH_GRAPHICS = createOperatorMap(...TEXT_OPERATORS, ...PATH_OPERATORS, "ID");
const HELVETICA: Dict = new Map([["BaseFont", "Helvetica"]]);
const SPACE = new Glyph(" ", 0, false);
/** The byte cost of invoking a form XObject, which bounds the number of invocations. */
const FORM_CALL_COST = 256;
const MAX_SAVED_STATES = 100_000;

/** What the pages of one file share. */
export class TextContext {
  readonly layers: Layers;
  /** Forms that were found to hold no text. */
  readonly textless: WeakSet<Stream> = new WeakSet();
  readonly #fonts = new WeakMap<Dict, Font>();

  constructor(readonly store: Store) {
    this.layers = new Layers(store, store.catalog);
  }

  font(value: Value | undefined): Font {
    const { store } = this;
    const dict = store.dict(value) ?? HELVETICA;
    let font = this.#fonts.get(dict);
    if (font) return font;
    font = dict.has("DescendantFonts")
      ? new CompositeFont(store, dict)
      : new SimpleFont(store, dict);
    this.#fonts.set(dict, font);
    return font;
  }
}

interface State {
  matrix: Matrix;
  font: Font | undefined;
  size: number;
  letterSpacing: number;
  wordSpacing: number;
  scale: number;
  leading: number;
  rise: number;
}

/** The `ActualText` of a marked-content sequence. */
interface Replacement {
  readonly text: string;
  readonly depth: number;
  first?: { glyphStyle: GlyphStyle; x: number; y: number };
  /** How far the glyphs reach before and after the first. */
  from: number;
  to: number;
}

export class Interpreter {
  #state: State = {
    matrix: IDENTITY,
    font: undefined,
    size: 0,
    letterSpacing: 0,
    wordSpacing: 0,
    scale: 1,
    leading: 0,
    rise: 0,
  };
  #line: Matrix = IDENTITY;
  /** How far the text has gone from the start of its line, in text space. */
  #x = 0;
  #y = 0;
  /** The depth of marked content, and that from which it is hidden. */
  #depth = 0;
  #hiddenFrom = Infinity;
  #replacement: Replacement | undefined;
  /** Counts all that may show text. */
  #shows = 0;
  #bytesRead = 0;
  readonly #calls = new Set<Stream>();

  /** The open marked-content sequences that have an MCID. */
  readonly #marks: { depth: number; range: [start: number, end: number] }[] = [];

  constructor(
    readonly context: TextContext,
    readonly textRuns: TextRunBuilder,
    readonly graphics?: PageGraphics,
  ) {}

  /** Starts from a fresh state, as a page and each annotation do. */
  start(matrix: Matrix): this {
    Object.assign(this.#state, { matrix, letterSpacing: 0, wordSpacing: 0, scale: 1, rise: 0 });
    return this;
  }

  run(content: Uint8Array, resources: Dict | undefined): void {
    const { store, store: { limits } } = this.context;
    this.#bytesRead += content.length + FORM_CALL_COST;
    if (
      this.#bytesRead >
      limits.maxInflatedBytes + FORM_CALL_COST
    ) {
      throw createLimitError(
        `a page holds over ${limits.maxInflatedBytes} bytes`,
        "maxInflatedBytes",
      );
    }
    const operators = this.graphics ? OPERATORS_WITH_GRAPHICS : OPERATORS;
    const ops = new OperatorReader(content, limits.maxDepth, operators);
    const named = (kind: string, name: Value | undefined): Value | undefined =>
      store.getPath(resources, kind, name as string);
    const matrix = (): Matrix => [
      ops.number(6),
      ops.number(5),
      ops.number(4),
      ops.number(3),
      ops.number(2),
      ops.number(1),
    ];
    const saved: State[] = [];
    const depth = this.#depth;
    for (let operator; (operator = ops.next());) {
      const state = this.#state;
      switch (operator) {
        case "TJ":
        case "Tj":
          this.#show(ops.operand(1));
          break;
        case "TD":
        case "Td":
          if (operator === "TD") state.leading = -ops.number(1);
          this.#move(ops.number(2), ops.number(1));
          break;
        case "Tm":
        case "BT":
          this.#line = operator === "Tm" ? matrix() : IDENTITY;
          this.#y = 0;
          this.#x = 0;
          break;
        case "Tf":
          state.font = this.context.font(named("Font", ops.operand(2)));
          state.size = ops.number(1);
          break;
        case "q":
          if (saved.length < MAX_SAVED_STATES) saved.push({ ...state });
          break;
        case "Q":
          this.#state = saved.pop() ?? state;
          break;
        case "cm":
          if (ops.count >= 6) state.matrix = multiplyMatrices(matrix(), state.matrix);
          break;
        case "Tc":
          state.letterSpacing = ops.number(1);
          break;
        case "Tw":
          state.wordSpacing = ops.number(1);
          break;
        case "Tz":
          state.scale = ops.number(1) / 100;
          break;
        case "TL":
          state.leading = ops.number(1);
          break;
        case "Ts":
          state.rise = ops.number(1);
          break;
        case "T*":
        case "'":
        case '"':
          if (operator === '"') {
            state.wordSpacing = ops.number(3);
            state.letterSpacing = ops.number(2);
          }
          this.#move(0, -state.leading);
          if (operator !== "T*") this.#show(ops.operand(1));
          break;
        case "gs": {
          const [font, size] = store.array(
            store.getPath(named("ExtGState", ops.operand(1)), "Font"),
          );
          if (font) {
            state.font = this.context.font(font);
            state.size = store.number(size) ?? 0;
          }
          break;
        }
        case "Do":
          this.form(named("XObject", ops.operand(1)), resources);
          break;
        case "BDC":
        case "BMC": {
          const last = operator === "BDC" ? ops.operand(1) : undefined;
          this.#begin(ops.operand(2), typeof last === "string" ? named("Properties", last) : last);
          break;
        }
        case "EMC":
          if (this.#depth > depth) this.#end();
          break;
        case "ID":
          this.#addImage(ops.getInlineImage(), resources);
          break;
        default:
          this.graphics?.applyOperator(operator, ops, state.matrix, this.#depth < this.#hiddenFrom);
      }
    }
    while (this.#depth > depth) this.#end();
  }

  form(value: Value | undefined, resources: Dict | undefined): void {
    const { store, layers, textless } = this.context;
    const form = store.stream(value);
    if (!form || (!this.graphics && textless.has(form))) return;
    if (store.name(form.dict.get("Subtype")) === "Image") return this.#addImage(form, resources);
    const { dict } = form;
    const before = this.#shows++;
    if (this.#calls.has(form) || !layers.isVisible(dict.get("OC"))) return;
    if (this.#calls.size >= store.limits.maxDepth) {
      throw createLimitError(
        `its form XObjects are nested over ${store.limits.maxDepth} deep`,
        "maxDepth",
      );
    }
    const outer = [this.#state, this.#line, this.#x, this.#y] as const;
    this.#state = {
      ...outer[0],
      matrix: multiplyMatrices(readMatrix(store, dict.get("Matrix")), outer[0].matrix),
    };
    this.#calls.add(form);
    this.run(decodeStream(store, form), store.dict(dict.get("Resources")) ?? resources);
    this.#calls.delete(form);
    [this.#state, this.#line, this.#x, this.#y] = outer;
    if (this.#shows > before + 1) return;
    this.#shows = before;
    if (dict.has("Resources")) textless.add(form);
  }

  #addImage(image: Stream, resources: Dict | undefined): void {
    if (!this.graphics || this.#depth >= this.#hiddenFrom) return;
    if (!this.context.layers.isVisible(image.dict.get("OC"))) return;
    this.graphics.addImage(image, resources, this.#state.matrix);
  }

  #move(x: number, y: number): void {
    const [a, b, c, d, e, f] = this.#line;
    this.#line = [a, b, c, d, a * x + c * y + e, b * x + d * y + f];
    this.#y = 0;
    this.#x = 0;
  }

  #begin(tag: Value | undefined, properties: Value | undefined): void {
    const { store, layers } = this.context;
    const depth = ++this.#depth;
    if (tag === "OC" && !layers.isVisible(properties)) {
      this.#hiddenFrom = Math.min(this.#hiddenFrom, depth);
    }
    const text = store.bytes(store.getPath(properties, "ActualText"));
    if (text) this.#replacement ??= { text: decodeTextString(text), depth, from: 0, to: 0 };
    // A form XObject numbers its own marked content.
    if (!this.graphics || this.#calls.size > 0) return;
    const mcid = store.number(store.getPath(properties, "MCID"));
    if (mcid === undefined) return;
    const start = this.textRuns.list.length;
    this.#marks.push({ depth, range: this.graphics.markedRuns.getOrInsert(mcid, [start, start]) });
  }

  #end(): void {
    const depth = this.#depth--;
    if (this.#hiddenFrom === depth) this.#hiddenFrom = Infinity;
    if (this.#replacement?.depth === depth) this.#addReplacement();
    if (this.#marks.at(-1)?.depth === depth) {
      this.#marks.pop()!.range[1] = this.textRuns.list.length;
    }
  }

  #addReplacement(): void {
    const { text, first, from, to } = this.#replacement!;
    this.#replacement = undefined;
    if (!first) return;
    // The width is distributed to the words by their lengths.
    const { glyphStyle, x, y } = first;
    const parts = text.split(/(\s+)/).filter((part) => part !== "");
    const isBackward = parts.length > 1 && new Glyph(text, 0, false).text[0] !== text[0];
    let offset = from;
    for (const part of parts.length === 0 ? [""] : isBackward ? parts.reverse() : parts) {
      const advance = (to - from) * (part.length / text.length || 1);
      const glyph = part.trim() === "" && part !== ""
        ? SPACE
        : new Glyph(part, advance / glyphStyle.size, false);
      this.textRuns.add(
        glyph,
        glyphStyle,
        x + offset * glyphStyle.cos,
        y + offset * glyphStyle.sin,
        advance,
      );
      offset += advance;
    }
  }

  #place(glyph: Glyph, glyphStyle: GlyphStyle, x: number, y: number, advance: number): void {
    const replacement = this.#replacement;
    if (replacement === undefined) return this.textRuns.add(glyph, glyphStyle, x, y, advance);
    replacement.first ??= { glyphStyle, x, y };
    const first = replacement.first;
    const dx = x - first.x;
    const dy = y - first.y;
    if (Math.abs(dy * glyphStyle.cos - dx * glyphStyle.sin) > glyphStyle.size) return;
    const along = dx * glyphStyle.cos + dy * glyphStyle.sin;
    if (advance > 0) replacement.from = Math.min(replacement.from, along);
    if (advance > 0) replacement.to = Math.max(replacement.to, along + advance);
  }

  #show(operand: Value | undefined): void {
    this.#shows++;
    const { matrix, size, scale, letterSpacing, wordSpacing, rise } = this.#state;
    this.#state.font ??= this.context.font(undefined);
    const font = this.#state.font;
    const { vertical } = font;
    const [a, b, c, d, e, f] = multiplyMatrices(this.#line, matrix);
    // From a glyph's advance to text space, and from there to the page.
    const unit = vertical ? size : size * scale;
    const [dx, dy] = vertical ? [c, d] : [a, b];
    const length = Math.sqrt(dx * dx + dy * dy);
    const sign = Math.sign(vertical ? -unit : unit);
    const height = Math.abs((a * d - b * c) / length * size * font.em);
    const glyphStyle = new GlyphStyle(dx * sign, dy * sign, height, font);
    const isShown = height > 0 && height < Infinity && this.#depth < this.#hiddenFrom;
    let x = this.#x;
    let y = this.#y;
    for (const item of Array.isArray(operand) ? operand : [operand]) {
      if (typeof item === "number") {
        if (vertical) y -= item / 1000 * unit;
        else x -= item / 1000 * unit;
      }
      if (!(item instanceof Uint8Array)) continue;
      for (let offset = 0; offset < item.length;) {
        const count = font.getCodeLength(item, offset);
        let code = item[offset++]!;
        for (let i = 1; i < count; i++) code = code * 256 + (item[offset++] ?? 0);
        const glyph = font.glyph(code, count);
        const advance = glyph.advance * unit;
        if (isShown) {
          const up = y + rise;
          this.#place(
            glyph,
            glyphStyle,
            a * x + c * up + e,
            b * x + d * up + f,
            Math.abs(advance) * length,
          );
        }
        const spacing = letterSpacing + (glyph.isCode32 ? wordSpacing : 0);
        if (vertical) y += advance + spacing;
        else x += advance + spacing * scale;
      }
    }
    this.#x = x;
    this.#y = y;
  }
}
