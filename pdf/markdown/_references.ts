// Resolves images, link targets and heading anchors.
import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import type { PdfImage, Skipped } from "../images/image.ts";
import { loadImage } from "../load_image.ts";
import type { MarkdownOptions } from "./options.ts";

/** Other URLs do not resolve from a PDF, or could run a program or open a local file. */
const ALLOWED_LINK_SCHEMES = /^(https?:|mailto:|tel:)/i;

export class References {
  readonly images: Map<string, PdfImage | undefined> = new Map();
  readonly #options: MarkdownOptions;
  readonly #slugs = new Map<string, number>();
  readonly #reported = new Set<string>();

  constructor(
    options: MarkdownOptions,
    readonly resolveFileLink?: (href: string) => string | undefined,
  ) {
    this.#options = options;
  }

  skip(skipped: Skipped): void {
    const key = `${skipped.kind} ${skipped.source}`;
    if (this.#reported.size < this.#reported.add(key).size) this.#options.onSkipped?.(skipped);
  }

  async load(source: string): Promise<PdfImage | undefined> {
    if (this.images.has(source)) return this.images.get(source);
    const input = await this.#options.loadImage?.(source);
    const failed = (cause: unknown): undefined => {
      const reason = getErrorMessage(cause);
      if (!this.#options.onSkipped) {
        throw new TypeError(`${formatValue(source)}: ${reason}`, { cause });
      }
      this.skip({ kind: "image", source, reason });
    };
    const image = input instanceof Uint8Array
      ? await loadImage(input, { onSkipped: (skipped) => this.skip(skipped) }).catch(failed)
      : input ?? undefined;
    if (image === undefined) this.skip({ kind: "image", source });
    this.images.set(source, image);
    return image;
  }

  resolveLink(href: string): string | undefined {
    if (ALLOWED_LINK_SCHEMES.test(href)) return href;
    if (href === "") return undefined;
    if (!href.startsWith("#")) {
      return this.resolveFileLink?.(href) ?? void this.skip({ kind: "link", source: href });
    }
    try {
      return decodeURIComponent(href).toLowerCase();
    } catch {
      return href;
    }
  }

  /** Returns the anchor that GitHub generates for a heading. */
  createSlug(title: string): string {
    const slug = title.toLowerCase().replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "").replaceAll(" ", "-");
    const count = this.#slugs.get(slug) ?? 0;
    this.#slugs.set(slug, count + 1);
    return count === 0 ? slug : `${slug}-${count}`;
  }
}
