import { existsSync, readdirSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

/** What a test lacks on this machine, or `undefined` if it lacks nothing. */
export type MissingRequirement = string | undefined;

/** The public test data. */
export const corpus: MissingRequirement = existsSync(Deno.env.get("PLINTH_CORPUS") ?? "")
  ? undefined
  : "the test data (set PLINTH_CORPUS)";

/** File modes, signals and symbolic links. */
export const unix: MissingRequirement = Deno.build.os === "windows" ? "a Unix system" : undefined;

/** A program on PATH. */
export function requireProgram(name: string, debianPackage = name): MissingRequirement {
  const directories = (Deno.env.get("PATH") ?? "").split(delimiter);
  return directories.some((directory) => existsSync(join(directory, name)))
    ? undefined
    : `${name} (Debian package ${debianPackage})`;
}

/**
 * A program that `scripts/install_programs.sh` takes from conda-forge, or one of that name on PATH.
 * Run `path` with `env`, through which it finds its own Java or Python.
 */
export function findInstalledProgram(
  name: string,
  condaPackage = name,
  fits = (_path: string) => true,
) {
  const root = Deno.env.get("PLINTH_PROGRAMS") ??
    join(Deno.env.get("HOME") ?? "", ".cache/plinth/programs");
  const installed = existsSync(root) ? readdirSync(root).map((one) => join(root, one, "bin")) : [];
  const searchPath = Deno.env.get("PATH") ?? "";
  const path = [...installed, ...searchPath.split(delimiter)].map((directory) =>
    join(directory, name)
  )
    .find((path) => existsSync(path) && fits(path));
  const missing: MissingRequirement = path
    ? undefined
    : `${name} (conda-forge package ${condaPackage})`;
  return {
    path: path ?? name,
    missing,
    env: { PATH: dirname(path ?? ".") + delimiter + searchPath },
  };
}

/** A file that a package installs. */
export function requireSystemFile(path: string, debianPackage: string): MissingRequirement {
  return existsSync(path) ? undefined : `${path} (Debian package ${debianPackage})`;
}

/** Debian's own Python, which sees its `python3-*` packages whatever comes first on PATH. */
export const PYTHON = "/usr/bin/python3";

/** A module of Debian's Python. */
export function requirePythonModule(name: string): MissingRequirement {
  return requireSystemFile(`/usr/lib/python3/dist-packages/${name}`, `python3-${name}`);
}

/**
 * A test that is ignored, with the reason, where it lacks something. CI fails it instead, and
 * `deno task test:fast` leaves it out.
 */
export function testWith(
  requirements: MissingRequirement[],
  name: string,
  fn: Deno.TestDefinition["fn"],
) {
  if (requirements.length > 0 && Deno.env.get("PLINTH_TEST_FAST") === "1") return;
  const missingNames = requirements.filter((missing) => missing !== undefined).join(" and ");
  if (missingNames === "") return Deno.test(name, fn);
  Deno.test({
    name: `${name} [needs ${missingNames}]`,
    ignore: Deno.env.get("PLINTH_TEST_ALL") !== "1",
    fn() {
      throw new Error(`PLINTH_TEST_ALL=1, but this test needs ${missingNames}`);
    },
  });
}
