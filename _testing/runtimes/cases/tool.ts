import { type Cases, equal, match, ok, SERVERS } from "../kit.ts";

export const runtimes = SERVERS;

export default {
  async "yaml reads a pipe, and edits a file in place"({ directory, fs, plinth }) {
    const stdin = "%YAML 1.1\n---\n[12345678901234567890, !!binary AP8=]";
    const json = await plinth(["yaml", "json", "-"], { stdin });
    equal(json.stdout.replace(/\s/g, ""), '[12345678901234567890,"AP8="]');
    fs.writeFileSync(`${directory}/shop.yaml`, "port: 80 # http\n");
    equal((await plinth(["yaml", "set", "shop.yaml", "port", "81", "--in-place"])).code, 0);
    equal(fs.readFileSync(`${directory}/shop.yaml`, "utf8"), "port: 81 # http\n");
    const { code, stderr } = await plinth(["yaml", "check", "absent.yaml", "."]);
    equal(code, 1);
    match(stderr, /absent.yaml: it does not exist\n.*\.: it is a directory/);
  },

  async "concurrent in-place edits all reach the file"({ directory, fs, plinth }) {
    fs.writeFileSync(`${directory}/shared.yaml`, "a: 1\n");
    const keys = ["b", "c", "d", "e"];
    await Promise.all(keys.map((key) => plinth(["yaml", "set", "-i", "shared.yaml", key, "1"])));
    equal(fs.readFileSync(`${directory}/shared.yaml`, "utf8").match(/^\w/gm).sort(), [
      "a",
      ...keys,
    ]);
  },

  async "search keeps an index of a directory"({ directory, fs, plinth }) {
    fs.mkdirSync(`${directory}/notes/old`, { recursive: true });
    fs.writeFileSync(`${directory}/notes/tea.md`, "Steep green tea.");
    fs.writeFileSync(`${directory}/notes/old/cafe.txt`, "Un caf\xe9 cr\xe8me", "latin1");
    for (const name of ["tea.md", "old/cafe.txt"]) {
      fs.utimesSync(`${directory}/notes/${name}`, 9, 9);
    }
    const search = (query: string) => plinth(["search", "notes", query, "--index", "index", "-v"]);
    match((await search("steeping")).stdout, /tea\.md[^]*\[Steep\]/);
    const again = await search("cafe");
    match(again.stdout, /old\/cafe\.txt[^]*\[café\]/);
    match(again.stderr, /0 read, 2 unchanged/);
  },

  async "doctor says what the runtime is missing"({ plinth, runtime }) {
    const findings = JSON.parse((await plinth(["doctor", "--json"])).stdout);
    const finding = (name: string) => findings.find((one) => one.name === name);
    equal(finding("SQLite").found, true);
    ok(findings.every(({ found, remedy }) => found || remedy));
    match((await plinth(["gpu", "devices", "--backend", "cpu"])).stdout, RegExp(`${runtime} \\d`));
  },
} satisfies Cases;
