"""Runs one job of PyOpenCL or CLBlast for each line of standard input, and times it itself.

The arguments are the device's name and the folder that holds the inputs. A line is the name of a
job and a size. The answer is the milliseconds; with `save`, the result goes to the folder too.
"""
import ctypes
import functools
import sys
import time
import warnings

import numpy as np
import pyopencl as cl
import pyopencl.array as arrays
from pyopencl.algorithm import RadixSort
from pyopencl.elementwise import ElementwiseKernel
from pyopencl.scan import InclusiveScanKernel
from pyopencl.tools import ImmediateAllocator, MemoryPool

warnings.simplefilter("ignore")
name, folder = sys.argv[1:]
device = next(d for p in cl.get_platforms() for d in p.get_devices() if d.name.strip() == name)
context = cl.Context([device])
queue = cl.CommandQueue(context)
# Plinth reuses freed buffers, so the peers do too.
pool = MemoryPool(ImmediateAllocator(queue))


def load(name, dtype=np.float32):
    return arrays.to_device(queue, np.fromfile(f"{folder}/{name}", dtype), allocator=pool)


def matmul(n):
    a, b = load("a"), load("b")
    c = arrays.zeros_like(a)
    size, pointer = ctypes.c_size_t, ctypes.c_void_p
    sgemm = ctypes.CDLL("libclblast.so.1").CLBlastSgemm
    row_major, as_is = 101, 111
    matrix = lambda x: (pointer(x.base_data.int_ptr), size(0), size(n))

    def run():
        status = sgemm(
            row_major, as_is, as_is, size(n), size(n), size(n), ctypes.c_float(1), *matrix(a),
            *matrix(b), ctypes.c_float(0), *matrix(c), ctypes.byref(pointer(queue.int_ptr)), None)
        assert status == 0, status
        return c
    return run


def elementwise(expression):
    def prepare(_):
        x, y = load("x"), load("y")
        z = arrays.empty_like(x)
        kernel = ElementwiseKernel(
            context, "float a, const float *x, const float *y, float *z", f"z[i] = {expression}")
        return lambda: (kernel(2, x, y, z), z)[1]
    return prepare


def total(_):
    x = load("x")
    return lambda: arrays.sum(x).get()


def scan(_):
    x = load("x")
    out = arrays.empty_like(x)
    kernel = InclusiveScanKernel(context, np.float32, "a + b", neutral="0")
    return lambda: (kernel(x, out, allocator=pool), out)[1]


def sort(_):
    keys = load("keys", np.uint32)
    kernel = RadixSort(context, "unsigned *keys", "keys[i]", ["keys"])
    return lambda: kernel(keys, key_bits=32, allocator=pool)[0][0]


def launches(count):
    source = "__kernel void add(__global float* x, float step) { x[get_global_id(0)] += step; }"
    kernel = cl.Program(context, source).build().add
    kernel.set_scalar_arg_dtypes([None, np.float32])
    x = arrays.zeros(queue, 256, np.float32)

    def run():
        x.fill(0)
        data = x.data
        for _ in range(count):
            kernel(queue, (256,), (64,), data, 1.0)
        return x.get()
    return run


JOBS = {
    "matmul": matmul, "sine": elementwise("a * x[i] + sin(y[i])"),
    "axpy": elementwise("a * x[i] + y[i]"), "sum": total, "scan": scan, "sort": sort,
    "launches": launches,
}


@functools.lru_cache(maxsize=1)
def prepared(job, size):
    return JOBS[job](size)


for line in sys.stdin:
    job, size, *save = line.split()
    run = prepared(job, int(size))
    queue.finish()
    start = time.perf_counter()
    result = run()
    queue.finish()
    elapsed = time.perf_counter() - start
    if save:
        (result.get() if isinstance(result, arrays.Array) else result).tofile(f"{folder}/result")
    print(elapsed * 1000, flush=True)
