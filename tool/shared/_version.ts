/** The version in `deno.json`, which an npm tarball lacks. A test checks that they agree. */
export const VERSION = "0.1.0";
