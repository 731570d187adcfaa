// A model that is written in its coordinates, with a formula for each reaction coordinate.
import * as n from "../expression/node.js";
import type { Node } from "../expression/node.js";
import { wrap } from "../expression/functions.js";
import { type CartesianForm, inRange, type Model } from "./model.js";
import { toFunction } from "../expression/emit-js.js";
import { InputError } from "../base/errors.js";
import { gradient } from "../expression/differentiate.js";
import { substitute, symbolsIn } from "../expression/traverse.js";
import { extendsSpan } from "../base/orthonormal.js";
import { compileExpression } from "../expression/lower.js";
import type { Expression } from "./description.js";

/** `model` has the coordinates for its fast variables, and its potential may still name the slow ones. */
export function withCoordinates(model: Omit<Model, "cartesian">, formulas: Expression[]): Model {
  const { slow, fast, scope } = model;
  const [z, coordinates] = [slow, fast].map((variables) => variables.map(({ symbol }) => symbol));
  const start = fast.map(({ mean, key }) => {
    if (!Number.isFinite(mean.value)) throw new InputError("a starting value must be finite.", { key });
    return mean.value;
  });
  const atStart = (nodes: Node[]): number[] => toFunction(coordinates, nodes)(start);

  const directions: number[][] = [];
  const reactionCoordinates = slow.map(({ name, min, max, periodic }, j) => {
    const refuse = (reason: string): InputError => new InputError(reason, { key: `slow.${name}.of` });
    const formula = compileExpression(formulas[j], scope, { key: `slow.${name}.of` });
    const used = symbolsIn([formula]);
    const stray = slow.find(({ symbol }) => used.has(symbol));
    if (stray) throw refuse(`it depends on "${stray.name}", but it may use the coordinates only.`);
    const [value, ...slopes] = atStart([formula, ...gradient(formula, coordinates)]);
    const remedy = 'Give the "coordinates" other starting values';
    if (!Number.isFinite(value)) throw refuse(`it is undefined at the start. ${remedy}.`);
    if (!slopes.every(Number.isFinite) || slopes.every((slope) => slope === 0))
      throw refuse(`it has no gradient at the start, so nothing can steer it. ${remedy}, or choose a smooth formula.`);
    if (!extendsSpan(directions, slopes))
      throw refuse(
        `at the start its gradient follows from those of the others, so it cannot be steered apart from them. ${remedy}, or leave it out.`,
      );
    if (!periodic && (value < min || value > max))
      throw refuse(`it is ${value} at the start, outside its range from ${min} to ${max}. ${remedy}.`);
    return periodic ? wrap(formula, min, max) : formula;
  });

  const inCoordinates = (node: Node): Node => substitute([node], z, reactionCoordinates)[0];
  const potential = inCoordinates(model.potential);
  if (!atStart([potential, ...gradient(potential, coordinates)]).every(Number.isFinite))
    throw new InputError("the potential or its gradient is undefined at these starting values. Give others.", {
      key: "coordinates",
    });
  const cartesian: CartesianForm = {
    coordinates,
    positions: coordinates,
    variables: [...reactionCoordinates, ...coordinates],
    potential,
    allowed: n.all(slow.map((variable, j) => inRange(variable, reactionCoordinates[j]))),
    scope: { ...scope, resolve: (name) => inCoordinates(scope.resolve(name)) },
    free: false,
  };
  return { ...model, potential, indirect: { reactionCoordinates }, cartesian: () => cartesian };
}
