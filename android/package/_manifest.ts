import { ACTIVITY } from "../shell/_shell_config.ts";
import { createElement, type XmlElement } from "./_resource_model.ts";
import { ICON, LABEL, THEME } from "./_resources.ts";
import { MIN_SDK, type Settings } from "./_settings.ts";

const SINGLE_TASK = 2;
const ADJUST_RESIZE = 0x10;
/** `userLandscape` and `userPortrait`, which turn over with the device if its owner lets them. */
const ORIENTATIONS = { any: undefined, landscape: 11, portrait: 12 };
/** Every change from `mcc` to `colorMode`, `fontWeightAdjustment` and `fontScale`: none reloads. */
const HANDLED_CHANGES = 0x7fff | 0x1000_0000 | 0x4000_0000;

function createIntentFilter(
  action: string,
  categories: string[],
  link?: URL,
): XmlElement {
  const data = link && createElement("data", {
    scheme: "https",
    host: link.hostname,
    port: link.port || undefined,
    pathPrefix: link.pathname === "/" ? undefined : decodeURIComponent(link.pathname),
  });
  return createElement(
    "intent-filter",
    { autoVerify: link && true },
    createElement("action", { name: `android.intent.action.${action}` }),
    ...categories.map((name) =>
      createElement("category", { name: `android.intent.category.${name}` })
    ),
    ...data ? [data] : [],
  );
}

export function createManifest(app: Settings): XmlElement {
  const activity = createElement(
    "activity",
    {
      name: ACTIVITY,
      exported: true,
      launchMode: SINGLE_TASK,
      screenOrientation: ORIENTATIONS[app.orientation],
      configChanges: { type: "flags", data: HANDLED_CHANGES },
      windowSoftInputMode: { type: "flags", data: ADJUST_RESIZE },
    },
    createIntentFilter("MAIN", ["LAUNCHER"]),
    // Within one filter, Android would pair every host with every path.
    ...app.links.map((link) => createIntentFilter("VIEW", ["DEFAULT", "BROWSABLE"], link)),
  );
  return createElement(
    "manifest",
    { package: app.id, versionCode: app.versionCode, versionName: app.version },
    createElement("uses-sdk", { minSdkVersion: MIN_SDK, targetSdkVersion: app.targetSdk }),
    ...app.permissions.map((name) => createElement("uses-permission", { name })),
    createElement("application", {
      theme: THEME,
      label: LABEL,
      icon: ICON,
      debuggable: app.debug || undefined,
      supportsRtl: true,
      extractNativeLibs: false,
      enableOnBackInvokedCallback: true,
    }, activity),
  );
}
