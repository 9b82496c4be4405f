// The entry that `openPdf` and `mergePdfs` load on first use.
export { open } from "./_opened_file.ts";
export { merge } from "./merge/_merge.ts";
