// A kernel of a user's WGSL program.
import { toBits } from "../driver/_elements.ts";
import type { Argument, DriverKernel, Sampling } from "../driver/_interface.ts";
import type { CommandBatcher } from "./_command_batcher.ts";
import { type Binding, getMemoryId, type PipelineSpec, type Slot } from "./_protocol.ts";
import type { Declarations } from "./wgsl/_declarations.ts";
import { createSplitSource, splitDispatch, type Triple } from "./wgsl/_split_dispatch.ts";
import type { EntryPoint } from "./wgsl/reflect.ts";

export interface KernelContext {
  batcher: CommandBatcher;
  module: Declarations;
  maxLocal: number;
  /** The workgroups of one dispatch, in each dimension. */
  maxGroups: number;
  /** Enqueues the compilation of a pipeline that is released with the program, and returns its id. */
  addPipeline(source: string, spec: Omit<PipelineSpec, "id" | "constants">): number;
}

function toBinding(argument: Argument): Binding {
  if ("bytes" in argument) return getMemoryId(argument);
  if ("value" in argument) return [toBits(argument.value, argument.type)];
  if (argument instanceof Uint8Array) return [...new Uint32Array(argument.buffer)];
  const { filter, address } = argument as Sampling;
  return `${filter}/${address}`;
}

export function createUserKernel(
  { batcher, module, maxLocal, maxGroups, addPipeline }: KernelContext,
  { slots, ...signature }: EntryPoint,
  pipelineId: number,
): DriverKernel {
  const { name, parameters, fixedLocal } = signature;
  let splitPipelineId: number | undefined;

  function addSplitPipeline(): number {
    let binding = 0;
    while (slots.some((slot) => slot.group === 0 && slot.binding === binding)) binding++;
    const offsetSlot: Slot = { group: 0, binding, entry: { buffer: { type: "uniform" } } };
    const source = createSplitSource(module, name, binding);
    return addPipeline(source, { entryPoint: name, slots: [offsetSlot, ...slots] });
  }

  function launch(args: Argument[], global: readonly number[]): void {
    const groups = fixedLocal.map((size, axis) => Math.ceil((global[axis] ?? 1) / size)) as Triple;
    const bindings = args.filter((_, index) => !parameters[index]!.unused).map(toBinding);
    if (Math.max(...groups) <= maxGroups) {
      return batcher.send(["launch", pipelineId, ...groups, ...bindings]);
    }
    splitPipelineId ??= addSplitPipeline();
    for (const { size, words } of splitDispatch(groups, fixedLocal, maxGroups)) {
      batcher.send(["launch", splitPipelineId, ...size, words, ...bindings]);
    }
  }

  return { ...signature, maxLocal, launch };
}
