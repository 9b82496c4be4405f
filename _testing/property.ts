import * as fc from "fast-check";

// A fixed seed makes a failure repeat; PLINTH_SEED explores other inputs.
fc.configureGlobal({ seed: Number(Deno.env.get("PLINTH_SEED") ?? 20260101) });

export { fc };

/** Checks a property: some arbitraries, then a function that asserts. Await it. */
export function assertProperty(...args: Parameters<typeof fc.property>) {
  return fc.assert(fc.property(...args));
}
