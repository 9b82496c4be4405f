import { postgres, startPostgres } from "../../servers.ts";

export const needs = [postgres];

export async function setUp(stack: AsyncDisposableStack) {
  const server = stack.use(await startPostgres());
  return { postgres: await server.create() };
}
