import { formatValue } from "../../_internal/format_value.ts";
import { findSuggestion } from "../../_internal/suggest.ts";
import { checkArguments } from "./_arguments.ts";
import type { DriverKernel, DriverProgram } from "./_interface.ts";
import { Resource } from "./_resources.ts";
import type { Session } from "./_session.ts";
import { checkSizes } from "./_sizes.ts";
import type { Kernel, Launch, Program } from "../kernel.ts";

/** The launch's sizes, without the dimensions left out at the end. */
function trimDimensions(sizes: unknown[]): unknown[] {
  return sizes.slice(0, Math.max(1, sizes.findLastIndex((size) => size !== undefined) + 1));
}

/** Remembers its last launch, so that a loop has the same sizes checked only once. */
function memoizeLaunch(make: (sizes: unknown[]) => Launch): (...sizes: unknown[]) => Launch {
  let last: { sizes: unknown[]; launch: Launch } | undefined;
  return (...sizes) => {
    if (
      last?.sizes.length !== sizes.length || last.sizes.some((size, index) => size !== sizes[index])
    ) {
      last = { sizes, launch: make(trimDimensions(sizes)) };
    }
    return last.launch;
  };
}

class DeviceLaunch implements Launch {
  readonly #program: DeviceProgram;
  readonly #kernel: DriverKernel;
  readonly #global: unknown[];
  readonly #local: unknown[] | undefined;
  #withLocal: ReturnType<typeof memoizeLaunch> | undefined;
  #sizes: ReturnType<typeof checkSizes> | undefined;

  constructor(program: DeviceProgram, kernel: DriverKernel, global: unknown[], local?: unknown[]) {
    this.#program = program;
    this.#kernel = kernel;
    this.#global = global;
    this.#local = local;
  }

  local(...sizes: unknown[]): Launch {
    this.#withLocal ??= memoizeLaunch((local) =>
      new DeviceLaunch(this.#program, this.#kernel, this.#global, local)
    );
    return this.#withLocal(...sizes);
  }

  async run(...args: unknown[]): Promise<void> {
    const kernel = this.#kernel;
    const { session, closed } = this.#program;
    const action = `run ${kernel.name}`;
    session.expectOpen(action);
    if (closed) throw new TypeError(`Cannot ${action}: its program is closed`);
    this.#sizes ??= checkSizes(
      kernel,
      session.info,
      this.#global,
      this.#local,
    );
    const { global, local } = this.#sizes;
    const empty = global.includes(0);
    const values = checkArguments(kernel, session, args, empty);
    if (!empty) await session.enqueue(() => kernel.launch(values, global, local));
  }
}

export class DeviceProgram extends Resource implements Program {
  readonly kernelNames: readonly string[];
  readonly #kernels: readonly DriverKernel[];

  constructor(session: Session, program: DriverProgram) {
    super(session, () => session.post(() => program.release()));
    this.#kernels = program.kernels;
    this.kernelNames = program.kernels.map(({ name }) => name);
  }

  kernel(name: string): Kernel {
    this.expectOpen("get a kernel of the program");
    const kernel = this.#kernels.find((kernel) => kernel.name === name);
    if (!kernel) {
      const suggestion = findSuggestion(String(name), this.kernelNames);
      const hint = suggestion
        ? `did you mean ${suggestion}?`
        : `it has ${this.kernelNames.join(", ") || "none"}`;
      throw new RangeError(`Cannot find the kernel ${formatValue(name)} in the program; ${hint}`);
    }
    return { name, global: memoizeLaunch((sizes) => new DeviceLaunch(this, kernel, sizes)) };
  }
}
