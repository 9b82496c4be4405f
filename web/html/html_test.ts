import assert from "node:assert/strict";
import { LOOPBACK } from "../../_testing/http.ts";
import { createTempDirectory } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";
import { assertProperty, fc } from "../../_testing/property.ts";
import { requireProgram, testWith } from "../../_testing/requirements.ts";
// Under its own name, the formatter would rewrite the templates.
import { App, html as h, raw, redirect, tag, view } from "../mod.ts";

const assertMarkup = (markup, expected) => assert.equal(String(markup), expected);

Deno.test("text is escaped once, and markup composes", () => {
  assertMarkup(h`<p>${`<script>&"'`}</p>`, "<p>&lt;script&gt;&amp;&quot;&#39;</p>");
  assertMarkup(h`${"'); drop table tasks; --"}`, "&#39;); drop table tasks; --");
  const layout = (body) => tag("main", { id: "m" }, body, tag("br"), raw("<hr>"));
  assertMarkup(
    layout(h`<b>${new Set(["&", [0]])}</b>`),
    '<main id="m"><b>&amp;0</b><br><hr></main>',
  );
  assertMarkup(h`${null}${undefined}${false}${1n} a < b`, "1 a < b");
  assertMarkup(h`<!doctype html><!-- <a ${"-->"} -->`, "<!doctype html><!-- <a &#45;&#45;&gt; -->");
  assertMarkup(h`<style>a{content:"\2014"}</style>`, '<style>a{content:"\\2014"}</style>');
  assert.equal(JSON.stringify([tag("br")]), '["<br>"]');
});

Deno.test("attributes are always quoted, and follow their values", () => {
  assertMarkup(
    h`<a title=${"a b"} id='"${"'"}' lang = "x">`,
    '<a title="a b" id="&quot;&#39;" lang = "x">',
  );
  assertMarkup(h`<input checked=${true} disabled="${false}"x>`, "<input checked x>");
  assertMarkup(
    h`<option${" selected"}${false} ${{ value: "<" }}/>`,
    '<option selected value="&lt;"/>',
  );
  assertMarkup(
    tag("p", { class: ["a", false, "b"], hidden: true, id: null, "aria-busy": false, title: "" }),
    '<p class="a b" hidden aria-busy="false" title=""></p>',
  );
  assertMarkup(
    tag("p", { title: h`<b class="a">` }),
    '<p title="&lt;b class=&quot;a&quot;&gt;"></p>',
  );
  assertMarkup(tag("iframe", { srcdoc: "<" }), '<iframe srcdoc="&amp;lt;"></iframe>');
});

Deno.test("an executable URL is replaced", () => {
  for (
    const url of [
      "javascript:f()",
      " \x01JaVa\tScr\nipt:f()",
      "data:text/html,x",
      "data:image/svg+xml,x",
      new URL("javascript:f()"),
      ["javascript:f()"],
      h`${"javascript:f()"}`,
    ]
  ) {
    assertMarkup(h`<a HREF=${url}>`, '<a HREF="about:invalid">');
    assertMarkup(h`<a ${{ href: url }}>`, '<a href="about:invalid">');
    assertMarkup(tag("form", { action: url }), '<form action="about:invalid"></form>');
  }
  assertMarkup(h`<a href="${"java"}${"script"}:${"f()"}">`, '<a href="about:invalid">');
  assertMarkup(h`<animate values="${"a;javascript:f()"}">`, '<animate values="about:invalid">');
  for (const url of ["/a?javascript:", "mailto:a@b", "data:image/png;base64,AA"]) {
    assertMarkup(h`<img src="${url}">`, `<img src="${url}">`);
  }
  assertMarkup(h`<a href="${raw("javascript:f()")}">`, '<a href="javascript:f()">');
});

Deno.test("data in a script is JSON that cannot end it", async () => {
  assertMarkup(
    h`<script>f(${"</b>"})</script>${"<"}`,
    '<script>f("\\u003c\\u002fb\\u003e")</script>&lt;',
  );
  assertMarkup(
    h`<script>${h`${"f"}`}${raw("<")}${undefined}</script>`,
    '<script>"f"<null</script>',
  );
  assertMarkup(h`<style>a{b:${"}</"}}</style>`, "<style>a{b:\\7d \\3c \\2f }</style>");
  await assertProperty(fc.jsonValue(), (value) => {
    const [, text] = /^<script>([^<>]*)<\/script>$/.exec(tag("script", {}, value));
    assert.equal(JSON.stringify(JSON.parse(text)), JSON.stringify(value));
  });
});

Deno.test("what cannot be made safe is an error", () => {
  assert.throws(() => h`<${"p"}>`, /cannot name a tag/);
  assert.throws(() => h`<a ${"href"}="x">`, /cannot name an attribute/);
  assert.throws(() => h`<a on${"click"}="x">`, /cannot name an attribute/);
  assert.throws(() => h`<a ${"onclick=f()"}>`, /inside a tag/);
  assert.throws(() => h`<a href="${1}>`, /quote is not closed/);
  assert.throws(() => h`<a href=`, /tag is not closed/);
  assert.throws(() => h`<script>`, /<script> is not closed/);
  assert.throws(() => h`<script>f("${1}")</script>`, /leave out the quotes/);
  assert.throws(() => h`<a onclick="f('${1}')">`, /leave out the quotes/);
  assert.throws(() => h`${Promise.resolve()}`, /await it first/);
  assert.throws(() => h`${{}}`, /Cannot put an object/);
  assert.throws(() => h("<p>"), /as a function/);
  assert.throws(() => tag("a b"), /the name is invalid/);
  assert.throws(() => tag("a", { "b=c": 1 }), /the name is invalid/);
  assert.throws(() => tag("p", "text"), /pass \{\} before/);
  assert.throws(() => tag("br", {}, "text"), /no content/);
  assert.throws(() => raw(1), /must be a string/);
  assert.throws(() => view("<p>"), /the result of html, tag or raw/);
});

Deno.test("view and redirect", async () => {
  const page = view(tag("html"), 201);
  assert.equal(page.headers.get("content-type"), "text/html; charset=utf-8");
  assert.deepEqual([page.status, await page.text()], [201, "<!doctype html><html></html>"]);
  assert.equal(view(raw(""), { headers: { "x-a": "1" } }).headers.get("x-a"), "1");
  const moved = redirect("/\\søk?q=a%20b 5%\r\n", 303);
  assert.equal(moved.headers.get("location"), "/%5Cs%C3%B8k?q=a%20b%205%25%0D%0A");
  assert.deepEqual([moved.status, redirect("/").status], [303, 302]);
  assert.throws(() => redirect("/", 200), RangeError);
});

testWith(
  [requireProgram("chromium")],
  "a browser reads every value back as it was given",
  async () => {
    const texts = [
      "</script><script>ran = true</script>",
      "<!--<script>",
      '"><img src=x onerror="ran = true">',
      "' onclick='ran = true",
      "</textarea></style>&amp;\\\u2028`${ran = true}`",
      "javascript:void(ran = true)",
      ...Array.from({ length: 95 }, (_, i) => `a${String.fromCharCode(32 + i).repeat(2)}b`),
    ];
    const rows = texts.map((
      text,
    ) => h`<div><p title=${text} onclick="seen.push(${text})">${text}</p><textarea>${text}</textarea>
      <!-- ${text} --><style>b { content: "${text}" }</style>
      <script>seen.push(${text})</script></div>`);
    const page = h`<script>var seen = [], ran = false</script>${rows}<script>
    for (const p of document.querySelectorAll("p")) p.click();
    for (const p of document.querySelectorAll("p")) {
      seen.push([p.title, p.textContent, p.nextSibling.value, p.parentNode.children.length]);
    }
    document.body.textContent = "RESULT" + encodeURIComponent(JSON.stringify({ seen, ran }));
  </script>`;
    await using server = new App().get("/", () => page).serve(LOOPBACK);
    using profile = createTempDirectory();
    const dom = await runForOutput("chromium", [
      "--headless",
      "--no-sandbox",
      "--disable-gpu",
      "--disable-background-networking",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      `--user-data-dir=${profile.path}`,
      "--dump-dom",
      server.url,
    ]);
    assert.deepEqual(JSON.parse(decodeURIComponent(/RESULT([^<]*)/.exec(dom)[1])), {
      seen: [...texts, ...texts, ...texts.map((text) => [text, text, text, 4])],
      ran: false,
    });
  },
);

Deno.test("a value stays within its part of a URL", () => {
  assertMarkup(
    h`<a href="/search?q=${"R&D #1"}&page=${2}#${"a b"}">`,
    '<a href="/search?q=R%26D%20%231&page=2#a%20b">',
  );
  assertMarkup(h`<a href="/tags/${"C#?"}/x">`, '<a href="/tags/C%23%3F/x">');
  assertMarkup(h`<img src="/static/${"img/é.png"}">`, '<img src="/static/img/%C3%A9.png">');
  assertMarkup(h`<a href="/${"/other.example"}">`, '<a href="/%2Fother.example">');
  assertMarkup(h`<a href="/users/${"../logout"}">`, '<a href="/users/..%2Flogout">');
  assertMarkup(h`<a href="${"/a?b=1"}&c=${"+&"}">`, '<a href="/a?b=1&c=%2B%26">');
  assertMarkup(h`<a href="${"/it's"}${"/x"}">`, '<a href="/it&#39;s/x">');
  assertMarkup(h`<a href="/notes${"?a=1&b=2"}">`, '<a href="/notes?a=1&amp;b=2">');
  assertMarkup(
    h`<a href="/?${new URLSearchParams({ a: "&", b: "" })}&${raw("c=%20")}">`,
    '<a href="/?a=%26&amp;b=&c=%20">',
  );
  assertMarkup(
    h`<img src="data:image/png;base64,${"A+/="}">`,
    '<img src="data:image/png;base64,A+/=">',
  );
  for (const text of ["100%", "%41", "a+b=c", "'\"<>", "図 😀"]) {
    const href = /"(.*)"/.exec(h`<a href="?q=${text}">`)[1].replaceAll("&#39;", "'");
    assert.equal(new URLSearchParams(href).get("q"), text);
  }
});

Deno.test("a value in a style attribute's declaration cannot start another", () => {
  assertMarkup(
    h`<p style="color: ${"red; position: fixed"}">`,
    '<p style="color: red\\; position: fixed">',
  );
  assertMarkup(h`<p style="${"color: red; top: 0"}">`, '<p style="color: red; top: 0">');
});
