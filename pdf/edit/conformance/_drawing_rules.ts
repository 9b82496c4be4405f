// Adapts new drawings to the standards that a file claims, and finds what cannot be adapted.
import { createOperatorMap, OperatorReader } from "../../read/_content.ts";
import { decodeStream } from "../../syntax/filters/_decode.ts";
import {
  type Dict,
  forEachRef,
  type Ref,
  Stream,
  type Value,
} from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import type { ObjectPool } from "../_object_copier.ts";
import { findUsedResources, listContentStreams } from "../merge/_used_resources.ts";
import { type Claim, findClaim, isLegacyProfile } from "./_conformance.ts";
import { createDefaultColorSpaces, findOutputProfile } from "./_color_spaces.ts";

const COLOR_OPERATORS = createOperatorMap("rg", "RG", "k", "K");

export interface Violation {
  readonly claim: Claim;
  /** Completes "a PDF/A file…". */
  readonly requirement: string;
  /** A clause that says how to comply. */
  readonly hint: string;
}

interface Features {
  baseFont?: string;
  hasTransparency?: boolean;
  hasRgb?: boolean;
  hasCmyk?: boolean;
}

/** Returns the dictionaries of a form XObject and of the resources that its content uses. */
function listUsedDicts(store: Store, form: Ref): Map<Dict, Stream[]> {
  const contentsByDict = new Map<Dict, Stream[]>();
  const pending: Value[] = [form];
  while (pending.length > 0) {
    const value = store.resolve(pending.pop());
    const dict = store.dict(value);
    if (Array.isArray(value)) value.forEach((item) => pending.push(item));
    if (!dict || contentsByDict.has(dict)) continue;
    const streams = listContentStreams(store, dict, store.stream(value));
    contentsByDict.set(dict, streams);
    for (const [key, item] of dict) {
      if (key !== "Resources") pending.push(item);
      else {
        pending.push(
          findUsedResources(store, item, streams.map((stream) => decodeStream(store, stream))),
        );
      }
    }
  }
  return contentsByDict;
}

function detectFeatures(store: Store, contentsByDict: ReadonlyMap<Dict, Stream[]>): Features {
  const features: Features = {};
  for (const [dict, streams] of contentsByDict) {
    if (dict.get("Subtype") === "Type1") features.baseFont = store.name(dict.get("BaseFont"));
    features.hasTransparency ||= store.dict(dict.get("SMask")) !== undefined ||
      (dict.get("BM") ?? "Normal") !== "Normal" ||
      ["ca", "CA"].some((key) => (store.number(dict.get(key)) ?? 1) < 1);
    const colorSpaces = store.toArray(dict.get("ColorSpace"));
    features.hasRgb ||= colorSpaces.includes("DeviceRGB") || colorSpaces.includes("ICCBased");
    features.hasCmyk ||= colorSpaces.includes("DeviceCMYK");
    for (const stream of streams) {
      const operations = new OperatorReader(
        decodeStream(store, stream),
        store.limits.maxDepth,
        COLOR_OPERATORS,
      );
      for (let operator = operations.next(); operator; operator = operations.next()) {
        features[operator.toLowerCase() === "k" ? "hasCmyk" : "hasRgb"] = true;
      }
    }
  }
  return features;
}

/** PDF/A-1 requires a list of a subset's glyphs, which later parts make optional. */
function addCidSet(pool: ObjectPool, cidFont: Dict): void {
  const { store } = pool;
  const glyphCount = store.array(store.array(cidFont.get("W"))[1]).length + 1;
  const bits = Uint8Array.from(
    { length: Math.ceil(glyphCount / 8) },
    (_, index) => 0xff00 >> Math.min(8, glyphCount - 8 * index),
  );
  store.dict(cidFont.get("FontDescriptor"))?.set("CIDSet", pool.add(new Stream(new Map(), bits)));
}

function findViolation(claim: Claim, features: Features): Violation | undefined {
  if (features.baseFont) {
    const requirement = `must embed its fonts, and ${features.baseFont} cannot be embedded`;
    return { claim, requirement, hint: "use a font from loadFont or systemFonts" };
  }
  if (features.hasTransparency && isLegacyProfile(claim)) {
    const hint = "draw with an opacity of 1 and images without alpha";
    return { claim, requirement: "must not have transparency", hint };
  }
  if (features.hasRgb && claim.standard === "PDF/X" && claim.part === 1) {
    return { claim, requirement: "must not have RGB colors", hint: "use gray or CMYK" };
  }
}

/** Checks the drawings of one file against its claims. */
export class DrawingRules {
  /** By the object number of a drawing. */
  readonly #violations = new Map<number, Violation[]>();
  #defaultColorSpaces: Dict | undefined;

  constructor(readonly pool: ObjectPool, readonly claims: readonly Claim[]) {}

  /** Adds what the claims require to the form XObject `form`, and records its violations. */
  adaptDrawing(form: Ref): void {
    const { pool, pool: { store }, claims } = this;
    if (claims.length === 0) return;
    const contentsByDict = listUsedDicts(store, form);
    const features = detectFeatures(store, contentsByDict);
    // Without transparency within it, a group looks the same as its ungrouped content.
    if (!features.hasTransparency && claims.some(isLegacyProfile)) {
      for (const dict of contentsByDict.keys()) dict.delete("Group");
    }
    const violations = claims.flatMap((claim) => findViolation(claim, features) ?? []);
    if (violations.length > 0) this.#violations.set(form.id, violations);
    const archivePart = findClaim(claims, "PDF/A")?.part;
    if (!archivePart && (findClaim(claims, "PDF/X")?.part ?? 1) === 1) return;
    this.#defaultColorSpaces ??= createDefaultColorSpaces(
      pool,
      findOutputProfile(store, store.catalog, archivePart ? "GTS_PDFA1" : "GTS_PDFX")
        ?.componentCount,
    );
    const defaults = this.#defaultColorSpaces.entries()
      .filter(([name]) => name !== "DefaultCMYK" || features.hasCmyk).toArray();
    for (const [dict, streams] of contentsByDict) {
      if (archivePart === 1 && dict.has("CIDSystemInfo")) addCidSet(pool, dict);
      // Validators do not apply a form's default color spaces to its patterns.
      const colorSpace = dict.has("ShadingType") ? store.name(dict.get("ColorSpace")) : undefined;
      const replacement = this.#defaultColorSpaces.get(
        colorSpace?.replace("Device", "Default") ?? "",
      );
      if (replacement) dict.set("ColorSpace", replacement);
      if (streams.length === 0 || defaults.length === 0) continue;
      if (!store.dict(dict.get("Resources"))) dict.set("Resources", new Map());
      const resources = store.dict(dict.get("Resources"))!;
      resources.set(
        "ColorSpace",
        new Map([...defaults, ...store.dict(resources.get("ColorSpace")) ?? []]),
      );
    }
  }

  /** Returns the violations of the drawings that the file still uses. */
  listViolations(): Violation[] {
    const { store } = this.pool;
    store.flushDeferred();
    if (this.#violations.size === 0) return [];
    const reachableIds = new Set<number>();
    const visit = (value: Value): void => forEachRef(value, ({ id }) => void reachableIds.add(id));
    visit(store.trailer);
    for (const id of reachableIds) visit(store.object(id));
    return [...this.#violations].flatMap(([id, violations]) =>
      reachableIds.has(id) ? violations : []
    );
  }
}
