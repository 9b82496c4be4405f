// Parses the target of `connect`. SQLite creates a file for any string, so one that resembles a
// server address is rejected.
import { toFilePath } from "../_internal/runtime/files.ts";

const SERVER_KEYS = "host|hostaddr|port|dbname|user|password|sslmode|service|application_name|" +
  "connect_timeout|options|server|data source|database|user ?id|username|uid|pwd";
const HAS_SERVER_KEY = new RegExp(`(?:^["']?|[\\s;])(?:${SERVER_KEYS})\\s*=`, "i");
const PAIR = /\s*([a-z_]+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?:[^\s'\\]|\\.)*))(?:\s+|$)/gsy;
const LOOKS_REMOTE = /^\W*(?:\w+=["']?)?(?:(?:jdbc:)?postgres(?:ql)?:|[a-z][a-z\d+:]+:\/\/)/i;
const HINT = 'expected a file path, ":memory:" or a postgres:// URL';

function hasServerKeys(target: string): boolean {
  return HAS_SERVER_KEY.test(target) && !/^[^\s;]*\.(?:db|sqlite3?)$|^\.{0,2}\//.test(target);
}

/** libpq's `host=db user=app`, as a URL. */
function convertPairsToUrl(target: string): string {
  const pairs = [...target.matchAll(PAIR)];
  if (
    pairs.map(([whole]) => whole).join("") !== target ||
    /;\s*[\w ]+=/.test(removeQuotedStrings(target))
  ) {
    throw new Error(`it is not a list of libpq's key=value pairs; ${HINT}`);
  }
  const query = new URLSearchParams();
  for (const [, key, quoted, bare] of pairs) {
    query.set(key === "hostaddr" ? "host" : key!, (quoted ?? bare!).replace(/\\(.)/gs, "$1"));
  }
  if (query.has("service")) throw new Error(`service files are not read; ${HINT}`);
  return `postgres://?${query}`;
}

function removeQuotedStrings(text: string): string {
  return text.replace(/'(?:[^'\\]|\\.)*'/gs, "");
}

export function parseConnectionString(target: string): { url: string } | { path: string } {
  const scheme = /^([a-z][a-z\d+]+):\/\//i.exec(target)?.[1]?.toLowerCase();
  if (scheme === "postgres" || scheme === "postgresql") return { url: target };
  if (scheme === "file") return { path: toFilePath(new URL(target)) };
  if (scheme && scheme !== "sqlite") {
    throw new Error(`there is no engine for ${scheme}://; ${HINT}`);
  }
  const path = target.replace(/^sqlite:(\/\/)?/, "");
  // SQLite would open a temporary database, and lose it.
  if (path === "") throw new Error('the path is empty; expected a file path or ":memory:"');
  if (path !== target) return { path };
  if (LOOKS_REMOTE.test(target)) throw new Error(`it is not a valid URL; ${HINT}`);
  return hasServerKeys(target) ? { url: convertPairsToUrl(target) } : { path };
}

/** A password may stand before a host, in a query, or in a pair. */
export function redactPassword(target: string): string {
  return target.replace(/(?:password|pwd)\s*=.*/is, (rest) => rest.includes("@") ? "…@" : "…")
    .replace(/\/\/.*@/s, "//").replace(/:.*@/s, "@").replace(/\?.*/s, "");
}
