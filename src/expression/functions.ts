// The functions that expressions may call, written in the elementary operations.
import * as n from "./node.js";
import type { Node, Operand } from "./node.js";
import { linearTerms } from "./traverse.js";

export interface NamedFunction {
  /** The least and the most arguments. */
  arity: readonly [number, number];
  build(...args: Node[]): Node;
  /** Names that stand for a number as its arguments, and nowhere else. It may refuse one with an `InputError`. */
  labels?: (name: string) => number | undefined;
}

const MAX_PRODUCT_POWER = 2 ** 20;
const MOST_HOISTED_BITS = 40;

/** Whole and half powers become products, since `pow` of a negative base is undefined in WGSL. */
export function power(base: Node, exponent: Operand): Node {
  const y = n.toNode(exponent);
  if (n.isConstant(y) && n.isConstant(base)) return n.constant(base.value ** y.value);
  if (n.isConstant(y) && Math.abs(y.value) <= MAX_PRODUCT_POWER && Number.isInteger(2 * y.value)) {
    // (σ / r)¹² is near 1 where σ¹² and r¹² are each beyond float32.
    const [, factor] = n.splitFactor(base);
    if (Math.abs(y.value * Math.log2(Math.abs(factor))) > MOST_HOISTED_BITS) return power(n.sealed(base), y);
    if (y.value < 0) return n.div(1, power(base, -y.value));
    if (y.value === 0) return n.constant(1);
    if (y.value % 1 !== 0) return n.mul(n.sqrt(base), power(base, y.value - 0.5));
    const even = n.square(power(base, Math.floor(y.value / 2)));
    return y.value % 2 === 0 ? even : n.mul(even, base);
  }
  return n.select(n.and(n.equal(base, 0), n.less(0, y)), 0, n.exp(n.mul(y, n.log(base))));
}

export const clamp = (x: Operand, low: Operand, high: Operand): Node => n.min(n.max(x, low), high);

/** `x` moved by whole periods into [low, high), up to rounding. */
export function wrap(x: Node, low: number, high: number): Node {
  return n.sub(x, n.mul(n.floor(n.div(n.sub(x, low), high - low)), high - low));
}

const sign = (x: Node): Node => n.sub(n.less(0, x), n.less(x, 0));
const cathetus = (x: Node): Node => n.sqrt(n.mul(n.sub(1, x), n.add(1, x)));

/** A series near 0, where the closed form cancels. */
function odd(x: Node, closedForm: Node, third: number, fifth: number): Node {
  const series = n.mul(x, n.add(1, n.mul(n.square(x), n.add(third, n.mul(n.square(x), fifth)))));
  return n.select(n.less(n.abs(x), 0.01), series, closedForm);
}

/** A sum of exponentials is divided by its largest term first, since float32 ends near exp(±88). */
function logarithm(x: Node): Node {
  const [, offset] = n.splitOffset(x);
  const terms = linearTerms(x);
  const isPositiveSum = offset >= 0 && terms.every(([{ op }, weight]) => op === "exp" && weight > 0);
  if (!isPositiveSum || terms.length + Math.sign(offset) < 2) return n.log(x);
  const exponents = terms.map(([{ args }, weight]) => n.add(args[0], Math.log(weight)));
  if (offset > 0) exponents.push(n.constant(Math.log(offset)));
  const largest = exponents.reduce(n.max);
  return n.add(largest, n.log(n.sum(exponents.map((exponent) => n.exp(n.sub(exponent, largest))))));
}

// Past 20, tanh is ±1 in float64, and the clamp keeps exp finite.
const tanh = (x: Node): Node =>
  odd(x, n.sub(1, n.div(2, n.add(n.exp(n.mul(clamp(x, -20, 20), 2)), 1))), -1 / 3, 2 / 15);

const unary = (build: (x: Node) => Node): NamedFunction => ({ arity: [1, 1], build });
const binary = (build: (x: Node, y: Node) => Node): NamedFunction => ({ arity: [2, 2], build });
const variadic = (build: (...args: Node[]) => Node): NamedFunction => ({ arity: [2, Infinity], build });

export const FUNCTIONS: ReadonlyMap<string, NamedFunction> = new Map(
  Object.entries({
    sqrt: unary(n.sqrt),
    exp: unary(n.exp),
    log: unary(logarithm),
    ln: unary(logarithm),
    log2: unary((x) => n.div(logarithm(x), Math.LN2)),
    log10: unary((x) => n.div(logarithm(x), Math.LN10)),
    sin: unary(n.sin),
    cos: unary(n.cos),
    tan: unary((x) => n.div(n.sin(x), n.cos(x))),
    asin: unary((x) => n.atan2(x, cathetus(x))),
    acos: unary((x) => n.atan2(cathetus(x), x)),
    atan: unary((x) => n.atan2(x, 1)),
    atan2: binary(n.atan2),
    sinh: unary((x) => odd(x, n.div(n.sub(n.exp(x), n.exp(n.neg(x))), 2), 1 / 6, 1 / 120)),
    cosh: unary((x) => n.div(n.add(n.exp(x), n.exp(n.neg(x))), 2)),
    tanh: unary(tanh),
    degrees: unary((x) => n.mul(x, 180 / Math.PI)),
    radians: unary((x) => n.mul(x, Math.PI / 180)),
    abs: unary(n.abs),
    sign: unary(sign),
    floor: unary(n.floor),
    ceil: unary((x) => n.neg(n.floor(n.neg(x)))),
    round: unary((x) => n.floor(n.add(x, 0.5))),
    pow: binary(power),
    mod: binary((x, y) => n.sub(x, n.mul(n.floor(n.div(x, y)), y))),
    min: variadic((...args) => args.reduce(n.min)),
    max: variadic((...args) => args.reduce(n.max)),
    hypot: variadic((...args) => n.sqrt(n.sum(args.map(n.square)))),
    clamp: { arity: [3, 3], build: clamp },
    if: { arity: [3, 3], build: n.select },
  } satisfies Record<string, NamedFunction>),
);
