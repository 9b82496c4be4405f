import assert from "node:assert/strict";
import * as v from "valibot";
import { z } from "zod";
import { encodeText } from "../../_internal/text.ts";
import { captureConsole, sendRequest } from "../../_testing/http.ts";
import { fc } from "../../_testing/property.ts";
import { App } from "../mod.ts";

const JSON_TYPE = "application/json";
const FORM_TYPE = "application/x-www-form-urlencoded";

/** Posts `body`, and gives what `read` makes of it, or the error's body. */
async function post(read, body, type, { path = "/", headers = {}, ...options } = {}) {
  const app = new App({ debug: true, ...options })
    .post("/", async (c) => Response.json(await read(c)));
  if (type) headers["content-type"] = type;
  return await (await sendRequest(app, path, { method: "POST", body, headers })).json();
}
const json = (c) => c.json();
const fields = async (c) => [...await c.form()];

async function assertRejected(result, status, message) {
  const error = await result;
  assert.equal(error.status, status, JSON.stringify(error));
  assert.match(error.message, message);
}

Deno.test("a schema of any library checks JSON, and a 400 says why and where", async () => {
  for (
    const schema of [
      z.object({ tags: z.array(z.string()) }),
      v.object({ tags: v.array(v.string()) }),
      v.objectAsync({ tags: v.arrayAsync(v.string()) }),
    ]
  ) {
    const read = (c) => c.json(schema);
    assert.deepEqual(await post(read, '{"tags":["a"],"x":1}', JSON_TYPE), { tags: ["a"] });
    const error = await post(read, '{"tags":["a",1,2]}', JSON_TYPE);
    await assertRejected(error, 400, /^Invalid JSON at tags\[1\]: .*string.* \(and 1 more\)$/);
    assert.deepEqual(error.issues.map(({ path }) => path), [["tags", 1], ["tags", 2]]);
    const many = JSON.stringify({ tags: Array(500).fill(0) });
    assert.equal((await post(read, many, JSON_TYPE)).issues.length, 100);
  }
});

Deno.test("malformed JSON is a 400, and another type a 415", async () => {
  await assertRejected(post(json, '{"a":1,\n}', JSON_TYPE), 400, /line 2 column 1/);
  await assertRejected(post(json, null, JSON_TYPE), 400, /empty/);
  await assertRejected(post(json, new Uint8Array([34, 0xe9, 34]), JSON_TYPE), 400, /not UTF-8/);
  await assertRejected(
    post(json, "{}", "text/plain"),
    415,
    /"text\/plain"; send application\/json/,
  );
  await assertRejected(post(json, new Uint8Array(1)), 415, /missing/);
  await assertRejected(post(json, "{}", `${JSON_TYPE}; charset=x`), 415, /charset "x"/);
  const headers = { "content-encoding": "gzip" };
  await assertRejected(post(json, new Uint8Array([31, 139]), JSON_TYPE, { headers }), 415, /gzip/);
  await assertRejected(post(json, "[".repeat(1e5) + "]".repeat(1e5), JSON_TYPE), 400, /256 deep/);
  const shallow = [`\\"${"[".repeat(600)}`, ...Array(300).fill([])];
  assert.deepEqual(await post(json, JSON.stringify(shallow), JSON_TYPE), shallow);
});

Deno.test("JSON is read as people save and send it", async () => {
  for (const encoding of ["utf-8", "utf-16le", "utf-16be"]) {
    const text = '["é"]\r\n';
    assert.deepEqual(await post(json, encodeText({ text, encoding, bom: true }), JSON_TYPE), ["é"]);
    const unmarked = encodeText({ text, encoding, bom: false });
    assert.deepEqual(await post(json, unmarked, `${JSON_TYPE}; charset=${encoding}`), ["é"]);
  }
  assert.equal(await post(json, '"\uFFFD"', JSON_TYPE), "\uFFFD");
  const latin = new Uint8Array([34, 0xe9, 34]);
  assert.equal(await post(json, latin, 'Application/LD+JSON; Charset="latin1"'), "é");
});

