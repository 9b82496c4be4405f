// The app's own resources: its label, background, theme and icons.
import {
  APP_PACKAGE,
  ATTRIBUTE_IDS,
  type Configuration,
  createElement,
  createReference,
  type ResourceType,
  type Style,
  type Value,
  type XmlElement,
} from "./_resource_model.ts";
import type { Settings } from "./_settings.ts";

export const DENSITIES = { mdpi: 160, hdpi: 240, xhdpi: 320, xxhdpi: 480, xxxhdpi: 640 };
const ANY_DENSITY = 0xfffe;
const DEVICE_DEFAULT_DARK = 0x01030129;
const DEVICE_DEFAULT_LIGHT = 0x0103012c;

const createResourceReference = (type: number, entry: number): Value =>
  createReference(APP_PACKAGE << 24 | type << 16 | entry);

const BACKGROUND = createResourceReference(1, 0);
const WINDOW_BACKGROUND = createResourceReference(1, 1);
export const ICON: Value = createResourceReference(2, 0);
const FOREGROUND = createResourceReference(2, 1);
export const LABEL: Value = createResourceReference(3, 0);
export const THEME: Value = createResourceReference(4, 0);

export const ADAPTIVE_ICON_PATH = "res/mipmap-anydpi-v26/icon.xml";
export const ADAPTIVE_ICON: XmlElement = createElement(
  "adaptive-icon",
  {},
  createElement("background", { drawable: BACKGROUND }),
  createElement("foreground", { drawable: FOREGROUND }),
);

export function getIconPath(density: string, name: string): string {
  return `res/mipmap-${density}/${name}.png`;
}

function listDensityVariants(name: string): [Configuration, Value][] {
  return Object.entries(DENSITIES)
    .map(([label, density]) => [{ density }, { type: "file", text: getIconPath(label, name) }]);
}

function createTheme(parent: number): Style {
  return { type: "style", parent, items: [[ATTRIBUTE_IDS.windowBackground, WINDOW_BACKGROUND]] };
}

export function createResources(
  { name, background }: Settings,
  nightBackground: number,
): ResourceType[] {
  const color: Value = { type: "color", data: 0xff000000 + background };
  const nightColor: Value = { type: "color", data: 0xff000000 + nightBackground };
  const adaptive: Value = { type: "file", text: ADAPTIVE_ICON_PATH };
  return [
    {
      name: "color",
      entries: [
        { name: "background", values: [[{}, color]] },
        {
          name: "window",
          values: nightBackground === background
            ? [[{}, color]]
            : [[{}, color], [{ night: true }, nightColor]],
        },
      ],
    },
    {
      name: "mipmap",
      entries: [
        {
          name: "icon",
          values: [...listDensityVariants("icon"), [{ density: ANY_DENSITY, sdk: 26 }, adaptive]],
        },
        { name: "icon_foreground", values: listDensityVariants("icon_foreground") },
      ],
    },
    { name: "string", entries: [{ name: "name", values: [[{}, { type: "string", text: name }]] }] },
    {
      name: "style",
      // A WebView takes `prefers-color-scheme` from the theme, so the theme follows the system.
      entries: [{
        name: "App",
        values: [
          [{}, createTheme(DEVICE_DEFAULT_LIGHT)],
          [{ night: true }, createTheme(DEVICE_DEFAULT_DARK)],
        ],
      }],
    },
  ];
}
