import { type AttributeGetter, parsePart } from "./_ooxml_package.ts";
import type { ZipReader } from "./_zip.ts";

/** The properties of a style that affect extraction. `undefined` is inherited. */
export interface DocxStyle {
  isHeading?: boolean;
  isTitle?: boolean;
  isHidden?: boolean;
}

/** The outline level of body text. */
const BODY_LEVEL = 9;
/** Bounds a cycle of `basedOn`. */
const MAX_INHERITANCE_DEPTH = 16;

/** Applies an element of paragraph or run properties to `style`. */
export function applyProperty(style: DocxStyle, name: string, getAttribute: AttributeGetter): void {
  if (name === "outlineLvl") style.isHeading = Number(getAttribute("val")) < BODY_LEVEL;
  else if (name === "vanish") style.isHidden = !/^(?:0|false|off)$/.test(getAttribute("val") ?? "");
}

/** Returns each style by its id, with what it inherits. */
export function readStyles(zip: ZipReader, path: string | undefined): Map<string, DocxStyle> {
  const definitions = new Map<string, { style: DocxStyle; parentId?: string }>();
  let current: { style: DocxStyle; parentId?: string } = { style: {} };
  parsePart(zip, path ?? "word/styles.xml", {
    openElement(name, getAttribute): void {
      if (name === "style") {
        current = { style: {} };
        definitions.set(getAttribute("styleId") ?? "", current);
      } else if (name === "basedOn") current.parentId = getAttribute("val");
      else if (name === "name") {
        // Word translates the id of a built-in style, and keeps its name in English.
        const styleName = getAttribute("val")?.toLowerCase() ?? "";
        if (/^heading \d$/.test(styleName)) current.style.isHeading = true;
        current.style.isTitle = styleName === "title";
      } else applyProperty(current.style, name, getAttribute);
    },
  });
  function resolveStyle(id: string | undefined, depth: number): DocxStyle {
    const definition = definitions.get(id ?? "");
    if (!definition || depth > MAX_INHERITANCE_DEPTH) return {};
    return { ...resolveStyle(definition.parentId, depth + 1), ...definition.style };
  }
  return new Map(definitions.keys().map((id) => [id, resolveStyle(id, 0)]));
}
