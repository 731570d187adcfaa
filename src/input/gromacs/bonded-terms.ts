import type { Term } from "../../molecule/topology.js";
import type { Site } from "./atoms.js";
import type { BondedFunction, BondedKind } from "./bonded-functions.js";
import { atomsAt, countAt, errorAt, parametersAt, type Line } from "./line.js";
import { TypeTable } from "./type-table.js";

/** One line of `[ bonds ]`, `[ angles ]` or `[ dihedrals ]`, resolved. */
export interface Interaction {
  atoms: number[];
  functionType: number;
  terms: Term[];
}

export const MAX_BONDED_TERMS = 20_000;

export function readInteractions(kind: BondedKind, lines: Line[], typeLines: Line[], sites: Site[]): Interaction[] {
  const table = new TypeTable(typeLines, kind.atomCount);
  const firstParameter = kind.atomCount + 1;
  let termCount = 0;
  return lines.map((line) => {
    const atoms = atomsAt(line, kind.atomCount, sites.length);
    const functionType = functionTypeAt(line, kind.atomCount);
    const form = supportedFunction(kind, functionType, line);
    const types = atoms.map((atom) => sites[atom].type.bondedType);
    const isInline = line.fields.length > firstParameter;
    const sources = isInline ? [{ line, start: firstParameter }] : table.find(types, functionType);
    if (sources.length === 0) {
      throw errorAt(
        line,
        `no parameters for the ${kind.name} ${types.join(" ")} with function ${functionType} (${form.name}). ` +
          `Add them to this line or to [ ${kind.name}types ]: ${form.parameters.join(", ")}.`,
      );
    }
    termCount += sources.length;
    if (termCount > MAX_BONDED_TERMS) {
      throw errorAt(line, `the ${kind.name}s are past the limit of ${MAX_BONDED_TERMS} terms. Remove repeated lines.`);
    }
    const terms = sources.flatMap((source) => {
      const values = parametersAt(source.line, source.start, form.parameters);
      const objection = form.objection?.(values);
      if (objection) throw errorAt(source.line, `${objection}. Give ${form.parameters.join(", ")}, in this order.`);
      return form.terms(atoms, values);
    });
    return { atoms, functionType, terms };
  });
}

/** A line that ends after its atoms has function 1. */
export function functionTypeAt(line: Line, column: number): number {
  return column < line.fields.length ? countAt(line, column, "the function type") : 1;
}

function supportedFunction(kind: BondedKind, functionType: number, line: Line): BondedFunction {
  if (functionType in kind.functions) return kind.functions[functionType];
  const verdict = functionType in kind.refused ? `(${kind.refused[functionType]}) is not supported` : "is unknown";
  const choices = Object.entries(kind.functions).map(([number, { name }]) => `${number} (${name})`);
  throw errorAt(line, `${kind.name} function type ${functionType} ${verdict}. Use one of: ${choices.join(", ")}.`);
}
