import type { Rgba } from "../images/_gradient.ts";
import { getTextContent, type SvgDocument } from "./_document.ts";
import type { Style } from "./_style.ts";
import { parseColor } from "./_values.ts";

/** Returns the color that `text` is under `style`. It reports a value that is none. */
export type ColorResolver = (text: string | undefined, style: Style) => Rgba | undefined;

const BLACK: Rgba = [0, 0, 0, 1];
/** Matches the color functions that `parseColor` does not read. */
const COLOR_FUNCTION =
  /\b(?:(?:ok)?l(?:ab|ch)|hwb|color|color-mix|contrast-color|light-dark)\(|\b(?:rgb|hsl)a?\((?:\s*from|[^()]*\()/i;

/** Loads the CSS color parser only if `document` needs it. */
export async function createColorResolver(
  { elements }: SvgDocument,
  onInvalid: (text: string) => void,
): Promise<ColorResolver> {
  const needsParser = elements.some((element) =>
    (element.name === "style" && COLOR_FUNCTION.test(getTextContent(element))) ||
    Object.values(element.attributes).some((value) =>
      value!.includes("(") && COLOR_FUNCTION.test(value!)
    )
  );
  const parser = needsParser ? await import("./_css_color.ts") : undefined;
  const colors = new Map<string, Rgba | undefined>();
  return (input, { values }) => {
    if (input === undefined || input === "" || input === "none") return undefined;
    const text = input.replace(/\bcurrentcolor\b/gi, () => values.color ?? "black");
    const color = colors.getOrInsertComputed(text, () => {
      const parsed = parseColor(text) ?? parseColor(parser?.convertToRgb(text));
      if (!parsed) onInvalid(text);
      return parsed;
    });
    return color ?? (/^currentcolor$/i.test(input) ? BLACK : undefined);
  };
}
