export const ENERGY_UNITS = ["kJ/mol", "kcal/mol", "kT", "model"] as const;
export type EnergyUnit = (typeof ENERGY_UNITS)[number];

/** A slow variable's range. Either bound may be infinite. */
export interface SlowRange {
  name: string;
  min: number;
  max: number;
  periodic: boolean;
}

/** What a reader must know of the model. */
export interface TableContext {
  slow: SlowRange[];
  /** Per model energy unit. */
  beta: number;
  /** One model energy unit in kJ/mol, or undefined if that unit is not physical. */
  kJPerMol?: number;
  /** The unit that the user says the file is in. */
  energyUnit?: EnergyUnit;
}

export interface Line {
  text: string;
  line: number;
}

/** A file's numbers, before any format gives them a meaning. */
export interface RawTable {
  file: string;
  /** Comments and titles above the first row. */
  header: Line[];
  columns: number[][];
  /** The line of each row. */
  lines: number[];
}

/** What a header promises about one axis. */
export interface DeclaredAxis {
  min: number;
  max: number;
  /** The numbers of nodes that the header allows. */
  counts: number[];
  periodic: boolean;
  line: number;
}

export interface CoordinateColumn {
  /** Counted from 0. */
  index: number;
  /** One per row. */
  coordinates: number[];
  title?: string;
  declared?: DeclaredAxis;
}

/** The meaning that a format gives to the columns. */
export interface Layout {
  format: string;
  axes: CoordinateColumn[];
  energy: { index: number; title?: string };
  /** The header lines that may name the energy unit. */
  unitLines: Line[];
  /** The unit of the program that writes this format, if it has a firm default. */
  defaultUnit?: EnergyUnit;
  notes: string[];
}

/** Evenly spaced nodes in increasing order. */
export interface Nodes {
  first: number;
  spacing: number;
  count: number;
}
