import { type Command, command } from "@plinth/std/cli";
import { VERSION } from "./shared/_version.ts";
import { addAndroid } from "./android/command.ts";
import { addDoctor } from "./doctor/command.ts";
import { addGpu } from "./gpu/command.ts";
import { addKeygen } from "./keygen/command.ts";
import { addPdf } from "./pdf/command.ts";
import { addSearch } from "./search/command.ts";
import { addSign } from "./sign/command.ts";
import { addVerify } from "./verify/command.ts";
import { addYaml } from "./yaml/command.ts";

/** The `plinth` command, with all of its subcommands. */
export const plinth: Command = command({
  name: "plinth",
  version: VERSION,
  description: "Plinth's modules on the command line",
  // Each message already gives its cause, in the command's terms.
  showCauses: false,
});

// Each `command.ts` only declares its flags, and imports the rest when it runs.
addYaml(plinth);
addSearch(plinth);
addPdf(plinth);
addGpu(plinth);
addAndroid(plinth);
addKeygen(plinth);
addSign(plinth);
addVerify(plinth);
addDoctor(plinth);
