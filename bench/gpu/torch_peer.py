"""PyTorch (TF32 off) and CuPy on CUDA. Each input line is a JSON request, and gets one JSON reply."""
import json
import sys
import time

import cupy
import numpy as np
import torch

torch.backends.cuda.matmul.allow_tf32 = False
directory = sys.argv[1]
host = torch.from_numpy(np.fromfile(f"{directory}/x", np.float32))
x = host.cuda()
y = torch.from_numpy(np.fromfile(f"{directory}/y", np.float32)).cuda()
keys = torch.from_numpy(np.fromfile(f"{directory}/keys", np.int32)).cuda()


def prepare_job(job, sizes):
    if job == "matmul":
        m, k, n = sizes
        a, b = x[:m * k].view(m, k), y[:k * n].view(k, n)
        return lambda: a @ b
    a, b, c = x[:sizes[0]], y[:sizes[0]], keys[:sizes[0]]
    cupy_keys = cupy.asarray(c)
    target = torch.empty_like(a, device="cpu")
    return {
        "axpy": lambda: torch.add(b, a, alpha=2),
        "sine": lambda: 2 * a + torch.sin(b),
        "sum": lambda: a.sum().item(),
        "dot": lambda: torch.dot(a, b).item(),
        "scan": lambda: torch.cumsum(c, 0, dtype=torch.int32),
        "sort": lambda: cupy.sort(cupy_keys),
        "upload": lambda: a.copy_(host),
        "download": lambda: a.cpu(),
        "download into": lambda: target.copy_(a),
    }[job]


print(json.dumps(torch.cuda.get_device_name()), flush=True)
for line in sys.stdin:
    request = json.loads(line)
    run = prepare_job(request["job"], request["sizes"])
    torch.cuda.synchronize()
    start = time.perf_counter()
    for _ in range(request["batchSize"]):
        result = run()
    torch.cuda.synchronize()
    ms = (time.perf_counter() - start) * 1000 / request["batchSize"]
    stride = request.get("stride")
    sample = stride and torch.as_tensor(result).flatten()[::stride].tolist()
    print(json.dumps({"ms": ms, "sample": sample}), flush=True)
    del result
