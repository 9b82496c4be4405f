/** Options of {@linkcode systemFonts}. */
export interface SystemFontsOptions {
  /** A tag such as `"ja"`, which decides among Chinese, Japanese and Korean. Default: a guess. */
  language?: string;
  /**
   * Whether the first font is monospaced, as for `codeFont`.
   *
   * @default {false}
   */
  monospace?: boolean;
  /** Where to look, with the directories below. Default: the system's and the user's directories. */
  folders?: readonly (string | URL)[];
}
