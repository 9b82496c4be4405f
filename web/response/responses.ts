import {
  throwInvalidArgument,
  validateChoice,
  validateOptions,
} from "../../_internal/validation.ts";
import { Html } from "../html/markup.ts";

const RESPONSE_OPTIONS = { status: true, statusText: true, headers: true } as const;

/**
 * A page as a response, with a status (default: 200) or a whole `ResponseInit`. Markup that starts
 * with `<html>` gets its doctype.
 */
export function view(markup: Html, status: number | ResponseInit = 200): Response {
  if (!(markup instanceof Html)) {
    throwInvalidArgument(
      "make a view",
      "markup",
      "the result of html, tag or raw",
      markup,
      TypeError,
    );
  }
  const text = markup.toString();
  if (typeof status !== "number" && !(status instanceof Response)) {
    validateOptions("make a view", status, RESPONSE_OPTIONS);
  }
  const init = typeof status === "number" ? { status } : status;
  const headers = new Headers(init.headers);
  if (!headers.has("content-type")) headers.set("content-type", "text/html; charset=utf-8");
  const page = /^\s*<html[\s>]/i.test(text) ? `<!doctype html>${text}` : text;
  return new Response(page, { status: init.status, statusText: init.statusText, headers });
}

/** A redirect to a path or a URL, which is percent-encoded where it needs to be. */
export function redirect(
  location: string | URL,
  status: 301 | 302 | 303 | 307 | 308 = 302,
): Response {
  validateChoice("redirect", "status", status, [301, 302, 303, 307, 308], RangeError);
  // Browsers read a backslash as a slash, which would make "/\host" leave the site.
  const encoded = String(location).toWellFormed()
    .replace(/[^!-~]+|["<>\\]|%(?![\dA-F]{2})/gi, encodeURIComponent);
  return new Response(null, { status, headers: { location: encoded } });
}
