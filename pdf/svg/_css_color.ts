// The color functions of CSS Color 4 and 5, such as `oklch()` and `color-mix()`.
import { color, serializeRGB } from "@csstools/css-color-parser";
import {
  type ComponentValue,
  isFunctionNode,
  isWhiteSpaceOrCommentNode,
  parseListOfComponentValues,
} from "@csstools/css-parser-algorithms";
import { tokenize } from "@csstools/css-tokenizer";

const MAX_LENGTH = 2000;

/** Replaces each `light-dark()` with its first argument, since a page is light. */
function selectLightColor(node: ComponentValue): ComponentValue {
  if (!isFunctionNode(node)) return node;
  node.value = node.value.map(selectLightColor);
  if (node.getName().toLowerCase() !== "light-dark") return node;
  return node.value.find((child) => !isWhiteSpaceOrCommentNode(child)) ?? node;
}

/** Returns `text` as `rgb()` or `rgba()`, mapped into the sRGB gamut, if it is a color. */
export function convertToRgb(text: string): string | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const [node] = parseListOfComponentValues(tokenize({ css: text }));
  const data = node && color(selectLightColor(node));
  return data && typeof data.alpha === "number" ? serializeRGB(data).toString() : undefined;
}
