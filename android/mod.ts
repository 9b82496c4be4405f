/**
 * Makes a web app into a signed Android package, an APK or an AAB, with no SDK and no Java, and
 * installs it through `adb`. No device has run these packages: Android's own tools check them.
 *
 * ```ts
 * import { packageApp } from "@plinth/std/android";
 * import { createIdentity } from "@plinth/std/crypto";
 *
 * using identity = await createIdentity({ name: "Tea Ltd" });
 * const files = new Map([["index.html", "<h1>Tea</h1>"]]);
 * const apk = await packageApp({ id: "com.example.tea", name: "Tea", files, identity });
 * ```
 *
 * @module
 */
export * from "./apps.ts";
export type * from "./options.ts";
