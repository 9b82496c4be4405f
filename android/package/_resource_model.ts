// Compiled XML and resources, before they take an APK's binary form or a bundle's protobuf.

export const ANDROID_NAMESPACE = "http://schemas.android.com/apk/res/android";
export const APP_PACKAGE = 0x7f;

/** The framework's attributes. A device goes by the id, and ignores the name. */
export const ATTRIBUTE_IDS = {
  theme: 0x01010000,
  label: 0x01010001,
  icon: 0x01010002,
  name: 0x01010003,
  debuggable: 0x0101000f,
  exported: 0x01010010,
  launchMode: 0x0101001d,
  screenOrientation: 0x0101001e,
  configChanges: 0x0101001f,
  scheme: 0x01010027,
  host: 0x01010028,
  port: 0x01010029,
  pathPrefix: 0x0101002b,
  windowBackground: 0x01010054,
  drawable: 0x01010199,
  minSdkVersion: 0x0101020c,
  versionCode: 0x0101021b,
  versionName: 0x0101021c,
  windowSoftInputMode: 0x0101022b,
  targetSdkVersion: 0x01010270,
  supportsRtl: 0x010103af,
  extractNativeLibs: 0x010104ea,
  autoVerify: 0x010104ee,
  enableOnBackInvokedCallback: 0x0101066c,
} as const;

export type Value =
  | { type: "string" | "file"; text: string }
  | { type: "reference" | "integer" | "flags" | "boolean" | "color"; data: number };

export interface Attribute {
  name: string;
  /** Only those in Android's namespace have one. */
  id?: number;
  value: Value;
}

export interface XmlElement {
  name: string;
  attributes: Attribute[];
  children: XmlElement[];
}

export interface Style {
  type: "style";
  parent: number;
  items: [attribute: number, Value][];
}

export interface Configuration {
  density?: number;
  sdk?: number;
  night?: boolean;
}

/** The resources of one type. The id of a type, and of an entry, is derived from its index. */
export interface ResourceType {
  name: string;
  entries: { name: string; values: [Configuration, Value | Style][] }[];
}

type AttributeInput = Value | string | number | boolean | undefined;

function toValue(input: NonNullable<AttributeInput>): Value {
  if (typeof input === "string") return { type: "string", text: input };
  if (typeof input === "number") return { type: "integer", data: input };
  return typeof input === "boolean" ? { type: "boolean", data: input ? 0xffffffff : 0 } : input;
}

export function createReference(id: number): Value {
  return { type: "reference", data: id };
}

/** Attributes go in rising order of id, those without one last, or a device finds none of them. */
export function createElement(
  name: string,
  input: Partial<Record<keyof typeof ATTRIBUTE_IDS | "package", AttributeInput>>,
  ...children: XmlElement[]
): XmlElement {
  const ids: Record<string, number> = ATTRIBUTE_IDS;
  const attributes = Object.entries(input)
    .flatMap(([name, item]) =>
      item === undefined ? [] : { name, id: ids[name], value: toValue(item) }
    )
    .sort((a, b) => (a.id ?? Infinity) - (b.id ?? Infinity));
  return { name, attributes, children };
}
