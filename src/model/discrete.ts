// Slow variables that take listed values, and the jumps between those.
import * as n from "../expression/node.js";
import type { Node } from "../expression/node.js";
import type { Jump, SlowVariable } from "./model.js";
import { InputError, suggest } from "../base/errors.js";
import { isDefined } from "../expression/defined.js";
import { clamp } from "../expression/functions.js";
import type { Expression, ModelDescription } from "./description.js";

export const MAX_VALUES = 1024;
/** Of the jumps and the variables that they set, together. A chain carries a number for each. */
export const MAX_JUMP_TERMS = 512;
/** A jump lands on a value if it misses by less than this part of the smallest gap. */
const TOLERANCE = 1e-3;

/** Returns them in rising order. */
export function checkedValues(values: number[], key: string): number[] {
  if (values.length < 2 || values.length > MAX_VALUES)
    throw new InputError(`it lists ${values.length}, and a variable takes from 2 to ${MAX_VALUES} values.`, { key });
  values.forEach((value, i) => {
    const place = { key: `${key}.${i}` };
    if (!Number.isFinite(value)) throw new InputError("a value must be finite.", place);
    if (values.slice(0, i).some((other) => Math.abs(other - value) <= 1e-12 * Math.abs(value)))
      throw new InputError(
        `the value ${value} is repeated. List each once, and put its degeneracy in the potential.`,
        place,
      );
  });
  return values.toSorted((a, b) => a - b);
}

export const indexOf = (held: Node, values: number[]): Node => clamp(n.floor(held), 0, values.length - 1);

const gapsOf = (values: number[]): number[] => values.slice(1).map((value, i) => value - values[i]);

/** The spacing of values that arithmetic gives exactly, even in float32. */
function exactSpacing(values: number[]): number | undefined {
  const [first, ...gaps] = gapsOf(values);
  const isShort = (value: number): boolean => Number.isInteger(4 * value) && Math.abs(value) < 2 ** 18;
  return values.every(isShort) && gaps.every((gap) => gap === first) ? first : undefined;
}

export function valueAt(index: Node, values: number[]): Node {
  const spacing = exactSpacing(values);
  return spacing ? n.add(n.mul(index, spacing), values[0]) : n.lookup(Float64Array.from(values), index);
}

function nearestIndex(value: Node, values: number[]): Node {
  const spacing = exactSpacing(values);
  if (spacing) return indexOf(n.add(n.div(n.sub(value, values[0]), spacing), 0.5), values);
  return n.sum(values.slice(1).map((above, i) => n.less((values[i] + above) / 2, value)));
}

/** `compile` takes an expression in the slow variables, and its key. */
export function jumpsOf(
  written: NonNullable<ModelDescription["jumps"]>,
  slow: SlowVariable[],
  compile: (expression: Expression, key: string) => Node,
): Jump[] {
  const terms = written.reduce((total, { to }) => total + 1 + Object.keys(to).length, 0);
  if (terms > MAX_JUMP_TERMS) {
    const reason = `the jumps and the variables that they set are ${terms} together, and the limit is ${MAX_JUMP_TERMS}.`;
    throw new InputError(reason, { key: "jumps" });
  }
  const discrete = slow.flatMap(({ name, values }) => (values ? [name] : []));
  return written.map(({ to, rate }, k) => {
    const entries = Object.entries(to);
    if (entries.length === 0) throw new InputError("it sets no variable. Name one.", { key: `jumps.${k}.to` });
    const targets = entries.map(([name, expression]) => {
      const key = `jumps.${k}.to.${name}`;
      const variable = slow.findIndex((other) => other.name === name);
      const { symbol, values } = slow[variable] ?? {};
      if (!values) {
        const remedy =
          variable < 0 && discrete.length > 0 ? suggest(name, discrete) : 'Give it "values", or leave it out.';
        throw new InputError(`a jump sets discrete slow variables only, and "${name}" is none. ${remedy}`, { key });
      }
      const given = compile(expression, key);
      const tolerance = TOLERANCE * Math.min(...gapsOf(values));
      const value = n.select(isDefined([given]), given, values[0] - 2 * tolerance);
      const index = nearestIndex(value, values);
      const listed = n.less(n.abs(n.sub(value, valueAt(index, values))), tolerance);
      return { variable, index, listed, stays: n.equal(index, indexOf(symbol, values)) };
    });
    const possible = n.all([...targets.map(({ listed }) => listed), n.not(n.all(targets.map(({ stays }) => stays)))]);
    const givenRate = compile(rate, `jumps.${k}.rate`);
    return {
      text: entries.map(([name, expression]) => `${name} → ${expression}`).join(", "),
      to: targets.map(({ variable, index }) => ({ variable, index })),
      possible,
      givenRate,
      rate: n.select(n.and(possible, isDefined([givenRate])), n.max(givenRate, 0), 0),
    };
  });
}

/** A state of the slow variables as its user would write it. */
export function describeState(slow: SlowVariable[], z: ArrayLike<number>): string {
  const parts = slow.map(({ name, values }, i) => `${name} = ${values?.[Math.floor(z[i])] ?? z[i].toPrecision(4)}`);
  return parts.join(", ");
}
