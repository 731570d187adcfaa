import { InputError } from "../../base/errors.js";
import { countAt, errorAt, numberAt, quote, type Line } from "./line.js";

export interface Defaults {
  /** 1: geometric c6 and c12. 2: arithmetic σ and geometric ε. 3: geometric σ and ε. */
  combinationRule: number;
  generatePairs: boolean;
  fudgeLJ: number;
  fudgeQQ: number;
}

export function readDefaults(lines: Line[], file: string): Defaults {
  if (lines.length === 0) {
    throw new InputError("there is no [ defaults ] line. Add one, or #include a force field's forcefield.itp.", {
      file,
    });
  }
  const [line, second] = lines;
  if (second) {
    throw errorAt(second, `[ defaults ] is already set at ${line.file}:${line.number}. Keep one force field.`);
  }
  const optional = (index: number, what: string, fallback: number): number =>
    index < line.fields.length ? numberAt(line, index, what) : fallback;

  const nonbondedFunction = countAt(line, 0, "the non-bonded function");
  if (nonbondedFunction !== 1) {
    const name = nonbondedFunction === 2 ? " (Buckingham)" : "";
    throw errorAt(line, `non-bonded function ${nonbondedFunction}${name} is not supported. Use 1 (Lennard-Jones).`);
  }
  const combinationRule = countAt(line, 1, "the combination rule");
  if (combinationRule < 1 || combinationRule > 3) {
    throw errorAt(line, `there is no combination rule ${combinationRule}. Use 1, 2 or 3.`);
  }
  const generate = line.fields[2] ?? "no";
  if (!/^(y|yes|n|no)$/i.test(generate)) throw errorAt(line, `gen-pairs is ${quote(generate)}. Write yes or no.`);
  if (optional(5, "the repulsion power", 12) !== 12) {
    throw errorAt(line, "a repulsion power other than 12 is not supported. Use a 12-6 force field.");
  }
  return {
    combinationRule,
    generatePairs: /^y/i.test(generate),
    fudgeLJ: optional(3, "fudgeLJ", 1),
    fudgeQQ: optional(4, "fudgeQQ", 1),
  };
}
