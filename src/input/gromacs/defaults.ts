import { errorAt, fieldAt, numberAt, numbersEnd, quote, type Line } from "./line.js";

export interface Defaults {
  /** 1: geometric c6 and c12. 2: arithmetic σ and geometric ε. 3: geometric σ and ε. */
  combinationRule: number;
  generatePairs: boolean;
  fudgeLJ: number;
  fudgeQQ: number;
}

export function readDefaults([line, second]: Line[]): Defaults {
  if (second) {
    throw errorAt(second, `[ defaults ] is already set at ${line.file}:${line.number}. Keep one force field.`);
  }
  const end = numbersEnd(line, 3);
  const optional = (index: number, what: string, fallback: number): number =>
    index < end ? numberAt(line, index, what) : fallback;

  const nonbondedFunction = choiceAt(line, 0, "the non-bonded function", ["lj", "buckingham"]);
  if (nonbondedFunction !== 1) {
    const name = nonbondedFunction === 2 ? " (Buckingham)" : "";
    throw errorAt(line, `non-bonded function ${line.fields[0]}${name} is not supported. Use 1 (Lennard-Jones).`);
  }
  const combinationRule = choiceAt(line, 1, "the combination rule", ["geometric", "arithmetic", "geomsigeps"]);
  if (![1, 2, 3].includes(combinationRule)) {
    throw errorAt(line, `there is no combination rule ${line.fields[1]}. Use 1, 2 or 3.`);
  }
  const generate = line.fields[2] ?? "no";
  if (!/^[yn]/i.test(generate)) throw errorAt(line, `gen-pairs is ${quote(generate)}. Write yes or no.`);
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

/** A choice is given by its number, from 1, or by its name. */
function choiceAt(line: Line, index: number, what: string, names: string[]): number {
  const field = fieldAt(line, index, what);
  return names.indexOf(field.toLowerCase()) + 1 || Number(field);
}
