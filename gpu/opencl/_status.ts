import { GpuError } from "../errors.ts";

/** The names of the statuses, in runs that count down from a first number. */
const RUNS: [number, string][] = [
  [
    -1,
    `DEVICE_NOT_FOUND DEVICE_NOT_AVAILABLE COMPILER_NOT_AVAILABLE MEM_OBJECT_ALLOCATION_FAILURE
    OUT_OF_RESOURCES OUT_OF_HOST_MEMORY PROFILING_INFO_NOT_AVAILABLE MEM_COPY_OVERLAP
    IMAGE_FORMAT_MISMATCH IMAGE_FORMAT_NOT_SUPPORTED BUILD_PROGRAM_FAILURE MAP_FAILURE
    MISALIGNED_SUB_BUFFER_OFFSET EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST COMPILE_PROGRAM_FAILURE
    LINKER_NOT_AVAILABLE LINK_PROGRAM_FAILURE DEVICE_PARTITION_FAILED KERNEL_ARG_INFO_NOT_AVAILABLE`,
  ],
  [
    -30,
    `VALUE DEVICE_TYPE PLATFORM DEVICE CONTEXT QUEUE_PROPERTIES COMMAND_QUEUE HOST_PTR MEM_OBJECT
    IMAGE_FORMAT_DESCRIPTOR IMAGE_SIZE SAMPLER BINARY BUILD_OPTIONS PROGRAM PROGRAM_EXECUTABLE
    KERNEL_NAME KERNEL_DEFINITION KERNEL ARG_INDEX ARG_VALUE ARG_SIZE KERNEL_ARGS WORK_DIMENSION
    WORK_GROUP_SIZE WORK_ITEM_SIZE GLOBAL_OFFSET EVENT_WAIT_LIST EVENT OPERATION GL_OBJECT
    BUFFER_SIZE MIP_LEVEL GLOBAL_WORK_SIZE PROPERTY IMAGE_DESCRIPTOR COMPILER_OPTIONS
    LINKER_OPTIONS DEVICE_PARTITION_COUNT PIPE_SIZE DEVICE_QUEUE SPEC_ID`
      .replace(/\w+/g, "INVALID_$&"),
  ],
  [-72, "MAX_SIZE_RESTRICTION_EXCEEDED"],
  [-1000, "INVALID_GL_SHAREGROUP_REFERENCE_KHR PLATFORM_NOT_FOUND_KHR"],
];

export const BUILD_PROGRAM_FAILURE = -11;
export const INVALID_BUILD_OPTIONS = -43;

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof GpuError && /ALLOCATION_FAILURE|OUT_OF_/.test(error.code);
}

export function getStatusName(status: number): string {
  for (const [first, names] of RUNS) {
    const name = names.split(/\s+/)[first - status];
    if (name) return `CL_${name}`;
  }
  return `CL_STATUS_${status}`;
}

/** Throws unless OpenCL reported success. */
export function checkStatus(status: number, action: string): void {
  if (status === 0) return;
  const code = getStatusName(status);
  throw new GpuError(`Cannot ${action}: OpenCL reports ${code} (${status})`, code);
}