Deno.test("a body past the limit is a 413 before it is buffered", async () => {
  for (const read of [json, (c) => c.text(), (c) => c.bytes()]) {
    for (const [headers, expected] of [[{}, 11], [{ "content-length": "1001" }, 0]]) {
      let pulled = 0;
      const pull = (controller) => (pulled++, controller.enqueue(new Uint8Array(100)));
      const endless = new ReadableStream({ pull }, { highWaterMark: 0 });
      const result = post(read, endless, JSON_TYPE, { maxBodyBytes: 1000, headers });
      await assertRejected(result, 413, /over 1000 bytes \(maxBodyBytes\)/);
      assert.equal(pulled, expected);
    }
  }
  const maxBodyBytes = 3;
  assert.equal(await post(json, "123", JSON_TYPE, { maxBodyBytes }), 123);
  await assertRejected(post(fields, "a=12", FORM_TYPE, { maxBodyBytes }), 413, /3 bytes/);
  const headers = { "content-length": "1" };
  await assertRejected(post(json, "1234", JSON_TYPE, { maxBodyBytes, headers }), 413, /3 bytes/);
});

Deno.test("a truncated body is a 400", async () => {
  const broken = new ReadableStream({ pull: (controller) => controller.error(new Error("reset")) });
  await assertRejected(post(json, broken, JSON_TYPE), 400, /ended early/);
});

Deno.test("a body that was consumed through c.request is a TypeError", async () => {
  using _ = captureConsole("error");
  const read = async (c) => (await c.request.text(), await c.json());
  for (const headers of [{}, { "content-length": "2" }]) {
    await assertRejected(
      post(read, "{}", JSON_TYPE, { headers }),
      500,
      /read from c.request before/,
    );
  }
});

Deno.test("the body can be read again, in any form", async () => {
  const read = async (c) => [await c.form() === await c.form(), await c.text(), await fields(c)];
  assert.deepEqual(await post(read, "a=b+c", FORM_TYPE), [true, "a=b+c", [["a", "b c"]]]);
});

Deno.test("any fields survive both kinds of form", async () => {
  const word = fc.string({ unit: "grapheme" });
  const name = fc.string({ unit: fc.constantFrom(...'aé _[]&=+;"?\\'), minLength: 1 });
  await fc.assert(fc.asyncProperty(fc.array(fc.tuple(name, word)), async (entries) => {
    const form = new FormData();
    for (const [name, value] of entries) form.append(name, value);
    assert.deepEqual(await post(fields, form), entries);
    assert.deepEqual(await post(fields, new URLSearchParams(entries)), entries);
  }));
});

Deno.test("any file survives, with its name", async () => {
  const names = fc.string({ unit: fc.constantFrom(...'aé =;"\\.\n'), minLength: 1 });
  const read = async (c) => {
    const file = (await c.form()).get("f");
    return [file.name, ...await file.bytes()];
  };
  await fc.assert(fc.asyncProperty(names, fc.uint8Array(), async (name, bytes) => {
    const form = new FormData();
    form.append("f", new File([bytes], name));
    assert.deepEqual(await post(read, form), [name, ...bytes]);
  }));
});

Deno.test("a schema sees a form as an object", async () => {
  const form = new FormData();
  for (const [name, value] of new URLSearchParams("n=2&a=1&a=2&b[]=3&__proto__=x")) {
    form.append(name, value);
  }
  form.append("photo", new File([], ""));
  const seen = await post((c) => c.form(z.unknown()), form);
  assert.deepEqual(seen, { n: "2", a: ["1", "2"], b: ["3"], ["__proto__"]: "x" });
  await assertRejected(
    post((c) => c.form(z.object({ n: z.number() })), form),
    400,
    /Invalid form at n/,
  );
});

