// The package's data files alone: its code unpacks tables at import, which takes 25 ms.
import courier from "@pdf-lib/standard-fonts/lib/Courier.compressed.json" with { type: "json" };
import courierBold from "@pdf-lib/standard-fonts/lib/Courier-Bold.compressed.json" with {
  type: "json",
};
import courierBoldOblique from "@pdf-lib/standard-fonts/lib/Courier-BoldOblique.compressed.json" with {
  type: "json",
};
import courierOblique from "@pdf-lib/standard-fonts/lib/Courier-Oblique.compressed.json" with {
  type: "json",
};
import helvetica from "@pdf-lib/standard-fonts/lib/Helvetica.compressed.json" with { type: "json" };
import helveticaBold from "@pdf-lib/standard-fonts/lib/Helvetica-Bold.compressed.json" with {
  type: "json",
};
import helveticaBoldOblique from "@pdf-lib/standard-fonts/lib/Helvetica-BoldOblique.compressed.json" with {
  type: "json",
};
import helveticaOblique from "@pdf-lib/standard-fonts/lib/Helvetica-Oblique.compressed.json" with {
  type: "json",
};
import symbol from "@pdf-lib/standard-fonts/lib/Symbol.compressed.json" with { type: "json" };
import timesBold from "@pdf-lib/standard-fonts/lib/Times-Bold.compressed.json" with {
  type: "json",
};
import timesBoldItalic from "@pdf-lib/standard-fonts/lib/Times-BoldItalic.compressed.json" with {
  type: "json",
};
import timesItalic from "@pdf-lib/standard-fonts/lib/Times-Italic.compressed.json" with {
  type: "json",
};
import timesRoman from "@pdf-lib/standard-fonts/lib/Times-Roman.compressed.json" with {
  type: "json",
};
import zapfDingbats from "@pdf-lib/standard-fonts/lib/ZapfDingbats.compressed.json" with {
  type: "json",
};
import encodings from "@pdf-lib/standard-fonts/lib/all-encodings.compressed.json" with {
  type: "json",
};
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import { inflate } from "../../_internal/runtime/zlib.ts";
import type { StandardFontName } from "./font.ts";

const PACKED: Record<StandardFontName, string> = {
  "Courier": courier,
  "Courier-Bold": courierBold,
  "Courier-BoldOblique": courierBoldOblique,
  "Courier-Oblique": courierOblique,
  "Helvetica": helvetica,
  "Helvetica-Bold": helveticaBold,
  "Helvetica-BoldOblique": helveticaBoldOblique,
  "Helvetica-Oblique": helveticaOblique,
  "Symbol": symbol,
  "Times-Bold": timesBold,
  "Times-BoldItalic": timesBoldItalic,
  "Times-Italic": timesItalic,
  "Times-Roman": timesRoman,
  "ZapfDingbats": zapfDingbats,
};

/** As Adobe's metrics files name things. */
export interface Metrics {
  FontBBox: number[];
  ItalicAngle: number;
  IsFixedPitch: boolean;
  Ascender: number;
  Descender: number;
  CapHeight: number;
  StdVW: number;
  CharMetrics: { N: string; WX: number }[];
  KernPairs?: [left: string, right: string, amount: number][];
}

type Encoding = Record<string, [code: number, glyph: string]>;

let allEncodings: Record<string, Encoding> | undefined;

function unpack<T>(packed: string): T {
  return JSON.parse(toLatin1(inflate(Uint8Array.fromBase64(packed))));
}

export function getStandardMetrics(font: StandardFontName): Metrics {
  return unpack(PACKED[font]);
}

/** Each code point of a font's own encoding, in rising order, with its code and its glyph's name. */
export function getStandardEncoding(font: StandardFontName): [string, Encoding[string]][] {
  allEncodings ??= unpack<Record<string, Encoding>>(encodings);
  const all = allEncodings;
  return Object.entries(all[font.toLowerCase()] ?? all.win1252!);
}
