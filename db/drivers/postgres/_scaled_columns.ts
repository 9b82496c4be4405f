import type { Statement } from "../../dialect/_driver.ts";
import { foldName, tokenize } from "../../dialect/_tokenizer.ts";
import {
  createMismatchError,
  getScaledParameterUnit,
  hasUnitMismatch,
  SCALED_PROBLEM,
} from "../../dialect/_unit_analysis.ts";

/** Throws if an update's expression mixes true values with a column that is `storedAs: "scaled"`. */
export function checkScaledColumns({ text, parameters, layout }: Statement): void {
  const fields = layout?.fields.filter(({ codec }) => codec.isScaled && codec.scale !== 0) ?? [];
  if (fields.length === 0) return;
  const isMismatch = hasUnitMismatch(tokenize(text.replace(/\$\d+/g, "?")), undefined, {
    defaultUnit: "plain",
    getParameterUnit: (index) => getScaledParameterUnit(parameters[index] ?? null),
    getColumnUnit: (name) =>
      fields.some((field) => foldName(field.name) === name) ? "encoded" : "plain",
    listColumns: () => [],
  });
  if (isMismatch) throw createMismatchError(SCALED_PROBLEM, fields.map(({ label }) => label));
}
