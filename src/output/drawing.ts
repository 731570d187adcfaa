// A molecule's structural formula, as the text of an SVG file.
import { InputError } from "../base/errors.js";
import type { Constitution } from "../molecule/facts.js";
import { formatMolfile } from "./molfile.js";

/** RDKit's own blue is lost on a dark page. */
const NITROGEN = "#3b6fe0";

/**
 * The positions give the wedges. Each atom but hydrogen shows its number, and a bond's paths have the classes atom-I and
 * atom-J of its atoms' numbers. Nothing is returned for what is no Lewis structure, such as a coarse-grained model.
 */
export async function drawStructure(
  molecule: Constitution,
  positionsNm?: ArrayLike<number>,
): Promise<string | undefined> {
  const rdkit = await (await import("../molecule/structure/rdkit.js")).RDKit.load();
  try {
    const { svg, numbers } = rdkit.draw(formatMolfile(molecule, positionsNm, { mapsAtoms: true }));
    return svg
      .slice(svg.indexOf("<svg"))
      .replace(/\batom-(\d+)/g, (_, index) => `atom-${numbers[index] ?? 0}`)
      .replaceAll("#000000", "currentColor")
      .replaceAll("#0000FF", NITROGEN);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
