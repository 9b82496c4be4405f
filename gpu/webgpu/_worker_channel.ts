// The server in a worker, since Deno's `mapAsync` and `onSubmittedWorkDone` hold their thread until
// the device is idle.
import { getErrorMessage } from "../../_internal/format_value.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { sleepSync } from "../../_internal/runtime/process.ts";
import { drainAtExit, holdExit } from "../driver/_exit.ts";
import type { Calls, Channel, Reply, Request } from "./_protocol.ts";
import { serve } from "./_server.ts";
import { createMemories } from "./_server_memory.ts";
import { createRecorder } from "./_server_recorder.ts";

/** A worker that has died cannot notify a thread that blocks. */
const MAX_DRAIN_MS = 10_000;
/** A worker that a debugger or `--coverage` inspects never ends by itself. */
const EXIT_TIMEOUT_MS = 1000;
/** Time for the worker to end, where its `exit` event cannot be relied on. */
const EXIT_DELAY_MS = 300;
/**
 * After its `exit` event, which is the last sign of it, the worker's thread still frees Mesa's data
 * for a few milliseconds. A process that ends meanwhile frees the same data, and aborts.
 */
const THREAD_END_MS = 100;

/** A bundler that keeps names wraps inner functions in `__name`. */
const WORKER_SOURCE = `import { parentPort } from "node:worker_threads";
const __name = (value) => value;
(${serve})(parentPort, ${createMemories}, ${createRecorder});`;

/** It keeps the process alive only while an answer is due. */
export class WorkerChannel implements Channel {
  readonly #worker = new (getBuiltin("worker_threads").Worker)(
    new URL(`data:text/javascript,${encodeURIComponent(WORKER_SOURCE)}`),
  );
  readonly #pending = new Map<number, (reply: Reply) => void>();
  readonly #stopDraining = drainAtExit((event) => this.#drain(event));
  #requests = 0;
  /** The count of requests when the event loop was last empty. */
  #requestsWhenIdle: number | undefined;
  readonly #exited = new Promise((resolve) => this.#worker.once("exit", resolve));
  #closing: Promise<void> | undefined;
  #lost: Reply["error"];
  /** Lets the worker go on after a drain. */
  #resume = (): void => {};

  /** Closes a device that was left open, once a whole turn of `beforeunload` has not used it. */
  readonly #beforeUnload = (event: Event): void => {
    if (event.defaultPrevented) return;
    event.preventDefault();
    if (this.#requestsWhenIdle === this.#requests) this.close();
    this.#requestsWhenIdle = this.#requests;
  };

  constructor() {
    globalThis.addEventListener("beforeunload", this.#beforeUnload);
    this.#worker.on("message", (reply: Reply) => this.#resolveRequest(reply));
    this.#worker.on("error", (cause) => {
      const error = { code: "GPUDeviceLost", message: getErrorMessage(cause) };
      this.#lost = error;
      for (const id of this.#pending.keys()) this.#resolveRequest({ id, error });
    });
  }

  request(request: Omit<Request, "id">, transfers: ArrayBuffer[]): Promise<Reply> {
    const id = this.#requests++;
    return new Promise((resolve) => {
      if (this.#lost) return resolve({ id, error: this.#lost });
      this.#pending.set(id, resolve);
      this.#worker.ref();
      this.#worker.postMessage({ id, ...request }, transfers);
    });
  }

  /**
   * The worker unloads the driver as it ends, which crashes a process that is exiting meanwhile.
   * So it ends by itself: `exit` then comes after the unloading, and with `terminate` before it.
   */
  close(): Promise<void> {
    return this.#closing ??= (async () => {
      globalThis.removeEventListener("beforeunload", this.#beforeUnload);
      this.#post("leave");
      this.#lost ??= { code: "GPUDeviceLost", message: "the process was ending" };
      this.#worker.ref();
      let terminated = false;
      const timer = setTimeout(() => {
        terminated = true;
        this.#worker.terminate();
      }, EXIT_TIMEOUT_MS);
      await this.#exited;
      clearTimeout(timer);
      if (terminated) await new Promise((resolve) => setTimeout(resolve, EXIT_DELAY_MS));
      this.#stopDraining();
      holdExit(THREAD_END_MS);
    })();
  }

  /** Makes a call whose answer nobody reads. */
  #post(call: keyof Calls, ...args: unknown[]): void {
    const request: Request = { id: this.#requests++, commands: [], call, args };
    if (!this.#lost) this.#worker.postMessage(request);
  }

  #drain({ type }: Pick<Event, "type">): void {
    if (!this.#lost) {
      this.#resume();
      const state = new Int32Array(new SharedArrayBuffer(4));
      this.#post("drain", state);
      Atomics.wait(state, 0, 0, MAX_DRAIN_MS);
      this.#resume = () => {
        Atomics.store(state, 0, 2);
        Atomics.notify(state, 0);
      };
      // A fatal error ends the worker and the process at once, and the driver's exit handler crashes
      // if the worker has unloaded it. So the worker blocks until the process is seen to live.
      if (type === "unload") this.#resume();
      else setTimeout(this.#resume);
    }
    // `deno test` goes on to `unload` even though `beforeunload` was canceled.
    if (type === "unload" && this.#requestsWhenIdle !== undefined) this.close();
    if (this.#closing) sleepSync(EXIT_DELAY_MS);
  }

  #resolveRequest(reply: Reply): void {
    this.#pending.get(reply.id)?.(reply);
    this.#pending.delete(reply.id);
    if (this.#pending.size === 0 && !this.#closing) this.#worker.unref();
  }
}
