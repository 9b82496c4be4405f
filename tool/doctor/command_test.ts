import assert from "node:assert/strict";
import { join } from "node:path";
import { ALL_DRIVERS } from "../../_testing/gpu.ts";
import { getDenoArguments, runForOutput } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";

const doctor = (flags, ...args) =>
  runForOutput(Deno.execPath(), [
    ...getDenoArguments(join(import.meta.dirname, "../mod.ts"), flags),
    "doctor",
    ...args,
  ]);

Deno.test("doctor names what is missing, with the remedy", async () => {
  const text = await doctor(["--allow-read"]);
  assert.match(text, /^found +read permission/m);
  assert.match(text, /^missing +ffi permission.*\n +Run with --allow-ffi/m);
  assert.match(text, /^missing +OpenCL driver +OpenCL is not allowed\n +Run with --allow-ffi/m);
  assert.match(text, /^missing +OpenSSL +native ECDSA is not allowed\n +Run with --allow-ffi/m);
  assert.match(text, /^found +SQLite +version 3/m);
});

testWith(ALL_DRIVERS, "doctor finds real drivers", async () => {
  const findings = JSON.parse(await doctor(["-A"], "--json"));
  assert.deepEqual(findings.filter(({ found }) => !found), []);
  assert.ok(findings.some(({ name }) => name === "WebGPU adapter"));
  assert.ok(findings.some(({ name }) => name === "OpenSSL"));
});
