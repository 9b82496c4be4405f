import { createIdentity } from "../../crypto/mod.ts";
import type { PackageOptions } from "../mod.ts";

export const identity = await createIdentity({ name: "Tea Ltd" });

/** The options of a small app. */
export function tea(more: Partial<PackageOptions> = {}): PackageOptions {
  const files = new Map([["index.html", "<h1>Tea</h1>"]]);
  return { id: "dev.plinth.tea", name: "Tea", files, identity, ...more };
}

export const ELF = Uint8Array.of(0x7f, 0x45, 0x4c, 0x46, ...new Uint8Array(500));
