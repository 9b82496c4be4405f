// Device-independent color spaces for content whose device colors no output intent covers.
import { fromLatin1 } from "../../../_internal/runtime/encoding.ts";
import { CMYK_TO_RGB_FUNCTION, createSrgbProfile } from "../../document/standards/_srgb.ts";
import {
  createDict,
  type Dict,
  type Resolver,
  Stream,
  type Value,
} from "../../syntax/objects/_objects.ts";
import type { ObjectPool } from "../_object_copier.ts";

/** The resource names that replace the device color spaces, by their number of components. */
export const DEFAULT_COLOR_SPACE_NAMES: Readonly<Record<number, string>> = {
  1: "DefaultGray",
  3: "DefaultRGB",
  4: "DefaultCMYK",
};

/** Returns the ICC profile of the output intent whose `S` is `subtype`, and its component count. */
export function findOutputProfile(
  file: Resolver,
  catalog: Dict,
  subtype = "GTS_PDFA1",
): { profile: Value; componentCount: number } | undefined {
  const intent = file.array(catalog.get("OutputIntents"))
    .find((item) => file.name(file.getPath(item, "S")) === subtype);
  const profile = file.getPath(intent, "DestOutputProfile");
  const componentCount = file.number(file.getPath(profile, "N"));
  return componentCount === undefined ? undefined : { profile: profile!, componentCount };
}

export function createSrgbColorSpace(pool: ObjectPool): Value {
  return pool.add(["ICCBased", pool.add(new Stream(createDict({ N: 3 }), createSrgbProfile()))]);
}

/** Returns `ColorSpace` resources for the device spaces other than that of the output intent. */
export function createDefaultColorSpaces(pool: ObjectPool, intentComponentCount?: number): Dict {
  const srgb = createSrgbColorSpace(pool);
  const createRange = (count: number): number[] => Array(count).fill([0, 1]).flat();
  const tintTransform = new Stream(
    createDict({ FunctionType: 4, Domain: createRange(4), Range: createRange(3) }),
    fromLatin1(CMYK_TO_RGB_FUNCTION),
  );
  return createDict({
    // Any output intent covers gray.
    DefaultGray: intentComponentCount === undefined
      ? ["CalGray", createDict({ WhitePoint: [0.9505, 1, 1.089], Gamma: 2.2 })]
      : undefined,
    DefaultRGB: intentComponentCount === 3 ? undefined : srgb,
    DefaultCMYK: intentComponentCount === 4
      ? undefined
      : ["DeviceN", ["Cyan", "Magenta", "Yellow", "Black"], srgb, pool.add(tintTransform)],
  });
}
