// A program for the tests that need a terminal. Its first word names what it does.
import { command } from "@plinth/std/cli";
import process from "node:process";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const CITIES = ["Zürich", "東京都", "Bad\x1b[2J\x1b]0;title\x07ly", ...Array.from({ length: 5000 }, (_, n) => `Town ${n}`)];

const SCENES = {
  async tour({ ask }) {
    return [
      await ask.text("Name?", { validate: (name) => name.length > 1 || "Too short" }),
      await ask.password("Key?", { validate: (key) => key.length > 5 || `${key} is weak` }),
      await ask.select("City?", CITIES),
      await ask.multiselect("Parts?", ["api", { value: 2, label: "web", description: "The site" }, "db"], { required: true }),
      await ask.confirm("Go?", { default: false }),
    ];
  },
  text: ({ ask }) => ask.text("What is the name of the thing that you want to ship today?"),
  list: ({ ask }) => ask.select("City?", CITIES),
  both: ({ ask }) => Promise.all([ask.confirm("First?"), ask.text("Second?", { default: "two" })]),
  slow: ({ ask }) => ask.text("Name?", { validate: () => pause(60_000) }),
  async tidy({ ask, print }) {
    try {
      await ask.confirm("Go?");
    } finally {
      await pause(20);
      print("tidied");
    }
  },
  async throws({ ask }) {
    await Promise.all([ask.confirm("Go?"), pause(300).then(() => Promise.reject(new Error("Broken")))]);
  },
  async crashes({ ask }) {
    setTimeout(() => {
      throw new Error("Broken");
    }, 300);
    await ask.confirm("Go?");
  },
  async exits({ ask }) {
    setTimeout(() => process.exit(7), 300);
    await ask.confirm("Go?");
  },
  async reads({ ask, stdin }) {
    const name = await ask.text("Name?", { validate: () => pause(20) });
    console.log("reading");
    let text = "";
    for await (const bytes of stdin) {
      text += new TextDecoder().decode(bytes);
      await pause(100);
    }
    return [name, text];
  },
  async spins({ ask }) {
    await ask.confirm("Go?");
    SCENES.busy();
  },
  busy({ args: { code } } = { args: {} }) {
    console.log("ready");
    for (const end = Date.now() + 1000; Date.now() < end;);
    return code;
  },
  native: () => [confirm("Sure?")],
  async noisy({ progress, ask, stdout }) {
    const bar = progress({ total: 2, label: "One" });
    progress({ label: "Two\x1b[2J" });
    console.log("log");
    console.error("error");
    process.stdout.write("in ");
    await pause(200);
    await stdout.getWriter().write(new TextEncoder().encode("parts\n"));
    setTimeout(() => console.log("meanwhile"), 200);
    await ask.confirm("Go?");
    bar.update({ label: "Uno", total: 4 });
    bar.advance();
    await pause(60_000);
  },
  async crowd({ progress, stdin }) {
    for (let n = 0; n < 40; n++) progress({ total: 9, label: `Bar ${n}` });
    await stdin.getReader().read();
  },
  table({ table, style }) {
    table([
      ["緑茶", style("green", "in stock until the end of May"), 4.5],
      ["Bad\x1b[2J\x1b[31mly", "two\nlines", 1200],
    ], { header: ["Item", "Note", "Sum"] });
  },
};

await command({
  name: "wizard",
  arguments: { scene: { type: "string", prompt: "Scene?" }, code: { type: "integer" } },
  async run(context) {
    const result = await SCENES[context.args.scene](context);
    if (typeof result === "number") return result;
    if (result !== undefined) context.print(JSON.stringify(result));
  },
  after: process.env.AFTER && (({ print, code }) => print(`after ${code}`)),
}).main();
