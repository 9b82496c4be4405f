import type { FontResource, FontUse } from "../fonts/_face.ts";
import type { ImageXObject } from "../images/_image_xobject.ts";
import { type PdfDictionary, serialize } from "../syntax/objects/values.ts";

export interface NamedFont {
  readonly name: string;
  readonly use: FontUse;
}

function getOrAssignName<Key>(names: Map<Key, string>, key: Key, prefix: string): string {
  let name = names.get(key);
  if (name === undefined) {
    name = prefix + (names.size + 1);
    names.set(key, name);
  }
  return name;
}

/** Assigns the resource names of a document's fonts, images, opacities and patterns. */
export class Resources {
  readonly fonts: NamedFont[] = [];
  readonly opacities: Map<number, string> = new Map();
  readonly patterns: Map<string, PdfDictionary> = new Map();
  hasCmyk = false;
  /** By resource, and the latest of each pool. */
  readonly #fontsByKey = new Map<object, NamedFont>();
  readonly #patternNames = new Map<string, string>();
  // By digest, so that a streamed document does not keep its images alive.
  readonly #imageNames = new Map<string, string>();

  font(resource: FontResource): NamedFont {
    let font = this.#fontsByKey.get(resource);
    if (font !== undefined) return font;
    const { pool = resource } = resource;
    font = this.#fontsByKey.get(pool);
    if (!font?.use.admit?.()) {
      font = { name: `F${this.fonts.length + 1}`, use: resource.open() };
      this.fonts.push(font);
    }
    this.#fontsByKey.set(resource, font).set(pool, font);
    return font;
  }

  image(image: ImageXObject): string {
    return getOrAssignName(this.#imageNames, image.digest, "I");
  }

  opacity(alpha: number): string {
    return getOrAssignName(this.opacities, alpha, "G");
  }

  pattern(dictionary: PdfDictionary): string {
    const name = getOrAssignName(this.#patternNames, serialize(dictionary), "P");
    this.patterns.set(name, dictionary);
    return name;
  }
}
