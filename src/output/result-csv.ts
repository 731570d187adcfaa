// A result's averages and profiles as CSV. A molecule's angles are in degrees, and its rows name the solvent.
import type { Result } from "../analysis/result.js";
import { unravel } from "../model/interpolate.js";
import { type Cell, csvLine } from "./csv.js";
import { describeSolvent } from "./molecule-text.js";
import { inDegrees, shownSummaries } from "./units.js";

function tableOf({ molecule }: Result, header: string[], rows: Cell[][]): string {
  const [more, cells] = molecule
    ? [
        ["solvent", "temperature_k"],
        [describeSolvent(molecule), molecule.temperature],
      ]
    : [[], []];
  return [[...header, ...more], ...rows.map((row) => [...row, ...cells])].map(csvLine).join("");
}

export function formatAveragesCsv(result: Result): string {
  const rows = shownSummaries(result).map(({ name, unit, mean, standardError, variance, kCorr, ess, rHat }) => [
    name,
    unit === "°" ? "degree" : (unit?.replace("Å", "angstrom") ?? null),
    ...[mean, standardError, variance, kCorr, ess, rHat],
  ]);
  return tableOf(result, ["observable", "unit", "mean", "standard_error", "variance", "k_corr", "ess", "r_hat"], rows);
}

/** A row for the centre of each bin. The second variable is empty in a profile of one. */
export function formatProfilesCsv(result: Result): string {
  const rows = result.profiles.flatMap((stored) => {
    const { axes, density, densityError, freeEnergy, freeEnergyError } = result.molecule ? inDegrees(stored) : stored;
    const counts = axes.map(({ bins }) => ({ count: bins }));
    return density.map((_, bin) => {
      const places = unravel(bin, counts).flatMap((place, k): Cell[] => {
        const { variable, min, max, bins } = axes[k];
        return [variable, Number((min + ((place + 0.5) * (max - min)) / bins).toPrecision(12))];
      });
      const figures = [density, densityError, freeEnergy, freeEnergyError].map((column) => column[bin]);
      return [...[...places, null, null].slice(0, 4), ...figures, result.model.energyUnit];
    });
  });
  const figures = ["density", "density_error", "free_energy", "free_energy_error", "energy_unit"];
  return tableOf(result, ["variable", "value", "variable_2", "value_2", ...figures], rows);
}
