// What the user is told about the choices and the limits of a molecule's model.
import type { Warning } from "../../model/model.js";
import { type BondGraph, numbered } from "../chemistry/bond-graph.js";
import { noteOnChosenCentres } from "../chemistry/kept.js";
import { measureAt } from "../geometry/geometry.js";
import { isAmine, type ReferenceGeometry } from "../geometry/reference-geometry.js";
import { Shape } from "../geometry/shape.js";
import type { RestShape } from "../chemistry/rest-shape.js";
import { isRigid, ringsOf } from "../chemistry/rings.js";
import { axisOf, describe, type Torsion } from "../chemistry/torsions.js";

/** In kJ/mol. A bond whose dihedral terms vary by more keeps its isomer. Esters lie below it, and amides above. */
export const MAX_ROTATION_BARRIER = 60;

const PLAIN_RUN = "A run with no option of direct reconstruction samples them all.";

const axes = (torsions: readonly Torsion[]): string => torsions.map((each) => numbered(axisOf(each))).join(", ");

export function notesOn(graph: BondGraph, reference: ReferenceGeometry, locked: readonly Torsion[]): string[] {
  const notes = noteOnChosenCentres(graph, reference.chosenCentres);
  if (locked.length > 0) {
    const isomer = ({ atoms }: Torsion): string =>
      Math.cos(measureAt(reference.coordinates, atoms)) < 0 ? "trans" : "cis";
    notes.push(
      `Bonds with a barrier above ${MAX_ROTATION_BARRIER} kJ/mol keep their isomer: ` +
        `${locked.map((torsion) => `${describe(torsion)} stays ${isomer(torsion)}`).join(", ")}. ` +
        `To sample both isomers, list ${axes(locked)} among the slow torsions.`,
    );
  }
  return notes;
}

export function warningsOn(
  graph: BondGraph,
  shape: RestShape,
  { handed, coordinates }: ReferenceGeometry,
  frozen: readonly Torsion[],
): Warning[] {
  const warnings: Warning[] = [];
  if (frozen.length > 0) {
    warnings.push({
      code: "frozen-torsion",
      message:
        `The run stays in one well of each rotatable bond that is not slow: ${frozen.map(describe).join(", ")}. ` +
        `To sample every well, add ${axes(frozen)} to the slow torsions.`,
    });
  }
  const rings = ringsOf(graph)
    .filter((ring) => !isRigid(graph, shape, new Shape(coordinates), ring))
    .map((ring) => ring.toSorted((a, b) => a - b));
  if (rings.length > 0) {
    warnings.push({
      code: "ring-pucker",
      message:
        `A ring stays in the pucker that it starts in (atoms ${rings.map((ring) => numbered(ring, ", ")).join("; ")}), ` +
        `so the averages are those of that pucker alone. ${PLAIN_RUN}`,
    });
  }
  const amines = handed.filter((atom) => isAmine(graph, atom));
  if (amines.length > 0) {
    warnings.push({
      code: "amine-inversion",
      message:
        `The pyramidal nitrogen at ${amines.map((atom) => graph.label(atom)).join(", ")} does not invert during the ` +
        `run, so the averages are those of one invertomer. ${PLAIN_RUN}`,
    });
  }
  return warnings;
}
