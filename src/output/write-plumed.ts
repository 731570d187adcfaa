import type { Grid, GridAxis } from "../model/grid.js";
import { neighbour } from "../model/grid-neighbours.js";
import type { SlowVariable } from "../model/model.js";
import type { EnergyUnit } from "../input/free-energy/types.js";

interface GridFormat {
  scale: number;
  unit: EnergyUnit;
  /** The title of the energies. */
  field?: string;
}

/** EXTERNAL looks for a field that is named after its own label. */
const LABEL = "external";

/** Minus the free energy, as a grid for PLUMED's EXTERNAL, and the input that applies it from a file of that name. */
export function plumedBias(grid: Grid, { scale, unit }: GridFormat, slow: SlowVariable[]): PlumedBias {
  const names = grid.axes.map(({ variable }) => variable);
  const definitions = names.map((name) => {
    const atoms = slow.find((variable) => variable.name === name)?.dihedral?.map((atom) => atom + 1);
    return atoms ? `${name}: TORSION ATOMS=${atoms.join(",")}` : `# Define ${name} here, as the model does.`;
  });
  return {
    grid: formatPlumedGrid(grid, { scale: -scale, unit, field: `${LABEL}.bias` }),
    input: (file) => [...definitions, `${LABEL}: EXTERNAL ARG=${names.join(",")} FILE=${file}`, ""].join("\n"),
  };
}

export interface PlumedBias {
  grid: string;
  input(gridFile: string): string;
}

/** The grid's values times `scale`, laid out as `plumed sum_hills` does: first axis fastest, with derivatives. */
export function formatPlumedGrid(grid: Grid, { scale, unit, field = "file.free" }: GridFormat): string {
  const { axes, values } = grid;
  const names = axes.map((axis) => axis.variable);
  const lines = [
    `#! FIELDS ${[...names, field, ...names.map((name) => `der_${name}`)].join(" ")}`,
    ...axes.flatMap(axisSettings),
    // The format has no setting for the unit, and PLUMED skips a comment.
    `# energy unit: ${unit}`,
  ];
  for (let row = 0; row < values.length; row++) {
    if (row > 0 && row % axes[0].count === 0) lines.push("");
    let rest = row;
    let node = 0;
    const coordinates = axes.map(({ first, spacing, count }) => {
      const position = rest % count;
      rest = Math.floor(rest / count);
      node = node * count + position;
      return first + position * spacing;
    });
    const energies = [values[node], ...axes.map((_, along) => slope(grid, node, along))].map((x) => x * scale);
    lines.push([...coordinates, ...energies].map((x) => x.toPrecision(12).padStart(19)).join(" "));
  }
  return `${lines.join("\n")}\n`;
}

/** `nbins` is the number of nodes on either kind of axis, which is how PLUMED reads a bias grid. */
function axisSettings({ variable, first, spacing, count, periodic }: GridAxis): string[] {
  return [
    `#! SET min_${variable} ${formatBound(first)}`,
    `#! SET max_${variable} ${formatBound(first + (periodic ? count : count - 1) * spacing)}`,
    `#! SET nbins_${variable} ${count}`,
    `#! SET periodic_${variable} ${periodic}`,
  ];
}

/** PLUMED compares a torsion's bounds with "-pi" and "pi" as text. */
function formatBound(bound: number): string {
  if (Math.abs(Math.abs(bound) - Math.PI) < 1e-12) return bound < 0 ? "-pi" : "pi";
  return String(Number(bound.toPrecision(15)));
}

/** A central difference, or a one-sided one at an end. */
function slope({ axes, values }: Grid, node: number, along: number): number {
  const before = neighbour(axes, node, along, -1);
  const after = neighbour(axes, node, along, 1);
  const steps = before === undefined || after === undefined ? 1 : 2;
  return (values[after ?? node] - values[before ?? node]) / (steps * axes[along].spacing);
}
