/** A failure that a driver reported. */
export class GpuError extends Error {
  /** The name of the class. */
  override name = "GpuError";
  /** The driver's name for it, such as `"CL_OUT_OF_RESOURCES"` or `"GPUValidationError"`. */
  readonly code: string;

  /** Makes the error from its message and the driver's name for it. */
  constructor(message: string, code: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Kernel source that does not compile. */
export class GpuCompileError extends Error {
  /** The name of the class. */
  override name = "GpuCompileError";
  /** All that the compiler said. */
  readonly log: string;
  /** The line of the first error, from 1, if the compiler gave one. */
  readonly line: number | undefined;
  /** Its column, from 1. */
  readonly column: number | undefined;

  /** Makes the error from the compiler's log and the position of its first error. */
  constructor(log: string, line?: number, column?: number) {
    super(`Cannot compile the kernel source${line ? ` at line ${line}` : ""}: ${log.trim()}`);
    this.log = log;
    this.line = line;
    this.column = column;
  }
}

/** Why there is no device: what is missing on the machine or in the process. */
export type UnavailableReason = "no-adapter" | "no-library" | "no-permission" | "no-device";

/** No device fits what `openDevice` was asked for. */
export class GpuUnavailableError extends Error {
  /** The name of the class. */
  override name = "GpuUnavailableError";
  /** Which case it is. */
  readonly reason: UnavailableReason;
  /** The case in words. */
  readonly detail: string;
  /** What to install or allow. */
  readonly remedy: string;

  /** Makes the error from its case, that case in words, and what to do. */
  constructor(reason: UnavailableReason, detail: string, remedy: string) {
    super(`Cannot open a device: ${detail}; ${remedy}`);
    this.reason = reason;
    this.detail = detail;
    this.remedy = remedy;
  }
}

/** A syntax error in the text passed to `evaluate`. */
export class ExpressionError extends SyntaxError {
  /** The name of the class. */
  override name = "ExpressionError";
  /** Where it is, in characters from 1. */
  readonly column: number;

  /** Makes the error from what is wrong and where. */
  constructor(reason: string, column: number) {
    super(`Cannot evaluate the expression at column ${column}: ${reason}`);
    this.column = column;
  }
}
