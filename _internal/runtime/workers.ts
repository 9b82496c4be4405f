// Threads that serve messages, and keep no process alive.
import { getBuiltin, runtime } from "./host.ts";

export interface BackgroundWorker {
  post(message: unknown): void;
  stop(): void;
}

/**
 * Starts a worker from the text of `makeListener`, which needs no permission and survives bundling:
 * it must use nothing from outside its own body. A worker that may not start, or that fails, never
 * does its work, and reports no error.
 */
export function startWorker(makeListener: () => (message: never) => void): BackgroundWorker {
  // A bundler that keeps names wraps inner functions in `__name`.
  const source = `const __name = (value) => value; const listener = (${makeListener})();`;
  try {
    return runtime === "browser" ? startWebWorker(source) : startNodeWorker(source);
  } catch {
    return { post(): void {}, stop(): void {} };
  }
}

function startWebWorker(source: string): BackgroundWorker {
  const text = `${source} onmessage = ({ data }) => listener(data);`;
  const url = URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
  const worker = new Worker(url, { type: "module" });
  URL.revokeObjectURL(url);
  worker.onerror = (event) => event.preventDefault();
  return { post: (message) => worker.postMessage(message), stop: () => worker.terminate() };
}

function startNodeWorker(source: string): BackgroundWorker {
  const text = `import { parentPort } from "node:worker_threads";
    ${source} parentPort.on("message", listener);`;
  const url = new URL(`data:text/javascript,${encodeURIComponent(text)}`);
  // The program's own flags, such as `--import`, are not for this thread.
  const worker = new (getBuiltin("worker_threads").Worker)(url, { execArgv: [] });
  worker.on("error", () => {}).unref();
  return { post: (message) => worker.postMessage(message), stop: () => void worker.terminate() };
}
