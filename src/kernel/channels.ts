// From observables to the channels that a chain sums.
import { InputError } from "../base/errors.js";
import { definedWith, isDefined } from "../expression/defined.js";
import { compileExpression, type Scope } from "../expression/lower.js";
import * as n from "../expression/node.js";
import type { Node } from "../expression/node.js";
import { linearTerms } from "../expression/traverse.js";
import type { Expression } from "../model/description.js";
import type { Model } from "../model/model.js";
import { UNDEFINED_MARK } from "./record.js";

type Observed = Pick<Model, "slow" | "observables">;

export const MAX_CHANNELS = 1024;

export type Observable = { name: string } & (
  | /** offset + scale × channel. The two constants stay in float64. */
    { kind: "linear"; channel: number; offset: number; scale: number }
    /** The channels of cos, sin and their sum, which together give the covariance of the two. */
  | { kind: "circular"; channels: [number, number, number]; min: number; max: number }
);

/** The value of each observable, by name: the slow variables, the model's own, and the user's. */
export function compileObservables(
  model: Observed,
  scope: Scope,
  observe: Record<string, Expression>,
): Map<string, Node> {
  const values = new Map(model.slow.map(({ name }) => [name, scope.resolve(name)]));
  for (const [prefix, entries] of [
    ["observables", model.observables] as const,
    ["observe", Object.entries(observe)] as const,
  ]) {
    for (const [name, expression] of entries)
      values.set(name, compileExpression(expression, scope, { key: `${prefix}.${name}` }));
  }
  return values;
}

/** Whether an observable is a periodic variable under its own name. */
export function periodOf(
  model: Observed,
  name: string,
  observe: Record<string, Expression>,
): Model["slow"][number] | undefined {
  const expression = Object.hasOwn(observe, name) ? observe[name] : (model.observables.get(name) ?? name);
  return model.slow.find(
    (variable) => variable.periodic && variable.name === name && String(expression).trim() === name,
  );
}

/** `given` is known to be defined wherever the channels are read. */
export function channelsOf(
  model: Observed,
  values: Map<string, Node>,
  observe: Record<string, Expression>,
  given: Node,
): { observables: Observable[]; channels: Node[] } {
  const known = definedWith(given);
  const channels: Node[] = [];
  const channel = (node: Node): number => (channels.includes(node) ? channels.indexOf(node) : channels.push(node) - 1);
  const observables = [...values].map(([name, value]): Observable => {
    const period = periodOf(model, name, observe);
    if (period) {
      const { min, max } = period;
      const angle = n.mul(value, (2 * Math.PI) / (max - min));
      const [cos, sin] = [n.cos(angle), n.sin(angle)];
      return { name, kind: "circular", channels: [channel(cos), channel(sin), channel(n.add(cos, sin))], min, max };
    }
    const terms = linearTerms(value);
    const scale = terms.reduce((largest, [, coefficient]) => Math.max(largest, Math.abs(coefficient)), 0) || 1;
    const core = n.sum(terms.map(([term, coefficient]) => n.mul(term, coefficient / scale)));
    const marked = n.select(isDefined([value], known), core, UNDEFINED_MARK);
    return { name, kind: "linear", channel: channel(marked), offset: n.splitOffset(value)[1], scale };
  });
  if (channels.length > MAX_CHANNELS) {
    const count = `${channels.length} sums a chain (three for a periodic variable)`;
    throw new InputError(`the observables need ${count}, and the limit is ${MAX_CHANNELS}. Ask for fewer.`);
  }
  return { observables, channels };
}
