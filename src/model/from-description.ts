import { InputError, suggest } from "../base/errors.js";
import { logDeterminant } from "../expression/determinant.js";
import { gradient } from "../expression/differentiate.js";
import { wrap } from "../expression/functions.js";
import { compileExpression, type Scope } from "../expression/lower.js";
import { all, constant, isConstant, type Node, symbol } from "../expression/node.js";
import { isIdentifier } from "../expression/parse.js";
import { substitute, symbolsIn } from "../expression/traverse.js";
import { type Definition, scopeOf } from "./definitions.js";
import type { Expression, FastDescription, ModelDescription, SlowDescription } from "./description.js";
import { type CartesianForm, inRange, KJ_PER_KCAL, type Model, type SlowVariable, type Variable } from "./model.js";

export const MAX_SLOW = 64;
export const MAX_FAST = 300;
export const MAX_NAMES = 2000;

/** Builds the model, with `set` in place of those parameters' values. */
export function modelFromDescription(description: ModelDescription, set: Record<string, Expression> = {}): Model {
  checkNames(description);
  const slowEntries = Object.entries(description.slow).map(([name, entry]) => [name, entry ?? {}] as const);
  const fastEntries = Object.entries(description.fast ?? {});
  const symbols = new Map([...slowEntries, ...fastEntries].map(([name]) => [name, symbol()]));
  const shared = sharedDefinitions(description, set);
  const scope = scopeOf(symbols, new Map([...shared, ...section(description.positions, "positions")]));
  scope.names.forEach(scope.resolve);

  /** Compiles an expression that may depend on the first `count` variables only. */
  const compile = (expression: Expression, key: string, count: number, rule: string): Node => {
    const node = compileExpression(expression, scope, { key });
    const used = symbolsIn([node]);
    const stray = [...symbols].slice(count).find(([, variable]) => used.has(variable));
    if (stray) throw new InputError(`it depends on "${stray[0]}", but ${rule}.`, { key });
    return node;
  };
  const number = (expression: Expression, key: string): number => {
    const { value } = compile(expression, key, 0, "it must be a constant");
    if (Number.isNaN(value)) throw new InputError("its value is undefined. Check its roots and logarithms.", { key });
    return value;
  };
  const variable = (name: string, entry: SlowDescription | FastDescription, key: string): Variable => {
    const [min, max] = [number(entry.min ?? -Infinity, `${key}.min`), number(entry.max ?? Infinity, `${key}.max`)];
    if (!(min < max)) throw new InputError(`the range from ${min} to ${max} is empty. Put min below max.`, { key });
    return { name, symbol: symbols.get(name)!, min, max };
  };
  const ofSlow = (expression: Expression, key: string): Node =>
    compile(expression, key, slowEntries.length, "it may use slow variables only");

  const slow = slowEntries.map(([name, entry]): SlowVariable => {
    const range = variable(name, entry, `slow.${name}`);
    if (entry.periodic && !Number.isFinite(range.max - range.min)) {
      throw new InputError("a periodic variable needs both min and max.", { key: `slow.${name}` });
    }
    return { ...range, periodic: entry.periodic ?? false };
  });
  const fast = fastEntries.map(([name, entry], i) => {
    const [mean, sd] = (["mean", "sd"] as const).map((part) =>
      compile(entry[part], `fast.${name}.${part}`, slow.length + i, "it may use slow and earlier fast variables only"),
    );
    return { ...variable(name, entry, `fast.${name}`), mean, sd };
  });
  const parameters = new Map(
    ["beta", ...Object.keys(description.parameters ?? {})].map((name) => [name, number(name, shared.get(name)!.key)]),
  );
  const beta = parameters.get("beta")!;
  if (!(beta > 0 && beta < Infinity)) {
    throw new InputError(`it is ${beta}, and must be positive and finite.`, { key: shared.get("beta")!.key });
  }

  const { dynamics, freeEnergy, energyUnit } = description;
  if (
    dynamics &&
    [dynamics.drift, dynamics.diffusion, ...dynamics.diffusion].some((list) => list.length !== slow.length)
  ) {
    const sizes = `a list of ${slow.length}, and diffusion a ${slow.length} × ${slow.length} matrix`;
    throw new InputError(`drift must be ${sizes}, in the order of the slow variables.`, { key: "dynamics" });
  }
  const variables = [...slow, ...fast];
  const positions = description.positions && Object.keys(description.positions).map(scope.resolve);
  const jacobian = positions ? logJacobian(positions, [...symbols.values()]) : constant(0);
  const inverse = inverseMap(description, shared, variables, positions);
  return {
    name: description.name ?? "model",
    beta,
    kJPerMol: energyUnit && (energyUnit === "kcal/mol" ? KJ_PER_KCAL : 1),
    slow,
    fast,
    potential: compileExpression(description.potential, scope, { key: "potential" }),
    logJacobian: jacobian,
    freeEnergy: freeEnergy === undefined ? undefined : ofSlow(freeEnergy, "freeEnergy"),
    dynamics: dynamics && {
      drift: dynamics.drift.map((entry) => ofSlow(entry, "dynamics.drift")),
      diffusion: dynamics.diffusion.map((row) => row.map((entry) => ofSlow(entry, "dynamics.diffusion"))),
    },
    prefersLearning: false,
    coupledPairs: slow.slice(1).map((_, i) => [i, i + 1]),
    observables: new Map(Object.entries(description.observables ?? {})),
    scope,
    ...inverse,
    parameters,
    notes: [],
    warnings: [],
  };
}

