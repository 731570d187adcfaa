// Lennard-Jones and Coulomb. One atom and its force stay in registers over the row of its partners.
import { LEAST_PAIR_SQUARE, type Pair } from "../../../molecule/force-field/tables.js";
import { Triple } from "./lanes.js";
import { summing, type Sweep, weighted } from "./state.js";

export function sumPairs(sweep: Sweep, pairs: Pair[]): void {
  const { code, state, withForces } = sweep;
  const rows: Pair[][] = state.atoms.map(() => []);
  for (const pair of pairs) rows[pair.atoms[0]].push(pair);
  const filled = rows.filter((partners) => partners.length > 0);

  code.byHalves(() =>
    summing(sweep, 1, (sum) =>
      code.forEach(filled, (row) => {
        const atom = row.place(([{ atoms }]) => state.atom(atoms[0]));
        const position = atom.loadTriple();
        const reaction = Triple.zero(code);
        row.forEach(
          (partners) => partners,
          (pair) => {
            const partner = pair.place(({ atoms }) => state.atom(atoms[1]));
            const gap = partner.loadTriple().minus(position);
            const inverseSquare = gap.dot(gap).atLeast(LEAST_PAIR_SQUARE).inverse();
            const inverseSixth = inverseSquare.squared().times(inverseSquare);
            const repulsion = inverseSixth.times(pair.number(({ c12 }) => c12));
            const net = repulsion.minus(pair.number(({ c6 }) => c6));
            const electric = inverseSquare.sqrt().times(pair.number(({ coulomb }) => coulomb));
            sum.increase(net.times(inverseSixth).plus(electric));
            if (!withForces) return;
            const virial = net.plus(repulsion).times(inverseSixth.times(6)).plus(electric);
            const force = gap.times(virial.times(weighted(sweep, inverseSquare)));
            state.forceOn(partner).addTriple(force);
            reaction.increase(force);
          },
        );
        if (withForces) state.forceOn(atom).subtractTriple(reaction);
      }),
    ),
  );
}
