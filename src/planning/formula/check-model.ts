// Faults of a model that only its values show. Each would make a run wrong without a sign.
import { InputError } from "../../base/errors.js";
import { isDefined } from "../../expression/defined.js";
import { toFunction } from "../../expression/emit-js.js";
import { all, constant, isConstant } from "../../expression/node.js";
import { inOrder } from "../../expression/traverse.js";
import type { Span } from "../../kernel/histograms.js";
import type { Surface } from "../../kernel/formula/landscape.js";
import { inRange, type Model } from "../../model/model.js";
import type { Random } from "../../base/random.js";

export const MAX_OPERATIONS = 100_000;
const STATES = 200;

/** What can be seen without knowing where the mass is. */
export function checkFormulas({ fast, potential, logJacobian }: Model): void {
  const bad = fast.find(({ sd }) => isConstant(sd) && !(sd.value > 0 && sd.value < Infinity));
  if (bad)
    throw new InputError(`it is ${bad.sd.value}, and a standard deviation must be positive.`, {
      key: `fast.${bad.name}.sd`,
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
  macro: Surface | undefined,
  freeEnergyKey: string,
  spans: Span[],
  random: Random,
): void {
  const { slow, fast, roundTrip = [] } = model;
  const variables = [...slow, ...fast];
  const symbols = variables.map(({ symbol }) => symbol);
  const normals = fast.map(({ mean, sd }) => toFunction(symbols, [mean, sd]));
  const isPossible = all([isDefined([model.potential]), ...fast.map((variable) => inRange(variable, variable.symbol))]);
  const diffusion = model.dynamics?.diffusion.map((row, i) => row[i]) ?? [];
  const inspect = toFunction(symbols, [
    isPossible,
    macro ? isDefined([macro.energy]) : constant(1),
    ...roundTrip,
    ...diffusion,
  ]);

  for (let trial = 0; trial < STATES; trial++) {
    const state = [...spans.map((span) => random.within(span)), ...fast.map(() => 0)];
    const scales = spans.map(([low, high]) => high - low);
    const where = `at ${slow.map(({ name }, i) => `${name} = ${state[i].toPrecision(4)}`).join(", ")}`;
    const complete = fast.every((variable, i) => {
      const [mean, sd] = normals[i](state);
      if (!(sd > 0))
        throw new InputError(`it is ${sd} ${where}, and must be positive over the whole range.`, {
          key: `fast.${variable.name}.sd`,
        });
      if (Number.isNaN(mean))
        throw new InputError(`it is undefined ${where}. Narrow that range.`, { key: `fast.${variable.name}.mean` });
      const value = (state[slow.length + i] = mean + sd * random.normal());
      scales.push(sd);
      return value >= variable.min && value <= variable.max;
    });
    const [possible, hasFreeEnergy, ...values] = inspect(state);
    if (!complete || !possible) continue;
    if (!hasFreeEnergy) {
      const reason = `it is undefined ${where}, where the potential is defined, so that region would never be proposed.`;
      throw new InputError(`${reason} Mend it, or narrow the range.`, { key: freeEnergyKey });
    }
    if (values.slice(roundTrip.length).some((value) => !(value > 0))) {
      throw new InputError(`its diagonal is not positive ${where}.`, { key: "dynamics.diffusion" });
    }
    roundTrip.forEach((_, i) => {
      if (Math.abs(values[i] - state[i]) <= 1e-6 * scales[i] + 1e-12 * Math.abs(state[i])) return;
      const gives = `it gives ${values[i].toPrecision(6)} for ${state[i].toPrecision(6)}`;
      const key = `${i < slow.length ? "slow" : "fast"}.${variables[i].name}.of`;
      throw new InputError(`it is not the inverse of the positions: ${gives}. Mend it, or narrow the ranges.`, { key });
    });
  }
}
