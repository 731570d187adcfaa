// Tells whether something learnt belongs to a model.
import { InputError } from "../../../base/errors.js";
import type { Fingerprint } from "../../../input/learnt/learnt-file.js";
import type { Measure } from "../../../model/learnt.js";
import { reconstructionOf } from "../../../kernel/formula/reconstruction.js";
import type { Model } from "../../../model/model.js";
import { logWeightOf } from "../tuning/survey.js";

export function fingerprintOf(model: Model, measure: Measure, points: ArrayLike<number>[]): Fingerprint {
  const logWeight = logWeightOf(
    model.slow.map(({ symbol }) => symbol),
    reconstructionOf(model, { measure }),
  );
  const weights = points.map((z, p) =>
    logWeight(
      Float64Array.from(z),
      Float64Array.from(model.fast, (_, i) => Math.sin(1 + i + 7 * p)),
    ),
  );
  const first = weights.find(Number.isFinite) ?? 0;
  return {
    name: model.name,
    beta: model.beta,
    measure,
    slow: model.slow.map(({ name }) => name),
    fast: model.fast.map(({ name }) => name),
    probes: points.map((z, p) => ({
      z: Array.from(z),
      logWeight: Number.isFinite(weights[p]) ? weights[p] - first : null,
    })),
  };
}

export function checkBelongs(stored: Fingerprint, model: Model, measure: Measure, file: string): void {
  const difference = findDifference(stored, model, measure);
  if (!difference) return;
  throw new InputError(
    `this was learnt for another model, "${stored.name}": ${difference}. Learn again for this one.`,
    { file },
  );
}

function findDifference(stored: Fingerprint, model: Model, measure: Measure): string | undefined {
  const close = (a: number | null, b: number | null): boolean =>
    a === b || Math.abs(a! - b!) < 1e-6 * Math.max(1, Math.abs(a!));
  const names = (variables: { name: string }[]): string => variables.map(({ name }) => name).join();
  if (stored.slow.join() !== names(model.slow)) return `its slow variables are ${stored.slow.join(", ")}`;
  if (stored.fast.join() !== names(model.fast)) return "its fast variables differ";
  if (!close(stored.beta / model.beta, 1)) return `its beta is ${stored.beta}, not ${model.beta}`;
  if (stored.measure !== measure) return `its measure is ${stored.measure}`;
  const { probes } = fingerprintOf(
    model,
    measure,
    stored.probes.map(({ z }) => z),
  );
  const agree = probes.every(({ logWeight }, p) => close(logWeight, stored.probes[p].logWeight));
  return agree ? undefined : "its energy, parameters or starting geometry differ";
}
