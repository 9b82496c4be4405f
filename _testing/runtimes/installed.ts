import { cpSync } from "node:fs";
import { createTempDirectory, ROOT } from "../files.ts";
import { runForOutput } from "../process.ts";

/** Builds and packs the npm package in `directory`, and returns the tarball's path. */
export async function packTarball(directory: string, destination: string): Promise<string> {
  const args = ["pack", "--silent", "--pack-destination", destination];
  return `${destination}/${
    (await runForOutput("npm", args, { cwd: directory })).trim().split("\n").at(-1)
  }`;
}

/** Installs `packages` in `directory`, as a user would. */
export async function installPackages(directory: string, ...packages: string[]): Promise<void> {
  const args = ["install", "--no-audit", "--no-fund", "--prefer-offline", ...packages];
  await runForOutput("npm", args, { cwd: directory });
}

/** A project outside the checkout, with the built package installed and the cases beside it. */
export async function installTarball() {
  const app = createTempDirectory({ "package.json": '{ "type": "module" }' });
  addEventListener("unload", () => app[Symbol.dispose]());
  await installPackages(app.path, await packTarball(ROOT, app.path));
  for (const name of ["cases", "kit.ts", "in_process.ts"]) {
    cpSync(`${import.meta.dirname}/${name}`, app.join(name), { recursive: true });
  }
  return app;
}
