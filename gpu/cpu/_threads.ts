// Runs a kernel's tasks on the calling thread and on workers. Each takes the next task that is left,
// so a worker that is slow to start, or never does, holds up nobody.
import { type BackgroundWorker, startWorker } from "../../_internal/runtime/workers.ts";
import { GpuError } from "../errors.ts";

/** A kernel's one export. `thread` is 0 on the calling thread. */
type Run = (task: number, thread: number, ...args: number[]) => void;

export interface Job {
  kernel: WebAssembly.Module;
  tasks: number;
  args: number[];
  /** The maximum number of threads that work on it. */
  threads: number;
}

interface Message {
  memory: WebAssembly.Memory;
  /** The kernel comes only with the first use of its number. */
  id: number;
  kernel?: WebAssembly.Module;
  thread: number;
  tasks: number;
  args: number[];
  /** Tasks taken, tasks done, and whether one failed. */
  progress: Int32Array;
  /** Messages that this worker has not yet read. */
  backlog: Int32Array;
}

/** Kernels that a worker keeps. Their numbers go round, so a new one replaces the oldest. */
const MAX_KERNELS = 256;
const MAX_BACKLOG = 16;

/** All that a worker runs. */
function makeListener(): (message: Message) => void {
  const runs: Run[] = [];
  return ({ memory, id, kernel, thread, tasks, args, progress, backlog }) => {
    Atomics.sub(backlog, 0, 1);
    if (kernel) {
      delete runs[id];
      const imports = { Math, js: { memory, mod: (x: number, y: number) => x % y } };
      runs[id] = new WebAssembly.Instance(kernel, imports as never).exports.run as Run;
    }
    for (let task; runs[id] && (task = Atomics.add(progress, 0, 1)) < tasks;) {
      try {
        runs[id](task, thread, ...args);
      } catch {
        Atomics.store(progress, 2, 1);
      }
      if (Atomics.add(progress, 1, 1) === tasks - 1) Atomics.notify(progress, 1);
    }
  };
}

function createCounters(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

class PoolWorker {
  readonly worker: BackgroundWorker = startWorker(makeListener);
  readonly #backlog = createCounters(1);
  readonly #kernels: WebAssembly.Module[] = [];
  #sent = 0;

  offer(kernel: WebAssembly.Module, rest: Omit<Message, "id" | "kernel" | "backlog">): void {
    if (Atomics.load(this.#backlog, 0) >= MAX_BACKLOG) return;
    Atomics.add(this.#backlog, 0, 1);
    const known = this.#kernels.indexOf(kernel);
    const id = known < 0 ? this.#sent++ % MAX_KERNELS : known;
    this.#kernels[id] = kernel;
    this.worker.post({
      ...rest,
      id,
      kernel: known < 0 ? kernel : undefined,
      backlog: this.#backlog,
    });
  }
}

/** A page's own thread may not sleep. It then spins, for the length of one task at most. */
let maySleep = true;

function awaitTasks(progress: Int32Array, tasks: number): void {
  for (let done; (done = Atomics.load(progress, 1)) < tasks;) {
    try {
      if (maySleep) Atomics.wait(progress, 1, done);
    } catch {
      maySleep = false;
    }
  }
}

export class ThreadPool {
  readonly #memory: WebAssembly.Memory;
  readonly #runs = new WeakMap<WebAssembly.Module, Run>();
  readonly #workers: PoolWorker[] = [];

  constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
  }

  /** Returns when all tasks are done. */
  run({ kernel, tasks, args, threads }: Job): void {
    const run = this.#instantiate(kernel);
    const helpers = Math.min(threads, tasks) - 1;
    if (helpers < 1) {
      for (let task = 0; task < tasks; task++) run(task, 0, ...args);
      return;
    }
    const progress = createCounters(3);
    const memory = this.#memory;
    for (let index = 0; index < helpers; index++) {
      const helper = this.#workers[index] ??= new PoolWorker();
      helper.offer(kernel, { memory, thread: index + 1, tasks, args, progress });
    }
    let failure: unknown;
    for (let task; (task = Atomics.add(progress, 0, 1)) < tasks; Atomics.add(progress, 1, 1)) {
      try {
        run(task, 0, ...args);
      } catch (error) {
        // The workers must be done with the memory before the error propagates.
        failure ??= error;
      }
    }
    awaitTasks(progress, tasks);
    if (failure) throw failure;
    if (Atomics.load(progress, 2)) {
      throw new GpuError(
        "Cannot compute on the CPU: a worker failed; use threads: 1",
        "RuntimeError",
      );
    }
  }

  stop(): void {
    for (const { worker } of this.#workers.splice(0)) worker.stop();
  }

  #instantiate(kernel: WebAssembly.Module): Run {
    let run = this.#runs.get(kernel);
    if (!run) {
      const imports = { Math, js: { memory: this.#memory, mod: (x: number, y: number) => x % y } };
      run = new WebAssembly.Instance(kernel, imports as never).exports.run as Run;
      this.#runs.set(kernel, run);
    }
    return run;
  }
}