function section(entries: Record<string, Expression> | undefined, prefix: string): [string, Definition][] {
  return Object.entries(entries ?? {}).map(([name, expression]) => [name, { key: `${prefix}.${name}`, expression }]);
}

/** The definitions that read the same in variables and in positions. Later ones shadow earlier ones. */
function sharedDefinitions(description: ModelDescription, set: Record<string, Expression>): Map<string, Definition> {
  const settable = ["beta", ...Object.keys(description.parameters ?? {})];
  const unknown = Object.keys(set).find((name) => !settable.includes(name));
  if (unknown !== undefined) {
    throw new InputError(`the model has no parameter "${unknown}". ${suggest(unknown, settable)}`, { key: "set" });
  }
  return new Map([
    ...section(description.observables, "observables").filter(([name]) => isIdentifier(name) && name !== "pi"),
    ["energy", { key: "potential", expression: description.potential }],
    ["beta", { key: "beta", expression: description.beta ?? 1 }],
    ...section(description.parameters, "parameters"),
    ...section(description.let, "let"),
    ...section(set, "set"),
  ]);
}

function checkNames(description: ModelDescription): void {
  const owners = new Map<string, string>();
  for (const part of ["parameters", "slow", "fast", "positions", "let"] as const) {
    const entries = Object.entries(description[part] ?? {});
    const limit = part === "slow" ? MAX_SLOW : part === "fast" ? MAX_FAST : MAX_NAMES;
    if (entries.length > limit)
      throw new InputError(`${entries.length} names are past the limit of ${limit}.`, { key: part });
    for (const [name, value] of entries) {
      const place = { key: `${part}.${name}` };
      if (!isIdentifier(name)) {
        throw new InputError("a name is a letter or _, followed by letters, digits and _. Rename it.", place);
      }
      if (name === "beta" || name === "pi") {
        const remedy =
          name === "beta" ? "Give the inverse temperature at the top level, or rename this." : "Rename it.";
        throw new InputError(`"${name}" already has a meaning. ${remedy}`, place);
      }
      const isOwnPosition = part === "positions" && value === name && owners.get(name) !== "parameters";
      if (owners.has(name) && !isOwnPosition) {
        throw new InputError(`the name is also defined under "${owners.get(name)}". Rename one of them.`, place);
      }
      owners.set(name, part);
    }
  }
  if (Object.keys(description.slow).length === 0) {
    throw new InputError("a model needs at least one slow variable.", { key: "slow" });
  }
}

function logJacobian(positions: Node[], variables: Node[]): Node {
  const place = { key: "positions" };
  if (positions.length !== variables.length) {
    const counts = `${positions.length} positions for ${variables.length} variables`;
    throw new InputError(`there are ${counts}. Give as many positions as slow and fast variables.`, place);
  }
  const result = logDeterminant(positions.map((position) => gradient(position, variables)));
  if (isConstant(result) && !Number.isFinite(result.value)) {
    throw new InputError("the Jacobian is zero, so the positions do not determine the variables.", place);
  }
  return result;
}

/** The model seen from its positions, through each variable's `of`. */
function inverseMap(
  description: ModelDescription,
  shared: Map<string, Definition>,
  variables: (Variable | SlowVariable)[],
  mapped: Node[] | undefined,
): Pick<Model, "cartesian" | "roundTrip"> {
  const positions = mapped ?? variables.map((variable) => variable.symbol);
  const coordinates = positions.map(symbol);
  const names = mapped ? Object.keys(description.positions!) : variables.map(({ name }) => name);
  const given = new Map(names.map((name, i) => [name, coordinates[i]]));
  const definitions = new Map(shared);
  const lacking: string[] = [];
  for (const variable of variables) {
    const { name, min, max } = variable;
    const key = `${"periodic" in variable ? "slow" : "fast"}.${name}`;
    const expression = ("periodic" in variable ? description.slow[name] : description.fast![name])?.of;
    const finish = (node: Node): Node => ("periodic" in variable && variable.periodic ? wrap(node, min, max) : node);
    if (given.has(name)) given.set(name, finish(given.get(name)!));
    else if (expression !== undefined) definitions.set(name, { key: `${key}.of`, expression, finish });
    else {
      given.set(name, variable.symbol);
      lacking.push(key);
    }
  }
  const scope: Scope = scopeOf(given, definitions);
  const inverse = variables.map(({ name }) => scope.resolve(name));
  const cartesian = (): CartesianForm => {
    if (lacking.length > 0) {
      const reason = 'moves in Cartesian coordinates need this variable in terms of the positions. Add "of" to it.';
      throw new InputError(reason, { key: lacking[0] });
    }
    const potential = compileExpression(description.potential, scope, { key: "potential" });
    const allowed = all(variables.map((variable, i) => inRange(variable, inverse[i])));
    return { coordinates, positions, variables: inverse, potential, allowed, scope, free: false };
  };
  return { cartesian, roundTrip: substitute(inverse, coordinates, positions) };
}
