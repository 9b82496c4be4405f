// An HTTP server for a fetch handler: native on Deno and Bun, and `node:http` with srvx on Node.
import type { AddressInfo } from "node:net";
import { throwInvalidArgument } from "../validation.ts";
import { createUnsupportedError, runtime } from "./host.ts";
import type { NetAddress, ServeInfo } from "./http.ts";

type FetchHandler = (request: Request, info: ServeInfo) => Response | Promise<Response>;

interface ListenOptions {
  port: number;
  hostname: string;
}

export interface Listener {
  port: number;
  /** Resolves when the last connection has closed after `shutdown` or `abort`. */
  finished: Promise<void>;
  /** Stops listening, and lets the requests in flight finish. */
  shutdown(): void;
  /** Stops listening, and closes every connection. After `shutdown`, Deno only stops waiting. */
  abort(): void;
}

/** Binds the socket synchronously, so that the port is known and a failure throws. */
export function createListener(options: ListenOptions, handler: FetchHandler): Listener {
  if (runtime === "Deno") return createDenoListener(options, handler);
  if (runtime === "Bun") return createBunListener(options, handler);
  if (runtime === "Node") return createNodeListener(options, handler);
  throw createUnsupportedError("serve an App", "run it on Deno, Node or Bun");
}

function createDenoListener(options: ListenOptions, handler: FetchHandler): Listener {
  const controller = new AbortController();
  const server = Deno.serve({ ...options, signal: controller.signal, onListen() {} }, handler);
  const { promise: finished, resolve, reject } = Promise.withResolvers<void>();
  server.finished.then(resolve, reject);
  let isShutDown = false;
  return {
    port: server.addr.port,
    finished,
    shutdown(): void {
      isShutDown = true;
      server.shutdown().catch(reject);
    },
    abort: () => isShutDown ? resolve() : controller.abort(),
  };
}

interface BunServer {
  port: number;
  requestIP(request: Request): { address: string; port: number } | null;
  stop(closesActiveConnections: boolean): Promise<void>;
}

function toNetAddress(hostname = "", port = 0): NetAddress {
  return { transport: "tcp", hostname, port };
}

function createBunListener(options: ListenOptions, handler: FetchHandler): Listener {
  const { Bun } = globalThis as unknown as { Bun: { serve(options: object): BunServer } };
  // Bun does not report when a body has been sent, but `stop` waits for it.
  const completed = Promise.resolve();
  const server = Bun.serve({
    ...options,
    development: false,
    reusePort: false,
    // The defaults would end a response after 10 idle seconds, and override `maxBodyBytes`.
    idleTimeout: 0,
    maxRequestBodySize: Number.MAX_SAFE_INTEGER,
    fetch(request: Request, server: BunServer): Response | Promise<Response> {
      const peer = server.requestIP(request);
      return handler(request, { remoteAddr: toNetAddress(peer?.address, peer?.port), completed });
    },
  });
  const { promise: finished, resolve, reject } = Promise.withResolvers<void>();
  return {
    port: server.port,
    finished,
    shutdown: () => void server.stop(false).then(resolve, reject),
    abort(): void {
      // The promise would wait for handlers that never return.
      server.stop(true).catch(reject);
      resolve();
    },
  };
}

function createNodeListener({ port, hostname }: ListenOptions, handler: FetchHandler): Listener {
  const { createServer } = globalThis.process.getBuiltinModule("node:http");
  const net = globalThis.process.getBuiltinModule("node:net");
  // A DNS lookup would be asynchronous.
  const host = hostname === "localhost" ? "127.0.0.1" : hostname.replace(/^\[(.*)\]$/, "$1");
  if (!net.isIP(host)) {
    throwInvalidArgument("serve an App", "hostname", 'an IP address or "localhost"', hostname);
  }
  // Deno's types lack this class.
  const { BoundSocket } = net as unknown as { BoundSocket: new (options: object) => object };
  const socket = new BoundSocket({ host, port });
  const adapter = import("srvx/node");
  const server = createServer(async (req, res) => {
    const remoteAddr = toNetAddress(req.socket.remoteAddress, req.socket.remotePort);
    const completed = new Promise<void>((resolve) =>
      res.once("close", () => {
        resolve();
        // `close` ends only the connections that are idle at that moment.
        if (!server.listening) server.closeIdleConnections();
      })
    );
    try {
      const { NodeRequest, sendNodeResponse } = await adapter;
      // `new Request` and `fetch` accept only the native request, which cannot have this method.
      if (req.method === "TRACE") return void res.writeHead(501).end();
      const request = new NodeRequest({ req, res } as never)._request!;
      const response = await handler(request, { remoteAddr, completed });
      const sending = sendNodeResponse(res, response);
      // Node would hold the headers back until the first event.
      if (response.headers.get("content-type") === "text/event-stream") res.flushHeaders();
      await sending;
    } catch (error) {
      console.error("Cannot send the response:", error);
      if (res.headersSent) res.destroy();
      else res.writeHead(500).end();
    }
  }).listen(socket);
  return {
    port: (server.address() as AddressInfo).port,
    finished: new Promise((resolve, reject) => server.on("close", resolve).on("error", reject)),
    shutdown: () => void server.close(),
    abort: () => server.close().closeAllConnections(),
  };
}
