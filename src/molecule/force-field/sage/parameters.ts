// Sage's rules, in nm, radians and kJ/mol. NOTICE.md has the credit and the licence of all that is in data/.
import type { Matcher } from "../../structure/rdkit.js";
import text from "./data/parameters.json?raw";

export interface Rule {
  smirks: string;
  /** The places in a match of the atoms that the rule is about. */
  tagged: number[];
}

export interface TorsionRule extends Rule {
  cosines: { k: number; n: number; phase: number }[];
}

export const SAGE: {
  bonds: (Rule & { k: number; r0: number })[];
  angles: (Rule & { k: number; theta0: number })[];
  propers: TorsionRule[];
  /** The second atom is the central one. */
  impropers: TorsionRule[];
  atoms: (Rule & { sigma: number; epsilon: number })[];
  charges: (Rule & { charge: number })[];
  /** Bonds that the charge network has not seen. */
  untrained: Rule[];
  scale14: { lennardJones: number; coulomb: number };
} = JSON.parse(text);

/** The rule for each set of atoms, by `keyOf`. Of the rules that match, the last wins. */
export function applyRules<Kind extends Rule>(
  rules: Kind[],
  match: Matcher,
  keyOf: (atoms: number[]) => string,
): Map<string, Kind> {
  const applied = new Map<string, Kind>();
  for (const rule of rules) {
    for (const atoms of match(rule.smirks)) applied.set(keyOf(rule.tagged.map((place) => atoms[place])), rule);
  }
  return applied;
}
