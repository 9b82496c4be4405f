import { formatValue } from "../_internal/format_value.ts";

const URI = /^(?:[\w\-#;/?:@&=+$,.!~*'()[\]]|%[\dA-Fa-f]{2})+$/;
const CORE = /^(?:!|(?:!!|tag:yaml\.org,2002:)(?:str|int|float|bool|null|map|seq))$/;

/** A node with a tag outside the core schema, such as `!Ref Bucket`. */
export class Tagged<T = unknown> {
  /** The tag: `"!Ref"`, `"!!set"`, or a whole URI such as `"tag:example.com,2031:point"`. */
  readonly tag: string;
  /** The content. A tagged scalar is read as a string, since only its tag could say more. */
  readonly value: T;

  /** Puts `tag` on `value`. */
  constructor(tag: string, value: T) {
    if (typeof tag !== "string" || !URI.test(tag) || CORE.test(tag)) {
      throw new TypeError(
        `Cannot use the tag ${formatValue(tag)}: write one outside the core schema, like "!Ref"`,
      );
    }
    this.tag = tag;
    this.value = value;
  }

  /** The value, since JSON has no tags. */
  toJSON(): T {
    return this.value;
  }
}
