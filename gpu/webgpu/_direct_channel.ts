import type { Channel, Reply, Request } from "./_protocol.ts";
import { serve } from "./_server.ts";
import { createMemories } from "./_server_memory.ts";
import { createRecorder } from "./_server_recorder.ts";

/** The server on the calling thread, for a browser, where no call to WebGPU blocks. */
export function createDirectChannel(): Channel {
  const pending = new Map<number, (reply: Reply) => void>();
  let requests = 0;
  let deliver: (request: Request) => void;
  serve(
    {
      on: (_, listener) => deliver = listener,
      postMessage(reply): void {
        pending.get(reply.id)!(reply);
        pending.delete(reply.id);
      },
      unref(): void {},
    },
    createMemories,
    createRecorder,
  );
  return {
    request: (request) =>
      new Promise((resolve) => {
        const id = requests++;
        pending.set(id, resolve);
        deliver({ id, ...request });
      }),
    close: () => Promise.resolve(),
  };
}
