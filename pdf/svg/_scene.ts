// The rendering state that all elements of one SVG share.
import type { ColorResolver } from "./_colors.ts";
import type { FontChoice, FontFamily } from "../fonts/font.ts";
import type { Skipped } from "../images/image.ts";
import type { ImageXObject } from "../images/_image_xobject.ts";
import { Resources } from "../graphics/_resources.ts";
import { name, type PdfDictionary } from "../syntax/objects/values.ts";
import { createLimitError, type Element, MAX_DEPTH, type SvgDocument } from "./_document.ts";
import { type Drawing, EMPTY_DRAWING, type Resource, withGraphicsState } from "./_drawing.ts";
import type { Cascade, Style } from "./_style.ts";
import { parseLength } from "./_values.ts";

/** The budget for repetition through `use`, in addition to the file's own content. */
const MAX_REPEATED_ELEMENTS = 250_000;
const MAX_REPEATED_BYTES = 64 << 20;

/** The inherited rendering state of an element. */
export interface Context {
  readonly scene: Scene;
  readonly style: Style;
  /** The size of the nearest viewport, which percentages refer to. */
  readonly width: number;
  readonly height: number;
  /** The approximate number of image pixels per user unit. */
  readonly zoom: number;
  /** Set within a clip path, where only the geometry counts. */
  readonly isClipPath?: boolean;
  /** In a marker or under `use`: the style that `context-fill` and `context-stroke` refer to. */
  readonly host?: Style;
}

export interface SceneParts {
  readonly document: SvgDocument;
  readonly cascade: Cascade;
  /** By `href`. */
  readonly images: ReadonlyMap<string, ImageXObject>;
  readonly font: FontChoice | FontFamily | undefined;
  readonly resolveColor: ColorResolver;
  skip(kind: Skipped["kind"], source: string): void;
  /** Draws an element under the style of `context`. */
  draw(element: Element, context: Context): Drawing;
}

export class Scene {
  /** Assigns resource names to the fonts. */
  readonly fonts: Resources = new Resources();
  readonly #shared = new Map<unknown, Resource>();
  readonly #open = new Set<Element>();
  #names = 0;
  #elementsLeft: number;
  #bytesLeft: number;

  constructor(readonly parts: SceneParts, fileSize: number) {
    this.#elementsLeft = MAX_REPEATED_ELEMENTS + 4 * parts.document.elements.length;
    this.#bytesLeft = MAX_REPEATED_BYTES + 20 * fileSize;
  }

  /** Counts work against the limits. */
  consumeBudget(elements: number, bytes: number): void {
    this.#elementsLeft -= elements;
    if (this.#elementsLeft < 0 || (this.#bytesLeft -= bytes) < 0) {
      throw createLimitError("repeats its elements too often");
    }
  }

  /** Runs `draw` for `element`, unless that is a circular reference. */
  within<T>(element: Element, draw: () => T): T | undefined {
    if (this.#open.has(element)) return undefined;
    if (this.#open.size > MAX_DEPTH) throw createLimitError(`is nested over ${MAX_DEPTH} deep`);
    this.#open.add(element);
    const result = draw();
    this.#open.delete(element);
    return result;
  }

  /** The element that `#id` or `url(#id)` names. Nothing outside the file is ever read. */
  find(reference: string | undefined): Element | undefined {
    if (reference === undefined || reference === "none") return undefined;
    const address = (/^url\(\s*["']?([^"')]*)/.exec(reference)?.[1] ?? reference).trim();
    if (address.startsWith("#")) return this.parts.document.byId.get(address.slice(1));
    this.parts.skip("svg", `a reference to ${address.slice(0, 100)}`);
  }

  /** Returns `element` and the templates that it inherits from through `href`. */
  listTemplateChain(element: Element): Element[] {
    const line = new Set<Element>();
    for (let next: Element | undefined = element; next && !line.has(next) && line.size < 32;) {
      line.add(next);
      next = this.find(next.attributes.href);
    }
    return [...line];
  }

  children(element: Element, context: Context): Drawing[] {
    return element.children.map((child) => this.parts.draw(child, context));
  }

  resource(kind: Resource["kind"], write: Resource["write"], name = `R${++this.#names}`): Resource {
    return { kind, name, write };
  }

  /** Returns the resource for `key`, which is created on first use. */
  getSharedResource(
    key: unknown,
    kind: Resource["kind"],
    write: Resource["write"],
    name?: string,
  ): Resource {
    return this.#shared.getOrInsertComputed(key, () => this.resource(kind, write, name));
  }

  state(key: string, entries: PdfDictionary): Resource {
    return this.getSharedResource(key, "ExtGState", () => entries);
  }

  alpha(fill: number, stroke = fill): Resource {
    return this.state(`${fill} ${stroke}`, { ca: fill, CA: stroke });
  }

  /** Wraps `drawing` in a form XObject. */
  form(drawing: Drawing, isGroup: boolean): Drawing {
    if (drawing.operators === "") return drawing;
    const form = this.resource("XObject", (output) => output.form(drawing, isGroup));
    return { ...drawing, operators: `/${form.name} Do\n`, uses: [form] };
  }

  /** Composites `drawing` as a transparency group, under the graphics state `state`. */
  layer(drawing: Drawing, state: Resource): Drawing {
    return withGraphicsState(`/${state.name} gs`, this.form(drawing, true), state);
  }

  applyMask(drawing: Drawing, mask: Drawing, by: "Alpha" | "Luminosity"): Drawing {
    if (mask.operators === "") return { ...EMPTY_DRAWING, box: drawing.box };
    const state = this.resource("ExtGState", (output) => (
      {
        SMask: { S: name(by), G: output.form({ ...mask, paintBounds: drawing.paintBounds }, true) },
      }
    ));
    return this.layer(drawing, state);
  }
}

export type Axis = "x" | "y" | "diagonal";

export function getPercentageBase({ width, height }: Context, axis: Axis): number {
  return axis === "x" ? width : axis === "y" ? height : Math.hypot(width, height) / Math.SQRT2;
}

/** A length in user units. */
export function resolveLength(
  text: string | undefined,
  context: Context,
  axis: Axis,
): number | undefined {
  return parseLength(text, getPercentageBase(context, axis), context.style.em);
}

/** Returns the context for the content of a definition, such as a mask. */
export function createDefinitionContext(element: Element, context: Context): Context {
  return {
    ...context,
    style: context.scene.parts.cascade.computeDocumentStyle(element),
    isClipPath: false,
  };
}
