import { runForOutput } from "./process.ts";

/** Options for a server that only this machine can reach, on a free port. */
export const LOOPBACK = { hostname: "127.0.0.1", port: 0 };

/** Calls a fetch handler without a socket. */
export async function sendRequest(app, path: string, init?: RequestInit): Promise<Response> {
  return await app.fetch(new Request(`http://localhost${path}`, init));
}

/** Sends one request with curl, without normalizing the path. The test must require `curl`. */
export async function curl(url: string, ...args: string[]) {
  const fixed = ["-q", "-sSig", "--path-as-is", "--noproxy", "*", "--max-time", "60"];
  const text = (await runForOutput("curl", [...fixed, ...args, url]))
    .replace(/^HTTP\/1.1 100 .*\r\n\r\n/, "");
  const end = text.indexOf("\r\n\r\n");
  const [statusLine, ...lines] = text.slice(0, end).split("\r\n");
  return {
    status: Number(statusLine.split(" ")[1]),
    headers: new Headers(lines.map((line) => /^(.*?): ?(.*)/.exec(line).slice(1))),
    body: text.slice(end + 4),
  };
}

/** Collects what goes to a console method, until it is disposed. */
export function captureConsole(method: "log" | "error") {
  const original = console[method];
  const calls: unknown[][] = [];
  console[method] = (...args) => calls.push(args);
  return { calls, [Symbol.dispose]: () => void (console[method] = original) };
}
