import { spawnSync } from "node:child_process";
import { findInstalledProgram, requireProgram } from "../requirements.ts";

const isSupportedBun = (path: string) =>
  parseFloat(String(spawnSync(path, ["--version"]).stdout)) >= 1.5;

export const NODE = { path: "node", missing: requireProgram("node", "nodejs") };
export const BUN = findInstalledProgram("bun", "bun", isSupportedBun);
BUN.missing &&= "Bun 1.5 (npm package bun)";
