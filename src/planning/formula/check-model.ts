// Faults of a model that only its values show. Each would make a run wrong without a sign.
import { InputError } from "../../base/errors.js";
import { isDefined } from "../../expression/defined.js";
import { toFunction } from "../../expression/emit-js.js";
import { all, constant, isConstant } from "../../expression/node.js";
import { inOrder } from "../../expression/traverse.js";
import type { Span } from "../../kernel/histograms.js";
import type { Surface } from "../../kernel/formula/landscape.js";
import { type FastVariable, inRange, type Model } from "../../model/model.js";
import type { Random } from "../../base/random.js";
import { describeState } from "../../model/discrete.js";

export const MAX_OPERATIONS = 100_000;
const STATES = 200;

const keyOf = ({ name, key = `fast.${name}` }: FastVariable): string => key;

/** What can be seen without knowing where the mass is. */
export function checkFormulas({ fast, potential, logJacobian }: Model): void {
  const bad = fast.find(({ sd }) => isConstant(sd) && !(sd.value > 0 && sd.value < Infinity));
  if (bad)
    throw new InputError(`it is ${bad.sd.value}, and a standard deviation must be positive.`, {
      key: `${keyOf(bad)}.sd`,
    });
  if (isConstant(isDefined([potential]), 0)) {
    const reason = "a constant in it is infinite or undefined. Check its divisions, roots and logarithms.";
    throw new InputError(reason, { key: "potential" });
  }
  const operations = inOrder([potential, logJacobian]).filter(({ args }) => args.length > 0).length;
  if (operations > MAX_OPERATIONS) {
    throw new InputError(`it takes ${operations} operations, and the limit is ${MAX_OPERATIONS}.`, {
      key: "potential",
    });
  }
}

/** Tries states across the spans. `freeEnergyKey` names the place of Ā. */
export function checkStates(
  model: Model,
  macro: Pick<Surface, "energy"> | undefined,
  freeEnergyKey: string,
  spans: Span[],
  random: Random,
): void {
  const { slow, fast, roundTrip = [], levels = [] } = model;
  const variables = [...slow, ...fast];
  const symbols = variables.map(({ symbol }) => symbol);
  const normals = fast.map(({ mean, sd }) => toFunction(symbols, [mean, sd]));
  const isPossible = all([isDefined([model.potential]), ...fast.map((variable) => inRange(variable, variable.symbol))]);
  const diffusion = model.dynamics?.diffusion.map((row, i) => row[i]) ?? [];
  const energies = [
    [freeEnergyKey, macro?.energy ?? constant(0)] as const,
    ...levels.map(({ freeEnergy }, k) => [`levels.${k}.freeEnergy`, freeEnergy] as const),
  ];
  const inspect = toFunction(symbols, [
    isPossible,
    ...energies.map(([, energy]) => isDefined([energy])),
    ...roundTrip,
    ...diffusion,
  ]);

  for (let trial = 0; trial < STATES; trial++) {
    const state = [...spans.map((span) => random.within(span)), ...fast.map(() => 0)];
    const scales = spans.map(([low, high]) => high - low);
    const where = `at ${describeState(slow, state)}`;
    const complete = fast.every((variable, i) => {
      const [mean, sd] = normals[i](state);
      if (!(sd > 0))
        throw new InputError(`it is ${sd} ${where}, and must be positive over the whole range.`, {
          key: `${keyOf(variable)}.sd`,
        });
      if (Number.isNaN(mean))
        throw new InputError(`it is undefined ${where}. Narrow that range.`, { key: `${keyOf(variable)}.mean` });
      const value = (state[slow.length + i] = mean + sd * random.normal());
      scales.push(sd);
      return value >= variable.min && value <= variable.max;
    });
    const [possible, ...values] = inspect(state);
    const lacking = values.splice(0, energies.length).indexOf(0);
    if (!complete || !possible) continue;
    if (lacking >= 0) {
      const reason = `it is undefined ${where}, where the potential is defined, so that region would never be proposed.`;
      throw new InputError(`${reason} Mend it, or narrow the range.`, { key: energies[lacking][0] });
    }
    if (values.slice(roundTrip.length).some((value) => !(value > 0))) {
      throw new InputError(`its diagonal is not positive ${where}.`, { key: "dynamics.diffusion" });
    }
    roundTrip.forEach((_, i) => {
      if (Math.abs(values[i] - state[i]) <= 1e-6 * scales[i] + 1e-12 * Math.abs(state[i])) return;
      const gives = `it gives ${values[i].toPrecision(6)} for ${state[i].toPrecision(6)}`;
      const key = `${i < slow.length ? `slow.${slow[i].name}` : keyOf(fast[i - slow.length])}.of`;
      throw new InputError(`it is not the inverse of the positions: ${gives}. Mend it, or narrow the ranges.`, { key });
    });
  }
}