Deno.test("a malformed form is rejected, and never partially read", async () => {
  const type = "multipart/form-data; boundary=b";
  const part = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n';
  assert.deepEqual(await post(fields, `${part}--b--`, type), [["a", "1"]]);
  await assertRejected(post(fields, part + part, type), 400, /closing boundary/);
  await assertRejected(
    post(fields, `${part}--b\r\nX: y\r\n\r\n2\r\n--b--`, type),
    400,
    /part 2 has no/,
  );
  await assertRejected(post(fields, `${part}--b--`.replaceAll("\r", ""), type), 400, /the form/);
  await assertRejected(post(fields, "a=1", type), 400, /does not hold the boundary "b"/);
  await assertRejected(post(fields, "--b\r\nX: y\r\n--b--", type), 400, /headers of part 1/);
  const latin = Uint8Array.from(`${part}--b--`.replace("1", "é"), (char) => char.charCodeAt(0));
  await assertRejected(post(fields, latin, type), 400, /part 1 is not text in "UTF-8"/);
  await assertRejected(post(fields, part, "multipart/form-data"), 400, /no boundary/);
  await assertRejected(post(fields, `${part.repeat(10_001)}--b--`, type), 413, /10000 fields/);
  await assertRejected(post(fields, "a&".repeat(1e6), FORM_TYPE), 413, /10000 fields/);
  await assertRejected(
    post(fields, "a=caf%E9", FORM_TYPE),
    400,
    /"%E9" is not percent-encoded UTF-8/,
  );
  await assertRejected(post(fields, "{}", JSON_TYPE), 415, /send application\/x-www-form/);
});

Deno.test("value takes the form's field, then the query's, then the fallback", async () => {
  const read = (c) => Promise.all([..."abcd"].map((name) => c.value(name, "none")));
  const path = "/?a=query&b=50%&c=query#d=hash";
  assert.deepEqual(await post(read, "a=form&c=", FORM_TYPE, { path }), ["form", "50%", "", "none"]);
  assert.equal((await post(read, "{}", JSON_TYPE, { path }))[0], "query");
  await assertRejected(post(read, null, undefined, { path: "/?a=%FF" }), 400, /the query/);
});

Deno.test("a file's name comes whole, however the client escapes it", async () => {
  const cases = [
    [String.raw`filename="my \"best\" cv.pdf"`, 'my "best" cv.pdf'],
    [String.raw`filename="a\\b \"c\"; d.txt"; size=1`, 'a\\b "c"; d.txt'],
    [String.raw`filename="\"a\""`, '"a"'],
    [String.raw`filename="C:\new\cv.pdf"`, "C:\\new\\cv.pdf"],
    [String.raw`filename="a\"`, "a\\"],
    ["filename*=UTF-8''na%C3%AFve%20%25.txt", "naïve %.txt"],
    [`filename="naive.txt"; filename*=utf-8'en'na%c3%afve.txt`, "naïve.txt"],
    [`FILENAME*="ISO-8859-1''na%EFve.txt"; filename=naive.txt`, "naïve.txt"],
    [`filename="naive.txt"; filename*=UTF-8''na%EFve.txt`, "naive.txt"],
    ['filename="a "b".txt"; flag', 'a "b".txt'],
    ["filename*=bare.txt", "bare.txt"],
  ];
  for (const [parameters, name] of cases) {
    const body = `--b\r\nContent-Disposition: form-data; name="f"; ${parameters}\r\n\r\nx\r\n--b--`;
    const read = async (c) => (await c.form()).get("f").name;
    assert.equal(await post(read, body, "multipart/form-data; boundary=b"), name);
  }
});

Deno.test("a form with mixed line ends is rejected, and no part is silently lost", async () => {
  const part = (name, end) =>
    `--b\r\nContent-Disposition: form-data; name=${name}${end}\r\nx${end}`;
  const body = `${part("a", "\n")}${part("b", "\r\n")}--b--`;
  await assertRejected(
    post(fields, body, "multipart/form-data; boundary=b"),
    400,
    /do not end in CRLF/,
  );
});
