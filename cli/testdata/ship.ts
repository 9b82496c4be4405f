// A program for the tests that need a real process.
import { command } from "@plinth/std/cli";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const app = command({
  name: "ship",
  description: "荷物を世界中の港へ安全に、そして速やかに送り届けるための道具です。",
  external: true,
  options: {
    port: { type: "integer", env: "APP_PORT", description: "待ち受けるポートの番号を指定します" },
  },
  run: ({ options, print }) => print(`port ${options.port}`),
});
app.command({ name: "db:seed", description: "Fill: it", run: ({ print }) => print("GOT seeded") });
app.command({
  name: "pick",
  options: { region: { type: "string", choices: ["eu", "us"] }, file: { type: "string" } },
  arguments: {
    jobs: {
      type: "string",
      multiple: true,
      complete: () => ["night build", "db:seed", "it's", "src/", "key=", "host:", { value: "lib/", description: "a: b" }, { value: "log", description: "in var/" }, 'x$(touch evaluated)`touch evaluated`"!\\*;'],
    },
  },
  run: ({ options, args, print }) =>
    print(`GOT ${JSON.stringify([options.region, options.file, ...args.jobs].filter(Boolean))}`),
});
app.command({
  name: "count",
  arguments: { to: { type: "number", default: 1e15 } },
  run({ args, print }) {
    for (let i = 1; i <= args.to; i++) print(String(i));
  },
  after: ({ code }) => Deno.permissions.querySync({ name: "write" }).state === "granted" &&
    Deno.writeTextFile("after", String(code)),
});
app.command({ name: "cat", run: ({ stdin, stdout }) => stdin.pipeTo(stdout) });
app.command({
  name: "wait",
  arguments: { how: { type: "string" } },
  async run(context) {
    const { how } = context.args;
    const signal = how === "deaf" ? undefined : context.signal;
    signal?.addEventListener("abort", () => context.print("aborted"));
    context.print("ready");
    if (how === "reading") await context.stdin.pipeTo(context.stdout);
    while (how !== "polite" || !signal.aborted) await pause(10);
    signal.throwIfAborted();
  },
  after: ({ print, code }) => print(`after ${code}`),
});
app.command({
  name: "spin",
  run({ print }) {
    print("ready");
    for (const end = Date.now() + 60_000; Date.now() < end;);
  },
});
app.command({
  name: "work",
  async run({ progress, print, stdin }) {
    const bar = progress({ total: 4e6, label: "Copying", unit: "bytes" });
    progress({ label: "Looking" }).advance(7);
    bar.advance(1e6);
    print("a line");
    await stdin.getReader().read();
  },
});
await app.main();
