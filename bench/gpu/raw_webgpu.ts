/** WebGPU by hand, at its cheapest: all is made beforehand, and a run is one pass and one read. */
export async function rawWebGpu(code: string, inputs: Float32Array<ArrayBuffer>[]) {
  const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
  const { STORAGE, UNIFORM, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const buffers = inputs.map((data) => {
    const usage = STORAGE | UNIFORM | COPY_SRC | COPY_DST;
    const buffer = device.createBuffer({ size: data.byteLength, usage });
    device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  });
  const out = buffers[0]!;
  const staging = device.createBuffer({ size: out.size, usage: MAP_READ | COPY_DST });
  const module = device.createShaderModule({ code });
  const pipeline = device.createComputePipeline({ layout: "auto", compute: { module } });
  const group = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: buffers.map((buffer, binding) => ({ binding, resource: { buffer } })),
  });
  return {
    /** Clears the first buffer, dispatches `count` times, and reads that buffer. */
    async run(count: number, x: number, y: number): Promise<Float32Array> {
      const encoder = device.createCommandEncoder();
      encoder.clearBuffer(out);
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      for (let i = 0; i < count; i++) pass.dispatchWorkgroups(x, y);
      pass.end();
      encoder.copyBufferToBuffer(out, 0, staging, 0, out.size);
      device.queue.submit([encoder.finish()]);
      await staging.mapAsync(GPUMapMode.READ);
      const result = new Float32Array(staging.getMappedRange().slice(0));
      staging.unmap();
      return result;
    },
    [Symbol.dispose]: () => device.destroy(),
  };
}
