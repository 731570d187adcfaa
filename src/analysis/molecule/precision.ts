// How precise a run of a molecule is to be, when it is given no limit.
import type { Census } from "../../kernel/census.js";
import { Populations } from "../conformers/populations.js";
import type { Summary } from "../summary.js";

export const WANTED_ERROR = 0.01;

/** The observables that are 0 or 1 at every sample, and whose standard error is still too large. */
export function imprecisePopulations(summaries: Map<string, Summary>, samples: number): [string, number][] {
  return [...summaries].flatMap(([name, { mean, variance, standardError }]): [string, number][] => {
    const isPopulation = Math.abs((variance! * (samples - 1)) / samples - mean! * (1 - mean!)) < 1e-6;
    return isPopulation && standardError! > WANTED_ERROR ? [[name, standardError!]] : [];
  });
}

export function impreciseConformers(census?: Census): [string, number][] {
  return (census ? new Populations(census).listed : []).flatMap(({ standardError }, i): [string, number][] =>
    standardError! > WANTED_ERROR ? [[`conformer ${i + 1}`, standardError!]] : [],
  );
}
