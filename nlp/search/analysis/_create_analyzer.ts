import type { AnalysisSettings, Analyzer } from "./_analyzer.ts";
import { createVersion1Analyzer } from "./_analyzer_v1.ts";
import { createVersion2Analyzer } from "./_analyzer_v2.ts";

/** Creates the analyzer of an index that has `formatVersion`. */
export function createAnalyzer(settings: AnalysisSettings, formatVersion: number): Analyzer {
  return formatVersion === 1 ? createVersion1Analyzer(settings) : createVersion2Analyzer(settings);
}
