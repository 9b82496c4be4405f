import { toUtf16Hex } from "../../syntax/objects/values.ts";

const MAX_PER_SECTION = 100;

/** PDF/A and PDF/UA forbid three characters here, which some fonts have glyphs for. */
function replaceForbidden(text: string): string {
  return text.replaceAll("\ufeff", "\u2060").replaceAll("\0", "\ufffd").replaceAll(
    "\ufffe",
    "\ufffd",
  );
}

/** The CMap from which readers learn the text of each code. */
export function toUnicodeMap(texts: readonly (readonly [number, string])[], bytes: 1 | 2): string {
  const hex = (code: number): string => `<${code.toString(16).padStart(bytes * 2, "0")}>`;
  let sections = "";
  for (let i = 0; i < texts.length; i += MAX_PER_SECTION) {
    const lines = texts.slice(i, i + MAX_PER_SECTION)
      .map(([code, text]) => `${hex(code)}<${toUtf16Hex(replaceForbidden(text))}>\n`);
    sections += `${lines.length} beginbfchar\n${lines.join("")}endbfchar\n`;
  }
  return `/CIDInit/ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo<</Registry(Adobe)/Ordering(UCS)/Supplement 0>>def
/CMapName/Adobe-Identity-UCS def/CMapType 2 def
1 begincodespacerange
${hex(0)}${hex(256 ** bytes - 1)}
endcodespacerange
${sections}endcmap CMapName currentdict/CMap defineresource pop end end`;
}
