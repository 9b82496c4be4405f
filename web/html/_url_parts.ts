// How a value is encoded inside a URL, which depends on the text before it.

export type UrlPart = "start" | "path" | "query";

/** Returns the part of a URL that follows the author's `markup`, which itself follows `previous`. */
export function advanceUrlPart(previous: UrlPart, markup: string, hasPath: boolean): UrlPart {
  if (previous === "query" || /[?#]/.test(markup.replace(/&#\w+;/g, ""))) return "query";
  if (markup === "") return previous;
  // After a word or a scheme, as in `/notes${search}` or `mailto:${address}`, a value continues the URL.
  return hasPath && /[/@._~-]$/.test(markup) ? "path" : "start";
}

/** Percent-encodes `text` so that it stays within its part of the URL. */
export function encodeUrlPart(text: string, part: UrlPart): string {
  if (part === "start" || /^[\w-]*$/.test(text)) return text;
  const encoded = encodeURIComponent(text.toWellFormed());
  if (part === "query") return encoded;
  // A relative path keeps its slashes, unless they would lead to a parent directory or another host.
  const leavesDirectory = /^\/|(?:^|\/)\.\.(?:\/|$)/.test(text);
  return encoded.replace(leavesDirectory ? /%3A/g : /%3A|%2F/g, decodeURIComponent);
}
