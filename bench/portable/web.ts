import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { gunzipSync, gzipSync } from "node:zlib";
import assert from "node:assert/strict";
import { html as honoHtml } from "hono/html";
import sirv from "sirv";
import { App, compress, html } from "@plinth/std/web";
import { compare, OURS } from "../_harness.ts";

const REQUEST_COUNT = 300;
const rows = Array.from({ length: 5000 }, (_, id) => ({
  id,
  name: id % 5 === 0 ? "Tom & <Jerry>" : `Item number ${id}`,
  className: id % 2 === 0 ? "even" : "odd",
}));

function renderList(tag: (strings: TemplateStringsArray, ...values: unknown[]) => unknown): string {
  const items = rows.map(({ id, name, className }) =>
    tag`<li class="${className}"><a href="/items/${id}">${name}</a> ${id}</li>`
  );
  return String(tag`<ul>${items}</ul>`);
}

await compare({
  name: "web html template",
  operations: rows.length,
  contenders: { [OURS]: () => renderList(html), "hono/html": () => renderList(honoHtml) },
});

async function readRepeatedly(
  getResponse: () => Response | Promise<Response>,
): Promise<Uint8Array> {
  let body = new Uint8Array();
  for (let i = 0; i < REQUEST_COUNT; i++) body = await (await getResponse()).bytes();
  return body;
}

const page = renderList(html).slice(0, 20_000);
const compressingApp = new App();
compressingApp.use(compress());
compressingApp.get("/", () => new Response(page, { headers: { "content-type": "text/html" } }));
const createRequest = () =>
  new Request("http://localhost/", { headers: { "accept-encoding": "gzip" } });
await compare({
  name: "web compress, 20 kB",
  operations: REQUEST_COUNT,
  contenders: {
    [OURS]: () => readRepeatedly(() => compressingApp.fetch(createRequest())),
    gzipSync: () => readRepeatedly(() => new Response(new Uint8Array(gzipSync(page)))),
  },
  agree: (theirs, ours) => assert.deepEqual(gunzipSync(theirs), gunzipSync(ours)),
});

const directory = mkdtempSync(`${tmpdir()}/plinth-bench-`);
writeFileSync(`${directory}/style.css`, page.slice(0, 4096));
const staticApp = new App();
staticApp.static("/", directory);
const server = staticApp.serve({ port: 0, hostname: "127.0.0.1" });
const peerServer = createServer(sirv(directory, { etag: true })).listen(0, "127.0.0.1");
await once(peerServer, "listening");
const fetchFile = (port: number) =>
  readRepeatedly(() => fetch(`http://127.0.0.1:${port}/style.css`));
await compare({
  name: "web static file, 4 kB, with the client's time",
  operations: REQUEST_COUNT,
  contenders: {
    [OURS]: () => fetchFile(server.port),
    sirv: () => fetchFile((peerServer.address() as AddressInfo).port),
  },
});
await server.close();
peerServer.close();
peerServer.closeAllConnections();
rmSync(directory, { recursive: true });
