import * as yaml from "@plinth/std/yaml";
import { type Cases, equal, fails, ok, SERVERS } from "../kit.ts";

export default {
  "values are read and written exactly"() {
    const value = { big: 2n ** 70n, no: "NO", list: [1.5, null], text: "a\nb\n", é: "😀" };
    equal(yaml.parse(yaml.stringify(value)), value);
    const old = { bytes: Uint8Array.of(0, 250, 255), day: new Date("2031-03-09") };
    equal(yaml.parse(yaml.stringify(old), { version: "1.1" }), old);
  },

  "an edit changes nothing else"() {
    const doc = yaml.parseDocument("# shop\nport:   80  # http\ntags:\n- 'a'\n");
    doc.set("port", 81).set("tags[0]", "b").set("db.hosts", ["one"]);
    equal(doc.toString(), "# shop\nport:   81  # http\ntags:\n- 'b'\ndb:\n  hosts:\n  - one\n");
  },

  "a stream is queried and edited, and keeps its raw text"() {
    const source = "a: &a {mode: 0644, n: 1}\nb: *a\n---\npods:\n- {name: web, go: 1.20}\n";
    const stream = yaml.parseStream(source);
    const [first, second] = stream.documents;
    const paths = second.select("$.pods[?match(@.name, 'w.*')].go");
    equal(paths, [["pods", 0, "go"]]);
    equal(second.text(paths[0]), "1.20");
    first.setText("b.n", "&n 010").rename("b", "c").setComment("c", { above: "copy" });
    stream.remove(1);
    stream.add({ l: [1] }).append("l", 2).merge({ k: "no" });
    equal(
      stream.toString(),
      'a: &a {mode: 0644, n: 1}\n# copy\nc:\n  mode: 0644\n  n: &n 010\n---\nl:\n  - 1\n  - 2\nk: "no"\n',
    );
  },

  "bytes keep their encoding"() {
    const windows = (text: string) => Uint8Array.from(text, (char) => char.charCodeAt(0));
    const doc = yaml.parseDocument(windows("a: \x80 \x93\xe9\x94\n"), { encoding: "windows-1252" });
    equal(doc.get("a"), "€ “é”");
    equal(doc.set("a", "5 €").toBytes(), windows("a: 5 \x80\n"));
    equal(yaml.parse(windows("\xfe\xff\0a\0:\0 \x20\xac")), { a: "€" });
  },

  async "an error has its location, and deep nesting is rejected"() {
    await fails(() => yaml.parse("a: 1\n\tb: 2", { fileName: "x.yaml" }), /^YamlError: x.yaml:2:/);
    await fails(() => yaml.parse("[".repeat(100_000)), /^YamlError.*maxDepth/);
  },

  "a file is edited through its link, and keeps its mode": {
    on: SERVERS,
    async run({ directory, fs }) {
      const file = `${directory}/shop.yaml`;
      const link = `${directory}/link.yaml`;
      await yaml.encodeFile(file, { port: 80 });
      fs.chmodSync(file, 0o640);
      fs.symlinkSync("shop.yaml", link);
      await (await yaml.parseFile(link)).set("port", 81).save(link);
      equal(await yaml.decodeFile(new URL(`file://${file}`)), { port: 81 });
      equal(fs.statSync(file).mode & 0o777, 0o640);
      ok(fs.lstatSync(link).isSymbolicLink());
      equal(fs.readdirSync(directory).sort(), ["link.yaml", "shop.yaml"]);
      await fails(() => yaml.parseFile(`${directory}/absent.yaml`), /no such file.*absent\.yaml/i);
      await fails(() => yaml.parseFile(file, { maxSize: 3 }), /raise `maxSize`/);
    },
  },

  "a browser is told to pass bytes": {
    on: ["browser"],
    async run() {
      await fails(() => yaml.parseFile("shop.yaml"), /in a browser: pass or take its bytes/);
      await fails(() => yaml.encodeFile("shop.yaml", 1), /in a browser: pass or take its bytes/);
    },
  },
} satisfies Cases;
