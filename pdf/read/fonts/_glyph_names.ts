// The text that a glyph's name stands for, by the rules of Adobe's glyph list.
import aglfn from "aglfn/dist/aglfn.json" with { type: "json" };
import { getStandardEncoding } from "../../fonts/_standard_data.ts";
import { getExtraGlyphNames } from "../../fonts/_standard_names.ts";

/** Names that the list for new fonts has dropped, and those of TeX's fonts. Each ends in its text. */
const OTHERS =
  `ffﬀ ffiﬃ fflﬄ dotlessjȷ nbspace\xa0 nonbreakingspace\xa0 sfthyphen\xad softhyphen\xad
  middot· DslashĐ dslashđ dmacronđ OhmΩ overscore¯ commaaccent, Germandblsẞ visiblespace␣ afii61352№
  afii61289ℓ afii00208― epsilon1ε pi1ϖ rho1ϱ lscriptℓ prime′ angbracketleft⟨ angbracketright⟩
  bardbl∥ minusplus∓ circledot⊙ circleminus⊖ circlecopyrt◯ lessmuch≪ greatermuch≫ similarequal≃
  precedes≺ follows≻ precedesequal⪯ followsequal⪰ owner∋ negationslash\u0338 vector\u20d7 mapsto↦
  turnstileleft⊢ turnstileright⊣ floorleft⌊ floorright⌋ ceilingleft⌈ ceilingright⌉ star⋆ flat♭
  natural♮ sharp♯ nabla∇ triangle△ triangleinv▽ triangleleft◁ triangleright▷ diamondmath⋄ square□
  squaresolid■ check✓ checkmark✓ latticetop⊤ unionsq⊔ intersectionsq⊓ unionmulti⊎ coproduct∐
  contintegral∮ equivasymptotic≍ wreathproduct≀ arrownortheast↗ arrowsoutheast↘ arrownorthwest↖
  arrowsouthwest↙ arrowbothv↕ hatˆ lessorequalslant⩽ greaterorequalslant⩾ planckover2piℏ`;

/** The numbered names of Cyrillic, Arabic and Hebrew: the first number, and the letters from there. */
const AFII: readonly (readonly [number, string])[] = [
  [10017, "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯҐЂЃЄЅІЇЈЉЊЋЌЎ"],
  [10065, "абвгдеёжзийклмнопрстуфхцчшщъыьэюяґђѓєѕіїјљњћќў"],
  [10145, "ЏѢѲѴ"],
  [10193, "џѣѳѵ"],
  [57388, "،"],
  [57392, "٠١٢٣٤٥٦٧٨٩"],
  [57403, "؛"],
  [57407, "؟"],
  [57409, "ءآأؤإئابةتثجحخدذرزسشصضطظعغ"],
  [57440, "ـفقكلمنهوىي\u064b\u064c\u064d\u064e\u064f\u0650\u0651\u0652"],
  [57470, "ه"],
  [57664, "אבגדהוזחטיךכלםמןנסעףפץצקרשת"],
];

/** What TeX and the expert sets add to a name for another size or shape of the same character. */
const VARIANT = /(?:[bB]igg?|text|display|wide(?:r|st)?|small|oldstyle|superior|inferior)$/;

let known: Map<string, string> | undefined;

function buildGlyphList(): Map<string, string> {
  const names = new Map<string, string>();
  for (const font of ["ZapfDingbats", "Symbol", "Helvetica"] as const) {
    for (const [point, [, name]] of getStandardEncoding(font).reverse()) {
      names.set(name, String.fromCodePoint(Number(point)));
    }
  }
  for (const [point, name] of getExtraGlyphNames()) names.set(name, String.fromCodePoint(point));
  for (const { glyphName, unicodeValue } of aglfn) {
    names.set(glyphName, String.fromCodePoint(parseInt(unicodeValue, 16)));
  }
  for (const entry of OTHERS.split(/[ \n]+/)) names.set(entry.slice(0, -1), entry.at(-1)!);
  for (const [first, letters] of AFII) {
    for (const [i, letter] of [...letters].entries()) names.set(`afii${first + i}`, letter);
  }
  return names;
}

function decodeNameComponent(name: string): string | undefined {
  if (/^[A-Za-z]$/.test(name)) return name;
  known ??= buildGlyphList();
  const text = known.get(name);
  if (text !== undefined) return text;
  const points = /^uni(?:[\dA-Fa-f]{4})+$/.test(name)
    ? name.slice(3).match(/..../g)
    : /^u((?:10|[\dA-F])?[\dA-F]{4})$/.exec(name)?.slice(1);
  if (points) return String.fromCodePoint(...points.map((hex) => parseInt(hex, 16)));
  return VARIANT.test(name) ? known.get(name.replace(VARIANT, "")) : undefined;
}

export function decodeGlyphName(name: string): string | undefined {
  const parts = name.slice(0, 127).split(".")[0]!.split("_").map(decodeNameComponent);
  return parts.includes(undefined) ? undefined : parts.join("");
}
