const ACCENTS: Readonly<Record<string, string>> = {
  "\u0301": "acute",
  "\u0304": "macron",
  "\u0306": "breve",
  "\u0307": "dotaccent",
  "\u030a": "ring",
  "\u030b": "hungarumlaut",
  "\u030c": "caron",
  "\u0326": "commaaccent",
  "\u0327": "commaaccent",
  "\u0328": "ogonek",
};

const IRREGULAR: Readonly<Record<string, string>> = {
  "Đ": "Dcroat",
  "đ": "dcroat",
  "ı": "dotlessi",
  "Ł": "Lslash",
  "ł": "lslash",
  "Ş": "Scedilla",
  "ş": "scedilla",
  "ˇ": "caron",
  "˘": "breve",
  "˙": "dotaccent",
  "˚": "ring",
  "˛": "ogonek",
  "˝": "hungarumlaut",
  "⁄": "fraction",
  "∂": "partialdiff",
  "∆": "Delta",
  "∑": "summation",
  "−": "minus",
  "√": "radical",
  "≠": "notequal",
  "≤": "lessequal",
  "≥": "greaterequal",
  "◊": "lozenge",
  "ﬁ": "fi",
  "ﬂ": "fl",
};

/** Adobe's glyph names for the characters past WinAnsi that a base font may have. */
export function getExtraGlyphNames(): Map<number, string> {
  const names = new Map<number, string>();
  for (let point = 0x100; point <= 0x21b; point++) {
    const [letter, accent = "", more] = String.fromCharCode(point).normalize("NFD");
    if (ACCENTS[accent] && !more) names.set(point, letter + ACCENTS[accent]);
  }
  for (const [char, name] of Object.entries(IRREGULAR)) {
    names.set(char.charCodeAt(0), name);
  }
  return names;
}
