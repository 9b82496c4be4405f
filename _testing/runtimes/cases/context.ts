import * as context from "@plinth/std/context";
import { type Cases, equal, fails, match, ok, SERVERS } from "../kit.ts";

const { background, ContextKey, merge, sleep, taskGroup, withCancel, withTimeout, withValue } =
  context;

export default {
  async "a deadline aborts the signal, and values pass down"() {
    const user = new ContextKey<string>("user");
    using limited = withTimeout(withValue(background(), user, "ada"), 5);
    using merged = merge(limited, new AbortController().signal);
    equal(merged.value(user), "ada");
    await fails(() => sleep(60_000, { signal: merged.signal }), /^DeadlineExceededError/);
    ok(merged.error instanceof context.DeadlineExceededError);
  },

  async "a signal ends the contexts below it"() {
    const controller = new AbortController();
    using child = withCancel(controller.signal);
    controller.abort("closing");
    await child.done;
    equal(child.error.cause, "closing");
  },

  async "the first failure of a group cancels the other tasks"() {
    const group = taskGroup(background(), (group) =>
      Promise.all([
        group.spawn(({ signal }) => sleep(60_000, { signal })),
        group.spawn(() => Promise.reject(new RangeError("too hot"))),
      ]));
    await fails(() => group, /^RangeError: too hot/);
  },

  "a task that waits its turn keeps the async stores of its spawner": {
    on: SERVERS,
    async run() {
      const { AsyncLocalStorage } = globalThis.process.getBuiltinModule("node:async_hooks");
      const storage = new AsyncLocalStorage();
      const task = async () => [storage.getStore(), await sleep(1).then(() => storage.getStore())];
      const stores = [1, 2, 3, 4, 5];
      const seen = await taskGroup(
        background(),
        ({ spawn }) =>
          Promise.all([...stores.map((n) => storage.run(n, () => spawn(task))), spawn(task)]),
        { limit: 2 },
      );
      equal(seen, [...stores, undefined].map((n) => [n, n]));
    },
  },

  "a disposed deadline lets the process end": {
    on: SERVERS,
    async run({ program }) {
      const { code, stdout } = await program(`
        import { background, withTimeout } from "@plinth/std/context";
        withTimeout(background(), 2 ** 40).cancel();
        console.log("done");`);
      equal(code, 0);
      match(stdout, /done/);
    },
  },
} satisfies Cases;
