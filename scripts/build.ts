// Builds the npm package in `dist/`: shared chunks, source maps, declarations and licence notices.
// npm runs it on Node, as the `prepare` script, so it must work in a fresh clone without Deno.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundlePackage } from "./build/bundle.ts";
import { emitDeclarations } from "./build/declarations.ts";
import { installBuildDependencies } from "./build/dependencies.ts";
import { writeNotices } from "./build/notices.ts";
import { ROOT } from "./repository.ts";

const outputDirectory = join(ROOT, "dist");
const modulesDirectory = installBuildDependencies();
rmSync(outputDirectory, { recursive: true, force: true });
const bundledFiles = await bundlePackage(modulesDirectory, outputDirectory);
writeNotices(bundledFiles, outputDirectory);
await emitDeclarations(modulesDirectory, outputDirectory);
