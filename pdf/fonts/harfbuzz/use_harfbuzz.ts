import { getErrorMessage } from "../../../_internal/format_value.ts";
import type { HarfBuzz } from "./_instance.ts";

let started: Promise<HarfBuzz | undefined> | undefined;

/**
 * Provides `harfbuzzjs/dist/harfbuzz.wasm`, for the fonts that are loaded from now on. Only a
 * bundle of Plinth's source needs this: the npm package contains the file.
 *
 * ```ts
 * import { useHarfBuzz } from "@plinth/std/pdf";
 *
 * await useHarfBuzz(fetch(import.meta.resolve("harfbuzzjs/dist/harfbuzz.wasm")));
 * ```
 *
 * @throws {TypeError} If `wasm` is not that file.
 */
export async function useHarfBuzz(
  wasm: BufferSource | WebAssembly.Module | Response | Promise<Response>,
): Promise<void> {
  const before = started;
  const starting = compile(wasm).then(start);
  started = starting.catch(() => before ?? startPackaged());
  try {
    await starting;
  } catch (cause) {
    throw new TypeError(
      `Cannot start HarfBuzz: ${getErrorMessage(cause)}; pass dist/harfbuzz.wasm of harfbuzzjs 1.6`,
      { cause },
    );
  }
}

/** Returns the shared instance. It throws in a bundle of the source until `useHarfBuzz` is called. */
export async function getHarfBuzz(): Promise<HarfBuzz> {
  started ??= startPackaged();
  const harfBuzz = await started;
  if (harfBuzz) return harfBuzz;
  const message =
    "Cannot load font: this bundle does not contain HarfBuzz; pass harfbuzzjs/dist/harfbuzz.wasm to `useHarfBuzz` first";
  throw Object.assign(new TypeError(message), { code: "ERR_MISSING_HARFBUZZ" });
}

async function compile(wasm: Parameters<typeof useHarfBuzz>[0]): Promise<WebAssembly.Module> {
  const input = await wasm;
  if (input instanceof WebAssembly.Module) return input;
  if (!(input instanceof Response)) return await WebAssembly.compile(input);
  if (!input.ok) throw new Error(`${input.url} responded with status ${input.status}`);
  return await WebAssembly.compile(await input.arrayBuffer());
}

async function start(module: WebAssembly.Module): Promise<HarfBuzz> {
  return await (await import("./_instance.ts")).HarfBuzz.start(module);
}

async function startPackaged(): Promise<HarfBuzz | undefined> {
  const module = await (await import("./_packaged_wasm.ts")).compilePackagedWasm();
  return module && await start(module);
}
