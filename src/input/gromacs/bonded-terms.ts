import type { Term } from "../../molecule/topology.js";
import type { Particle } from "./atoms.js";
import type { BondedFunction, BondedKind } from "./bonded-functions.js";
import { atomsAt, errorAt, functionTypeAt, numberAt, numbersEnd, parametersAt, quote, type Line } from "./line.js";
import type { Remarks } from "./remarks.js";
import type { TypeTable } from "./type-table.js";

/** One line of `[ bonds ]`, `[ constraints ]`, `[ angles ]` or `[ dihedrals ]`, resolved. */
export interface Interaction {
  atoms: number[];
  functionType: number;
  terms: Term[];
  line: Line;
}

export const MAX_BONDED_TERMS = 20_000;

export function readInteractions(
  kind: BondedKind,
  lines: Line[],
  table: TypeTable,
  particles: Particle[],
  remarks: Remarks,
): Interaction[] {
  const start = kind.atomCount + 1;
  let termCount = 0;
  return lines.map((line) => {
    const atoms = atomsAt(line, kind.atomCount, particles.length);
    const functionType = functionTypeAt(line, kind.atomCount);
    const form = supportedFunction(kind, functionType, line);
    if (form.parameters.length === 0) return { atoms, functionType, terms: [], line };

    const types = atoms.map((atom) => particles[atom].type.bondedType);
    const isInline = numbersEnd(line, start) > start;
    const sources = isInline ? [{ line, start }] : table.find(types, functionType, remarks);
    const text = isInline ? undefined : line.fields[start];
    if (sources.length === 0) {
      if (text) numberAt(line, start, "a parameter");
      throw errorAt(
        line,
        `no parameters for the ${kind.name} ${types.join(" ")} with function ${functionType} (${form.name}). ` +
          `Add them to this line or to [ ${kind.name}types ]: ${form.parameters.join(", ")}.`,
      );
    }
    if (text?.includes("_")) {
      remarks.doubt(
        line,
        `${quote(text)} looks like a macro, and is not defined. As in grompp, it is passed over and the parameters ` +
          `come from [ ${kind.name}types ]. Define it, or put a semicolon before it.`,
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
    return { atoms, functionType, terms, line };
  });
}

function supportedFunction(kind: BondedKind, functionType: number, line: Line): BondedFunction {
  if (functionType in kind.functions) return kind.functions[functionType];
  const verdict = functionType in kind.refused ? `(${kind.refused[functionType]}) is not supported` : "is unknown";
  const choices = Object.entries(kind.functions).map(([number, { name }]) => `${number} (${name})`);
  throw errorAt(line, `${kind.name} function type ${functionType} ${verdict}. Use one of: ${choices.join(", ")}.`);
}
