import assert from "node:assert/strict";
import { loadCranfield } from "../../_testing/cranfield.ts";
import { opensearch, startOpenSearch } from "../../_testing/opensearch.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { findFreePort } from "../../_testing/servers.ts";
import { loadXquad } from "../../_testing/xquad.ts";
import { connectIndex, loadLanguage, RemoteIndexError, SearchIndex } from "../mod.ts";
import { createIndex } from "./_testing/indexes.ts";
import { SUITE, TEA_OPTIONS, TEAS } from "./_testing/suite.ts";

const TEXT = { fields: ["text"] };
const createDocuments = (count, from = 0) =>
  Array.from({ length: count }, (_, i) => [from + i, { text: `owl n${from + i}`, n: from + i }]);

/** Starts a loopback proxy to `target`. `intercept` may return a response instead. */
function startProxy(intercept, target) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { pathname, search } = new URL(request.url);
    const { method, headers } = request;
    const body = await request.text() || undefined;
    return await intercept({ pathname, headers, body }) ??
      fetch(target + pathname.replace(/^\/behind/, "") + search, { method, headers, body });
  });
  return { host: `127.0.0.1:${server.addr.port}`, [Symbol.asyncDispose]: () => server.shutdown() };
}

/** The cases that only a server has. The last kills a node. */
const CLUSTER = {
  async "pages and facets go past the server's limits, over several shards"({ open }) {
    const index = await open({ ...TEXT, store: ["n"], shards: 3 }, createDocuments(10_500));
    const ids = async (options) => (await index.query("owl", options)).hits.map(({ id }) => id);
    assert.deepEqual(await ids({ offset: 10_498, sort: { n: "desc" } }), [1, 0]);
    assert.equal((await index.search("n1", { prefix: true, limit: Infinity })).length, 1611);
    const late = await index.search("owl", { limit: 1, filter: ({ stored }) => stored.n > 1200 });
    assert.equal(late[0].id, 1201);
    const { facets } = await index.query("", { facets: ["n"], limit: 0 });
    assert.deepEqual([facets.n.length, facets.n.at(-1)], [10_500, { value: 10_499, count: 1 }]);
    const long = Array.from({ length: 2000 }, (_, i) => `w${i}`).join(" ");
    await assert.rejects(index.search(long), /too many words/);
  },

  async "connectIndex() rejects options that differ from the index's"({ open, cluster, url }) {
    const index = await open(TEA_OPTIONS, TEAS, "teas");
    const reordered = { fields: TEA_OPTIONS.fields.toReversed(), store: TEA_OPTIONS.store };
    await using again = await connectIndex(`${url}/teas/`, reordered);
    assert.deepEqual((await again.query("title:green")).hits[0].matched, ["title"]);
    for (
      const [change, message] of [
        [{ ...TEXT, boost: {} }, /created with fields \["author.name","text","title"\]/],
        [{ store: [] }, /created with store/],
        [{ language: await loadLanguage("de") }, /created with language "english"/],
        [{ stopwords: [] }, /other stopwords/],
        [{ tokenize: (text) => [text] }, /without a tokenize function/],
      ]
    ) await assert.rejects(connectIndex(`${url}/teas`, { ...TEA_OPTIONS, ...change }), message);
    const _meta = { format: "plinth-search", version: 2 };
    await cluster.sendRequest("PUT", "/newer", { mappings: { _meta } });
    await cluster.sendRequest("PUT", "/foreign");
    await assert.rejects(connectIndex(`${url}/newer`, TEXT), /SyntaxError.*version 2.*upgrade/);
    await assert.rejects(connectIndex(`${url}/foreign`, TEXT), /SyntaxError.*did not create it/);
    await Promise.all([1, 2, 3].map(() => connectIndex(`${url}/raced`, TEXT)));
    await cluster.sendRequest("DELETE", "/teas");
    await assert.rejects(index.get("sencha"), /no such index/);
    await index.close();
    await assert.rejects(index.search("tea"), /closed/);
  },

  async "an index of format version 1 opens, and equals the mapping and documents that are written now"(
    { open, cluster },
  ) {
    const fixture = new URL("../testdata/opensearch_v1.json", import.meta.url);
    const saved = JSON.parse(Deno.readTextFileSync(fixture));
    const { options, id, document, definition, source } = saved;
    await cluster.sendRequest("PUT", "/first", definition);
    await cluster.sendRequest("PUT", `/first/_doc/"${id}"?refresh=true`, source);
    const index = await open(options, [], "first");
    const query = ['wifi "http header" resume', { match: "all", where: { year: { lt: 0 } } }];
    assert.deepEqual((await index.query(...query)).hits.map((hit) => hit.id), [id]);
    await index.set(id, document);
    const { _source } = await cluster.sendRequest("GET", `/first/_doc/"${id}"`);
    assert.deepEqual({ ..._source, order: source.order }, source);
  },

  async "credentials come from the URL or a header, and no error shows them"({ url }) {
    const right = [`Basic ${btoa("ana:p@ss/\xc3\xa9")}`, "Bearer token"];
    await using front = startProxy(({ headers }) => {
      if (!right.includes(headers.get("authorization"))) return new Response("", { status: 401 });
    }, url);
    const address = (credentials) => `http://${credentials}${front.host}/behind/guarded`;
    await (await connectIndex(address("ana:p%40ss%2Fé@"), TEXT)).set(1, { text: "owl" });
    const headers = { Authorization: "Bearer token" };
    assert.equal(await (await connectIndex(address(""), { ...TEXT, headers })).count(), 1);
    const error = await connectIndex(address("ana:secret@"), TEXT).catch((error) => error);
    assert.equal(error.status, 401);
    assert.doesNotMatch(Deno.inspect(error), /secret/);
  },

  async "writes are batched, keep their order, and wait while the server is busy"(context) {
    const { cluster, url } = context;
    const block = (on) =>
      cluster.sendRequest("PUT", "/busy/_settings", { "index.blocks.read_only_allow_delete": on });
    let bulks = 0;
    await using front = startProxy(async ({ pathname }) => {
      if (!pathname.endsWith("_bulk")) return;
      if (++bulks === 1) return new Response("", { status: 429, headers: { "retry-after": "0" } });
      // While it is blocked, the server answers 429 for each document.
      if (bulks <= 3) await block(bulks === 2);
    }, url);
    const index = await connectIndex(`http://${front.host}/busy`, { ...TEXT, store: ["n"] });
    await index.setMany(ReadableStream.from([...createDocuments(2500), [7, { n: "later" }]]));
    assert.deepEqual([await index.count(), await index.get(7)], [2500, { n: "later" }]);
    assert.ok(bulks >= 5 && bulks <= 8, String(bulks));
    bulks = 10;
    const writes = [index.set(1, { n: 1 }), index.delete(1), index.set(1, { n: 2 })];
    writes.push(...createDocuments(100, 2).map(([id]) => index.delete(id)));
    await index.close();
    assert.deepEqual([(await Promise.all(writes))[1], bulks], [true, 13]);
    const noRetries = await connectIndex(`${url}/busy`, { ...TEXT, store: ["n"], retries: 1 });
    assert.deepEqual(await noRetries.get(1), { n: 2 });
    await block(true);
    const error = await noRetries.setMany(createDocuments(3500)).catch((error) => error);
    assert.deepEqual(
      [error.status, error.failures.map(({ id }) => id)],
      [429, [
        ...Array(3500).keys(),
      ]],
    );
  },

  async "a deleted index, or an alias that has moved, is rejected"({ open, cluster, url }) {
    const deleted = await open(TEXT, [], "deleted");
    await cluster.sendRequest("DELETE", "/deleted");
    await assert.rejects(deleted.set(1, { text: "owl" }), /no such index/);
    await assert.rejects(deleted.setMany(createDocuments(2)), /no such index/);
    await assert.rejects(deleted.delete(1), /no such index/);
    assert.equal((await cluster.sendRequest("GET", "/deleted")).status, 404);

    const options = { ...TEXT, store: ["n"] };
    await open(options, [], "blue");
    await open(options, [], "green");
    const other = await open({ ...TEXT, store: ["a", "n"] }, createDocuments(1), "other");
    const moveAlias = (index) =>
      cluster.sendRequest("POST", "/_aliases", {
        actions: [{ remove: { index: "*", alias: "live" } }, { add: { index, alias: "live" } }],
      });
    await cluster.sendRequest("PUT", "/blue/_alias/live");
    const live = await connectIndex(`${url}/live`, options);
    await moveAlias("green");
    await live.set(1, { text: "owl", n: 1 });
    assert.equal((await live.search("owl", { where: { n: 1 } })).length, 1);
    await moveAlias("other");
    const calls = [
      () => live.set(2, {}),
      () => live.clear(),
      () => live.count(),
      () => live.get(0),
    ];
    for (const call of calls) await assert.rejects(call, /created with store \["a","n"\]/);
    assert.equal(await other.count(), 1);
  },

  async "writes apply in the order of the calls"({ open, url }) {
    const index = await open(TEXT, [], "ordered");
    for (const entries of [createDocuments(5), ReadableStream.from(createDocuments(5))]) {
      const [, existed] = await Promise.all([index.setMany(entries), index.delete(2)]);
      assert.deepEqual([existed, await index.has(2)], [true, false]);
    }
    await Promise.all([index.setMany(createDocuments(1500)), index.clear(), index.set("last", {})]);
    assert.deepEqual([await index.count(), await index.has("last")], [1, true]);
    await index.setMany((async function* () {
      await index.delete("last");
      yield ["nested", {}];
    })());
    assert.equal(await index.count(), 1);

    const stalled = await connectIndex(`${url}/ordered`, { ...TEXT, timeout: 1000 });
    const { readable, writable } = new TransformStream();
    const loading = stalled.setMany(readable);
    await assert.rejects(stalled.delete("nested"), /setMany have stalled/);
    await Promise.all([writable.close(), loading]);

    const clearing = index.clear();
    await index.close();
    assert.equal(await stalled.count(), 0);
    await clearing;
  },

  async "with segment replication, a read sees the write before it"({ open, cluster }) {
    const template = { settings: { "index.replication.type": "SEGMENT" } };
    await cluster.sendRequest("PUT", "/_index_template/segments", {
      index_patterns: ["segments"],
      template,
    });
    const options = { ...TEXT, shards: 2, replicas: 1 };
    for (let id = 0; id < 12; id++) {
      const index = await open(options, createDocuments(1, id), "segments");
      assert.deepEqual([await index.count(), await index.has(id)], [id + 1, true]);
    }
    const { segments } = await cluster.sendRequest("GET", "/segments/_settings");
    assert.equal(segments.settings.index.replication.type, "SEGMENT");
  },

  async "each failed document is reported, and the others are set"({ open }) {
    const index = await open(TEXT, []);
    // The test's server takes 2 MB in a request.
    const large = { text: "elk ".repeat(50_000) };
    const huge = { text: "elk ".repeat(150_000) };
    const entries = [[1, large], ["bad", { text: {} }], [2, large], ["huge", huge], [3, large]];
    const error = await index.setMany(entries).catch((error) => error);
    assert.ok(error instanceof RemoteIndexError);
    assert.match(error.message, /2 of 5 documents.*"bad".*received an object/);
    assert.deepEqual(error.failures.map(({ id, error }) => [id, error.status]), [
      ["bad", undefined],
      ["huge", 413],
    ]);
    assert.equal(await index.count(), 3);
    await assert.rejects(index.setMany([{ id: 1 }]), /must be \[id, document\]/);
    await Promise.all([index.setMany(createDocuments(5)), index.close()]);
  },

  async "Cranfield queries match the in-memory hits, in nearly the same order"({ open }) {
    const { documents, queries } = loadCranfield();
    const entries = documents.slice(0, 300).map((document) => [document.id, document]);
    const remote = await open({ ...TEXT, shards: 2 }, entries);
    const local = new SearchIndex(TEXT);
    for (const [id, document] of entries) local.set(id, document);
    for (const { text } of queries.slice(0, 12)) {
      const [a, b, c] = text.split(" ").slice(-4);
      for (const [query, match] of [[text, "any"], [`${a} ${b} -${c}`, "all"], [`"${b} ${c}"`]]) {
        const ask = async (index) =>
          (await index.query(query, { match, limit: 300 })).hits.map(({ id }) => id);
        const theirs = await ask(remote);
        const ours = await ask(local);
        assert.deepEqual(theirs.toSorted(), ours.toSorted(), query);
        assert.ok(ours.indexOf(theirs[0]) < 5, query);
      }
    }
  },

  async "accent-dependent stems match the in-memory hits"({ open }) {
    for (const tag of ["de", "tr"]) {
      const { texts, questions } = loadXquad(tag);
      const language = await loadLanguage(tag);
      const entries = texts.slice(0, 80).map((text, id) => [id, { text }]);
      const remote = await open({ ...TEXT, language }, entries);
      const local = createIndex(texts.slice(0, 80), { language });
      for (const { question } of questions.slice(0, 25)) {
        for (const text of [question, question.normalize("NFD").replace(/\p{M}/gu, "")]) {
          assert.equal((await remote.query(text)).total, local.query(text).total, text);
        }
      }
    }
  },

  async "with a replica, killing a node loses nothing that was acknowledged"({ cluster, url }) {
    const failingNode = cluster.nodes[1];
    const options = { ...TEXT, shards: 4, replicas: 1, nodes: [url] };
    await cluster.sendRequest("DELETE", "/*");
    const index = await connectIndex(`${failingNode.url}/lasting`, options);
    const shards = await cluster.sendRequest("GET", "/_cat/shards/lasting?format=json");
    assert.ok(shards.some(({ node, prirep }) => node === "node1" && prirep === "p"));
    assert.ok(shards.length === 8 && shards.every(({ state }) => state === "STARTED"));
    let killed;
    await Promise.all([0, 1, 2].map(async (writer) => {
      for (let round = 0; round < 6; round++) {
        await index.setMany(createDocuments(100, (writer * 6 + round) * 100));
        if (round === 2) killed ??= failingNode.kill();
      }
    }));
    assert.equal((await killed).signal, "SIGKILL");
    const hits = await index.search("owl", { limit: 2000 });
    assert.deepEqual(hits.map(({ id }) => id).sort((a, b) => a - b), [...Array(1800).keys()]);
  },
};

