// What an expression about a molecule may refer to.
import { InputError } from "../base/errors.js";
import { type NamedFunction, wrap } from "../expression/functions.js";
import type { Scope } from "../expression/lower.js";
import { isConstant, type Node } from "../expression/node.js";
import type { Geometry } from "./geometry/geometry.js";

/** `periodic` holds the variables that already lie in [−π, π). */
export function moleculeScope(
  geometry: Geometry,
  atomCount: number,
  named: ReadonlyMap<string, Node>,
  periodic: readonly Node[],
): Scope {
  const measurement = (name: string, arity: number): [string, NamedFunction] => {
    const build = (...args: Node[]): Node => {
      const atoms = args.map((arg) => {
        if (isConstant(arg) && Number.isInteger(arg.value) && arg.value >= 1 && arg.value <= atomCount) {
          return arg.value - 1;
        }
        const found = isConstant(arg) ? arg.value : "a variable";
        throw new InputError(`${name} takes atom numbers from 1 to ${atomCount}, not ${found}.`);
      });
      if (new Set(atoms).size < arity) throw new InputError(`${name} takes ${arity} different atoms.`);
      const value = geometry.measure(atoms);
      return arity < 4 || periodic.includes(value) ? value : wrap(value, -Math.PI, Math.PI);
    };
    return [name, { arity: [arity, arity], build }];
  };
  return {
    names: [...named.keys()],
    resolve: (name) => named.get(name)!,
    functions: new Map([measurement("distance", 2), measurement("angle", 3), measurement("dihedral", 4)]),
  };
}
