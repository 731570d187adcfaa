import { InputError } from "../../base/errors.js";
import type { Grid } from "../../model/grid.js";
import type { InputFile } from "../../base/text.js";
import { colvarsLayout } from "./colvars-layout.js";
import { chooseUnit } from "./energy-unit.js";
import { findLattice, type FileAxis } from "./lattice.js";
import { describeColumn, matchVariables } from "./match-variables.js";
import { toModelAxis, type ModelAxis } from "./model-axis.js";
import { plainLayout } from "./plain-layout.js";
import { plumedLayout } from "./plumed-layout.js";
import { readRawTable } from "./raw-table.js";
import type { EnergyUnit, TableContext } from "./types.js";
import { fillUnvisited } from "./unvisited.js";
import { xvgLayout } from "./xvg-layout.js";

export { ENERGY_UNITS, type EnergyUnit, type TableContext } from "./types.js";

/** In kT above the minimum. Some programs mark an empty bin with a number such as 9999999 or 1e30. */
const HIGHEST_VISITED = 1e6;

export interface FreeEnergyTable {
  /** β·A with minimum 0. The axes are in the model's coordinates, and in the order of its slow variables. */
  grid: Grid;
  /** The unit that the file was read in. */
  unit: EnergyUnit;
  notes: string[];
}

/** Reads a PLUMED grid, a Colvars .pmf, a GROMACS .xvg or plain columns. The content decides the format. */
export function readFreeEnergyTable(file: InputFile, context: TableContext): FreeEnergyTable {
  const { slow } = context;
  const table = readRawTable(file);
  const layout =
    plumedLayout(table, slow) ?? colvarsLayout(table, slow) ?? xvgLayout(table, slow) ?? plainLayout(table, slow);
  const { variables, note: matching } = matchVariables(table, layout.axes, slow);
  const axes = findLattice(table, layout.axes)
    .map((source, i) => ({ source, rank: slow.indexOf(variables[i]), ...toModelAxis(table, source, variables[i]) }))
    .sort((a, b) => a.rank - b.rank);
  const { unit, toKT, note: unitNote } = chooseUnit(table, layout, context);

  const energies = placeOnNodes(table.columns[layout.energy.index], axes);
  const lowest = energies.reduce((least, energy) => (energy < least ? energy : least), Infinity);
  const energyColumn = describeColumn(layout.energy);
  if (lowest === Infinity) {
    throw new InputError(`${energyColumn} has no finite free energy. Give a table in which some cell was visited.`, {
      file: file.name,
      line: table.lines[0],
    });
  }
  const heights = energies.map((energy) => (energy - lowest) * toKT).map((x) => (x <= HIGHEST_VISITED ? x : NaN));
  const gridAxes = axes.map(({ axis }) => axis);
  const { values, note: unvisitedNote } = fillUnvisited({ axes: gridAxes, values: heights });

  const notes = [
    `Read as ${layout.format}: ${matching}; ${energyColumn} is the free energy.`,
    unitNote,
    ...layout.notes,
    ...axes.flatMap((axis) => axis.notes),
    ...(unvisitedNote ? [unvisitedNote] : []),
  ];
  return { grid: { axes: gridAxes, values }, unit, notes };
}

/** The rows' energies with the last axis fastest. A row outside the period serves only a node that has no value. */
function placeOnNodes(energies: number[], axes: (ModelAxis & { source: FileAxis })[]): number[] {
  const placed = new Array<number>(axes.reduce((product, { axis }) => product * axis.count, 1)).fill(NaN);
  energies.forEach((energy, row) => {
    let node = 0;
    let isInPeriod = true;
    for (const { axis, source, skipped } of axes) {
      const position = source.nodeOfRow[row] - skipped;
      isInPeriod &&= position >= 0 && position < axis.count;
      node = node * axis.count + ((position + axis.count) % axis.count);
    }
    if (!Number.isNaN(energy) && (isInPeriod || Number.isNaN(placed[node]))) placed[node] = energy;
  });
  return placed;
}