testWith([opensearch, corpus], "on two nodes of OpenSearch", async (test) => {
  await using cluster = await startOpenSearch(2);
  const { url } = cluster.nodes[0];
  let indexes = 0;
  async function open(options, entries, name = `index${indexes++}`) {
    const index = await connectIndex(`${url}/${name}`, { replicas: 0, ...options });
    await index.setMany(entries);
    return index;
  }
  for (const [name, run] of Object.entries(SUITE)) await test.step(name, () => run(open));
  for (const [name, run] of Object.entries(CLUSTER)) {
    await test.step(name, () => run({ open, cluster, url }));
  }
});

Deno.test("a connection error names the URL without its password", async () => {
  const closed = `http://ana:secret@127.0.0.1:${findFreePort()}`;
  let requested = 0;
  await using page = startProxy(() => (requested++, new Response("<html>")));
  await using moved = startProxy(() => Response.redirect(`http://${page.host}/notes`));
  const stalledResponse = Promise.withResolvers();
  await using slow = startProxy(() => stalledResponse.promise);
  using _release = { [Symbol.dispose]: () => stalledResponse.resolve(new Response()) };
  for (
    const [url, message, options] of [
      [`${closed}/notes`, /127.0.0.1:\d+ is unreachable/],
      [closed, /must end in the name of one index/],
      [`${closed}/Notes`, /in lower case/],
      [`${closed}/a,b`, /one index/],
      [`${closed}/%2A`, /one index/],
      ["http://ana:secret/@127.0.0.1/notes", /percent-encode/],
      [`${closed}/notes`, /headers has a name or a value/, { headers: { a: "secret\n." } }],
      [`${closed}/notes`, /`shards` must be/, { shards: 0 }],
      [`http://${moved.host}/notes`, /redirects are not followed/],
      [`http://${page.host}/notes`, /did not respond with JSON/],
      [`http://${slow.host}/notes`, /did not respond within 20 ms/, { timeout: 20 }],
    ]
  ) {
    const error = await connectIndex(url, { ...TEXT, ...options }).catch((error) => error);
    assert.match(error.message, message);
    assert.doesNotMatch(Deno.inspect(error), /secret/);
  }
  assert.equal(requested, 1);
});
