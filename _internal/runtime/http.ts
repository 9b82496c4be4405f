// What differs between runtimes in HTTP: connection info, and what `fetch` has done to a body.
import { runtime } from "./host.ts";

/** One end of a network connection. */
export interface NetAddress {
  /** The protocol. */
  transport: "tcp" | "udp";
  /** The IP address. */
  hostname: string;
  /** The port. */
  port: number;
}

/** One end of a connection of any kind. */
export type Address =
  | NetAddress
  | { transport: "unix" | "unixpacket"; path: string }
  | { transport: "vsock"; cid: number; port: number };

/** The second argument of a `Deno.serve` handler. */
export interface ServeInfo {
  /** The other end. */
  remoteAddr: Address;
  /** Settles once the response has been sent, or the client has gone. */
  completed: Promise<void>;
}

/** The key of one of Deno's private fields, if this version has it. */
function getInternalSlot(message: Request | Response, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(message).find((key) => key.description === name);
}

/** A test that is true only of responses that hold no stream. Reading `body` would make one. */
export function createInMemoryTest(): (response: Response) => boolean {
  const key = getInternalSlot(new Response(""), "lazy static body");
  if (!key) return () => false;
  return (response) => typeof (response as unknown as Record<symbol, unknown>)[key] === "string";
}

/** The key of Deno's inner request, or `null` if there is none. */
let innerRequestKey: symbol | null | undefined;

/** Returns the `Host` header. On Deno it avoids building `headers`, which takes twice as long. */
export function getHostHeader(request: Request): string | null {
  if (innerRequestKey === undefined) {
    innerRequestKey = runtime === "Deno" && getInternalSlot(request, "request") || null;
  }
  const inner = innerRequestKey &&
    Reflect.get(request, innerRequestKey) as { header?(name: string): string | null };
  return inner?.header ? inner.header("host") : request.headers.get("host");
}

const DECODED = /^(?:\s*(?:(?:x-)?gzip|br|deflate|zstd)\s*(?:,|$))+$/i;

/** Whether `fetch` has decoded the body, which the headers then still describe as encoded. */
function isDecoded(response: Response): boolean {
  const coding = response.url === "" ? null : response.headers.get("content-encoding");
  if (coding === null) return false;
  if (runtime !== "Deno") return DECODED.test(coding);
  // Deno leaves the body as it came if the request had `Range`, or asked for `identity`. Only
  // the internal slot that `Deno.serve` also reads indicates it.
  const key = getInternalSlot(response, "response");
  const inner = key && Reflect.get(response, key) as { bodyDecoded?: boolean } | undefined;
  return inner?.bodyDecoded ?? (/^(?:gzip|br)$/.test(coding) && response.status !== 206);
}

/** A response with headers of its own, which can be changed. It takes over the body. */
export function copyResponse(response: Response): Response {
  // An upgrade to a WebSocket cannot be copied.
  if (response.status < 200) return response;
  // Bun finds a file's type only if the headers are read before the body, and a string's only as
  // it is sent, so that body must not become a stream.
  const isUntyped = runtime === "Bun" && !response.headers.has("content-type");
  const copy = isUntyped ? response.clone() : new Response(response.body, response);
  // A stream has now been split, and the half that stays would gather all of it.
  if (isUntyped) response.body?.cancel().catch(() => {});
  if (isDecoded(response)) {
    copy.headers.delete("content-encoding");
    copy.headers.delete("content-length");
  }
  return copy;
}
