// Searches a directory of documents, and writes the best hits as a signed PDF.
import { join, resolve } from "node:path";
import { command, toPrintable, UsageError } from "@plinth/std/cli";
import { searchDirectory } from "@plinth/std/documents";
import { loadLanguage } from "@plinth/std/nlp";
import { signPdf } from "@plinth/std/pdf";
import { formatDuration, Timer } from "@plinth/std/time";
import { formatLocation, renderReport, type SearchResult } from "./render.ts";
import { readSettings } from "./settings.ts";
import { loadSigner } from "./signer.ts";

const OUTPUT_NAMES = ["report.pdf", "report.pdf.sig", "public.pem", "certificate.pem"];
const MAX_MISSING_SHOWN = 20;

await command({
  name: "report",
  description: "Search the documents below a directory, and write the hits as a signed PDF.",
  // Each message already gives its cause.
  showCauses: false,
  options: {
    docs: { type: "string", description: "The directory to search" },
    query: { type: "string", description: "What to search for" },
    out: { type: "string", default: "out", description: "The directory to write to" },
    fonts: {
      type: "string",
      multiple: true,
      description: "A directory of fonts to use in place of the system's",
    },
    settings: { type: "string", description: "A YAML file to use in place of settings.yaml" },
  },
  async run({ options, print, printError }): Promise<void> {
    const timer = new Timer().start();
    const timings: string[] = [];
    const recordStep = (step: string): void =>
      void timings.push(`  ${step.padEnd(10)}${formatDuration(timer.lap()).padStart(12)}`);

    const saved = await readSettings(options.settings);
    const settings = {
      ...saved,
      docs: options.docs ?? saved.docs,
      query: options.query ?? saved.query,
    };
    if (settings.query.trim() === "") {
      throw new UsageError("The query is empty; give one with --query");
    }
    using signer = await loadSigner(settings);
    recordStep("settings");

    const report = join(options.out, "report.pdf");
    const outputPaths = OUTPUT_NAMES.map((name) => resolve(options.out, name));
    const language = await loadLanguage(settings.language).catch((error) => {
      if (!(error instanceof RangeError)) throw error;
      printError(`No stemmer knows "${settings.language}", so a word's other forms are not found`);
      return "none";
    });
    const result: SearchResult = { hits: [], skipped: [], searchedCount: 0 };
    const isOutput = (path: string): boolean => outputPaths.includes(resolve(settings.docs, path));
    result.hits = await searchDirectory(settings.docs, settings.query, {
      language,
      limit: settings.hits,
      fallbackEncoding: settings.fallbackEncoding,
      filter: (path) => !isOutput(path),
      onSkipped({ path, message }): void {
        result.skipped.push({ path, message });
        printError(toPrintable(`Skipped ${path}: ${message}`));
      },
      onExcluded({ path, option }): void {
        if (option !== "extensions" || isOutput(path)) return;
        result.skipped.push({ path, message: "its format is not searched" });
      },
      onIndexed({ searchedCount }): void {
        result.searchedCount = searchedCount;
      },
    });
    recordStep("search");

    const fontDirectories = options.fonts.length > 0 ? options.fonts : undefined;
    const { bytes, missing, conforms } = await renderReport(settings, result, fontDirectories);
    if (!conforms) {
      printError(
        "Found no font to embed, so the report is not PDF/A or PDF/UA; name some with --fonts",
      );
    }
    if (missing.size > 0) {
      const shown = [...missing].slice(0, MAX_MISSING_SHOWN).map((c) => JSON.stringify(c)).join(
        " ",
      );
      const more = missing.size > MAX_MISSING_SHOWN ? " and others" : "";
      printError(`No font can draw ${shown}${more}; the report shows "?" in their place`);
    }
    recordStep("render");

    const signed = await signPdf(bytes, signer);
    const signature = await signer.sign(signed, { hash: "SHA-256" });
    recordStep("sign");

    await Deno.mkdir(options.out, { recursive: true });
    await Deno.writeFile(report, signed);
    await Deno.writeFile(`${report}.sig`, signature);
    await Deno.writeTextFile(join(options.out, "public.pem"), signer.certificate.publicKey.toPem());
    await Deno.writeTextFile(join(options.out, "certificate.pem"), signer.certificate.toPem());
    recordStep("write");

    const { hits, searchedCount } = result;
    print(`Hits for "${settings.query}" (files searched: ${searchedCount})`);
    for (const [index, hit] of hits.entries()) {
      const name = [hit.path, formatLocation(hit)].filter(Boolean).join(": ");
      const rank = String(index + 1).padStart(3);
      print(`${rank}. ${hit.score.toFixed(2).padStart(6)}  ${toPrintable(name)}`);
    }
    if (hits.length === 0) print("  none");
    print(`\nTime\n${timings.join("\n")}\n`);
    print(`Wrote ${report}, with report.pdf.sig, public.pem and certificate.pem beside it`);
  },
}).main();
