import {
  getAddress,
  type NativeLibrary,
  openLibrary,
  type SymbolDefinitions,
} from "../_internal/runtime/ffi.ts";
import { os } from "../_internal/runtime/host.ts";

/** An open library and its monotonic clock. Every system's counter is the same in all threads. */
export interface SystemClock {
  read: () => bigint;
  library: { close(): void };
}

const NS_PER_SECOND = 1_000_000_000n;

/** `CLOCK_MONOTONIC` where it is not 1. */
const MONOTONIC_IDS: Record<string, number> = { freebsd: 4, netbsd: 3, solaris: 4, illumos: 4 };

// An array this small lives on the moving heap unless its buffer is made first.
function words(count: number): BigInt64Array<ArrayBuffer> {
  return new BigInt64Array(new ArrayBuffer(8 * count));
}

function openLibc<const Symbols extends SymbolDefinitions>(
  symbols: Symbols,
): NativeLibrary<Symbols> {
  const failures: unknown[] = [];
  for (const name of ["libc.so.6", "libc.so.7", "libc.so"]) {
    try {
      return openLibrary(name, symbols);
    } catch (error) {
      failures.push(error);
    }
  }
  throw failures[0];
}

function openPosix(): SystemClock {
  const library = openLibc({ clock_gettime: { parameters: ["i32", "usize"], result: "void" } });
  const { clock_gettime } = library.symbols;
  const id = MONOTONIC_IDS[os] ?? 1;
  const timespec = words(2);
  const pointer = getAddress(timespec);
  function read(): bigint {
    clock_gettime(id, pointer);
    // Truncating lets the compiler do the sum in one machine word.
    return BigInt.asIntN(64, timespec[0]! * NS_PER_SECOND + timespec[1]!);
  }
  return { read, library };
}

function openMach(): SystemClock {
  const library = openLibrary("/usr/lib/libSystem.B.dylib", {
    mach_absolute_time: { parameters: [], result: "u64" },
    mach_timebase_info: { parameters: ["buffer"], result: "i32" },
  });
  const { mach_absolute_time, mach_timebase_info } = library.symbols;
  const timebase = new Uint32Array(2);
  mach_timebase_info(timebase);
  const numerator = BigInt(timebase[0]!);
  const denominator = BigInt(timebase[1]!);
  return { read: () => mach_absolute_time() * numerator / denominator, library };
}

function openWindows(): SystemClock {
  const library = openLibrary("kernel32.dll", {
    QueryPerformanceCounter: { parameters: ["buffer"], result: "i32" },
    QueryPerformanceFrequency: { parameters: ["buffer"], result: "i32" },
  });
  const { QueryPerformanceCounter, QueryPerformanceFrequency } = library.symbols;
  const ticks = words(1);
  QueryPerformanceFrequency(ticks);
  const ticksPerSecond = ticks[0]!;
  function read(): bigint {
    QueryPerformanceCounter(ticks);
    return ticks[0]! * NS_PER_SECOND / ticksPerSecond;
  }
  return { read, library };
}

export function openSystemClock(): SystemClock {
  if (os === "darwin") return openMach();
  return os === "windows" ? openWindows() : openPosix();
}
