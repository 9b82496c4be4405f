import { getErrorMessage } from "../../_internal/format_value.ts";
import { sleep } from "../../context/mod.ts";
import { generateToken } from "../_signing.ts";
import type { SessionStore } from "./store.ts";

/** Long enough for a slow server to take a few calls. */
const SHORT_MS = 400;

const getFutureTime = (): number => Date.now() + 600_000;

function assertEqual(actual: unknown, expected: unknown, operation: string): void {
  if (actual === expected) return;
  throw new Error(
    `${operation} gave ${JSON.stringify(actual)?.slice(0, 100)}, not ${
      JSON.stringify(expected)?.slice(0, 100)
    }`,
  );
}

/** Creates a record, and returns its id and version. */
async function createRecord(
  store: SessionStore,
  expiresAt = getFutureTime(),
  value = "first",
): Promise<[string, number]> {
  const id = generateToken();
  await store.create(id, value, expiresAt);
  const record = await store.get(id);
  assertEqual(record?.value, value, "get after create");
  assertEqual(typeof record!.version, "number", "the version's type");
  return [id, record!.version];
}

async function assertAbsent(store: SessionStore, id: string, version: number): Promise<void> {
  await store.touch(id, getFutureTime());
  assertEqual(await store.swap(id, version, "revived", getFutureTime()), false, "swap");
  assertEqual(await store.get(id), undefined, "get");
}

const RULES: Record<string, (store: SessionStore) => Promise<void>> = {
  async "a value comes back as it was"(store) {
    for (const value of ['{"a":"é 図 😀 \\u0000 \' %s"} ', "x".repeat(70_000)]) {
      await createRecord(store, Infinity, value);
    }
  },

  async "a swap needs the current version, and changes it"(store) {
    const [id, version] = await createRecord(store);
    assertEqual(await store.swap(id, version, "first", getFutureTime()), true, "swap");
    assertEqual(await store.swap(id, version, "stale", getFutureTime()), false, "a second swap");
    const record = await store.get(id);
    assertEqual(record?.value, "first", "get");
    assertEqual(
      await store.swap(id, record!.version, "next", Infinity),
      true,
      "swap with the new version",
    );
    assertEqual((await store.get(id))?.value, "next", "get");
  },

  async "only one of many simultaneous swaps wins"(store) {
    const [id, version] = await createRecord(store);
    const won = await Promise.all(
      Array.from({ length: 20 }, (_, i) => store.swap(id, version, `${i}`, getFutureTime())),
    );
    assertEqual(won.filter(Boolean).length, 1, "the count of winners");
    assertEqual((await store.get(id))?.value, `${won.indexOf(true)}`, "get");
  },

  async "a record that is deleted, swapped into the past or unknown stays absent"(store) {
    const deleted = await createRecord(store);
    const ended = await createRecord(store);
    const other = await createRecord(store);
    await store.delete(deleted[0]);
    await store.delete(deleted[0]);
    assertEqual(await store.swap(...ended, "first", 1), true, "swap");
    for (const [id, version] of [deleted, ended, [generateToken(), 1] as const]) {
      await assertAbsent(store, id, version);
    }
    assertEqual((await store.get(other[0]))?.value, "first", "get of another record");
  },

  async "records expire when create, touch and swap say"(store) {
    const forever = await createRecord(store);
    const extended = await createRecord(store);
    const swapped = await createRecord(store);
    const shortened = await createRecord(store);
    const soon = Date.now() + SHORT_MS;
    const expiringId = generateToken();
    await Promise.all([
      store.create(expiringId, "first", soon),
      store.touch(shortened[0], soon),
      store.touch(forever[0], soon).then(() => store.touch(forever[0], Infinity)),
      store.touch(extended[0], soon).then(() => store.touch(extended[0], getFutureTime())),
      store.touch(swapped[0], soon).then(() => store.swap(...swapped, "first", getFutureTime())),
    ]);
    await sleep(SHORT_MS + 50);
    await assertAbsent(store, ...shortened);
    assertEqual(await store.get(expiringId), undefined, "get of an expired record");
    for (const [id, version] of [forever, extended]) {
      assertEqual((await store.get(id))?.version, version, "the version after touch");
    }
    assertEqual((await store.get(swapped[0]))?.value, "first", "get after a swap that extends");
  },

  async "all lists each live record once, and clear removes them"(store) {
    const [live] = await createRecord(store);
    const [ended] = await createRecord(store);
    await store.touch(ended, 1);
    if (store.all) {
      const listed = (await Array.fromAsync(store.all())).filter(({ id }) =>
        id === live || id === ended
      );
      assertEqual(listed.map(({ id, value }) => id + value).join(), `${live}first`, "all");
    }
    if (!store.clear) return;
    await store.clear();
    assertEqual(await store.get(live), undefined, "get after clear");
  },
};

/**
 * Tests a {@linkcode SessionStore}. It calls `clear`, so never pass a store with real sessions.
 *
 * @param open Returns a store. It is called once for each rule.
 * @throws {Error} For the first rule that the store violates.
 */
export async function checkStore(open: () => SessionStore | Promise<SessionStore>): Promise<void> {
  for (const [rule, check] of Object.entries(RULES)) {
    const store = await open();
    try {
      await check(store);
    } catch (cause) {
      throw new Error(`The store breaks the rule that ${rule}: ${getErrorMessage(cause)}`, {
        cause,
      });
    }
  }
}
