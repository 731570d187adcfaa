// The expression graph. Building a node shares it with its twin, folds constants in float64, and moves constant
// offsets and factors outwards, where they cancel or can be split off before float32 sees them.

/** What each elementary operation means. A condition is 1 or 0. */
const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  atan2: Math.atan2,
  abs: Math.abs,
  floor: Math.floor,
  min: Math.min,
  max: Math.max,
  less: (a: number, b: number): number => +(a < b),
  equal: (a: number, b: number): number => +(a === b),
  and: (a: number, b: number): number => a * b,
  not: (a: number): number => 1 - a,
  select: (condition: number, a: number, b: number): number => (condition ? a : b),
};

export type Elementary = keyof typeof OPERATIONS;
export type Op = Elementary | "constant" | "symbol" | "lookup" | "terms" | "element";

export interface Node {
  readonly id: number;
  readonly op: Op;
  readonly args: readonly Node[];
  /** The value of a `constant`, or the index of an `element`. */
  readonly value: number;
  readonly table?: Float64Array;
  readonly groups?: readonly TermGroup[];
  /** The nodes built on a symbol, by structure. They are collected with the symbol. */
  readonly twins?: Map<string, Node>;
}

/** Many terms of one form. */
export interface TermGroup {
  /** Symbols for the inputs that one term reads: a run of neighbouring inputs (say x, y, z) for each site. */
  sites: Node[][];
  /** Symbols for a term's own constants. */
  parameters: Node[];
  /** One term, in those symbols alone. It must be defined everywhere. */
  body: Node;
  /** For each term, the index of the first input of each site, and the values of the parameters. */
  rows: { starts: number[]; parameters: number[] }[];
}

export type Operand = Node | number;

let nextId = 0;

export function constant(value: number): Node {
  return { id: nextId++, op: "constant", args: [], value };
}

export function symbol(): Node {
  return { id: nextId++, op: "symbol", args: [], value: NaN, twins: new Map() };
}

export function symbols(count: number): Node[] {
  return Array.from({ length: count }, symbol);
}

export function toNode(operand: Operand): Node {
  return typeof operand === "number" ? constant(operand) : operand;
}

export function isConstant(node: Node, value?: number): boolean {
  return node.op === "constant" && (value === undefined || node.value === value);
}

export function isCondition({ op }: Node): boolean {
  return op === "less" || op === "equal" || op === "and" || op === "not";
}

const dataIds = new WeakMap<object, number>();
const keyOf = (node: Node): string | number => (isConstant(node) ? `=${node.value}` : node.id);

/** A node that carries data. Its twin has the very same table or groups. */
export function dataNode(op: Op, args: readonly Node[], data: Partial<Pick<Node, "value" | "table" | "groups">>): Node {
  const carried = data.table ?? data.groups;
  if (carried && !dataIds.has(carried)) dataIds.set(carried, nextId++);
  const twins = args.find((arg) => arg.twins)?.twins ?? new Map<string, Node>();
  const key = `${op}${carried ? dataIds.get(carried) : data.value}:${args.map(keyOf).join()}`;
  if (!twins.has(key)) twins.set(key, { id: nextId++, op, args, value: NaN, twins, ...data });
  return twins.get(key)!;
}

function apply(op: Elementary, ...operands: Operand[]): Node {
  const args = operands.map(toNode);
  const ordered = op === "add" || op === "mul" ? args.toSorted((a, b) => a.id - b.id) : args;
  const twins = ordered.find((arg) => arg.twins)?.twins;
  if (!twins) {
    const values = args.map((arg) => arg.value);
    const evaluate: (...values: number[]) => number = OPERATIONS[op];
    return constant(values.some(Number.isNaN) ? NaN : evaluate(...values));
  }
  const constantsLast = op === "add" || op === "mul" ? (isConstant(args[1]) ? args : ordered) : args;
  const key = op + constantsLast.map(keyOf).join();
  let node = twins.get(key);
  if (!node) twins.set(key, (node = { id: nextId++, op, args, value: NaN, twins }));
  return node;
}

/** `node` as rest + offset. */
export function splitOffset(node: Node): [rest: Node, offset: number] {
  if (isConstant(node)) return [constant(0), node.value];
  return node.op === "add" && isConstant(node.args[1]) ? [node.args[0], node.args[1].value] : [node, 0];
}

/** `node` as rest × factor. */
export function splitFactor(node: Node): [rest: Node, factor: number] {
  return node.op === "mul" && isConstant(node.args[1]) ? [node.args[0], node.args[1].value] : [node, 1];
}

function shift(node: Node, offset: number): Node {
  return offset === 0 ? node : apply("add", node, offset);
}

function scale(node: Node, factor: number): Node {
  if (factor === 1) return node;
  if (isConstant(node)) return constant(node.value * factor);
  if (factor === 0) return constant(0);
  const [varying, offset] = splitOffset(node);
  const [core, inner] = splitFactor(varying);
  const product = inner * factor;
  return shift(product === 1 ? core : apply("mul", core, product), offset === 0 ? 0 : offset * factor);
}

export function add(a: Operand, b: Operand): Node {
  const [x, xOffset] = splitOffset(toNode(a));
  const [y, yOffset] = splitOffset(toNode(b));
  const offset = xOffset + yOffset;
  if (isConstant(x) || isConstant(y)) return shift(isConstant(x) ? y : x, offset);
  const [xCore, xFactor] = splitFactor(x);
  const [yCore, yFactor] = splitFactor(y);
  if (xCore === yCore) return shift(scale(xCore, xFactor + yFactor), offset);
  if (xFactor === yFactor) return shift(scale(apply("add", xCore, yCore), xFactor), offset);
  return shift(apply("add", x, y), offset);
}

export function mul(a: Operand, b: Operand): Node {
  const [x, y] = [toNode(a), toNode(b)];
  if (isConstant(y)) return scale(x, y.value);
  if (isConstant(x)) return scale(y, x.value);
  const [xCore, xFactor] = splitFactor(x);
  const [yCore, yFactor] = splitFactor(y);
  return scale(apply("mul", xCore, yCore), xFactor * yFactor);
}

export function div(a: Operand, b: Operand): Node {
  const [x, y] = [toNode(a), toNode(b)];
  if (isConstant(y)) return isConstant(x) ? apply("div", x, y) : scale(x, 1 / y.value);
  if (isConstant(x, 0)) return x;
  const [xCore, xFactor] = isConstant(x) ? [constant(1), x.value] : splitFactor(x);
  const [yCore, yFactor] = splitFactor(y);
  return scale(apply("div", xCore, yCore), xFactor / yFactor);
}

/** The same value, with its constant factor kept inside. */
export const sealed = (a: Node): Node => apply("div", a, 1);

export const neg = (a: Operand): Node => mul(a, -1);
export const sub = (a: Operand, b: Operand): Node => add(a, neg(b));
export const square = (a: Operand): Node => mul(a, a);
export const sum = (terms: readonly Operand[]): Node => terms.reduce<Node>(add, constant(0));
export const product = (factors: readonly Operand[]): Node => factors.reduce<Node>(mul, constant(1));

export const exp = (a: Operand): Node => apply("exp", a);
export const sin = (a: Operand): Node => apply("sin", a);
export const cos = (a: Operand): Node => apply("cos", a);
export const atan2 = (y: Operand, x: Operand): Node => apply("atan2", y, x);
export const abs = (a: Operand): Node => apply("abs", a);
export const floor = (a: Operand): Node => apply("floor", a);

export function sqrt(a: Operand): Node {
  const [core, factor] = splitFactor(toNode(a));
  return factor > 0 ? scale(apply("sqrt", core), Math.sqrt(factor)) : apply("sqrt", a);
}

export function log(a: Operand): Node {
  const [core, factor] = splitFactor(toNode(a));
  if (!(factor > 0)) return apply("log", a);
  return add(core.op === "exp" ? core.args[0] : apply("log", core), Math.log(factor));
}

/** Chooses between two branches, with any offset that they share moved out. */
function branch(a: Operand, b: Operand, choose: (a: Node, b: Node) => Node): Node {
  const [x, xOffset] = splitOffset(toNode(a));
  const [y, yOffset] = splitOffset(toNode(b));
  const shared = Math.abs(xOffset - yOffset) < Math.abs(xOffset) / 2 ? xOffset : 0;
  return add(choose(add(x, xOffset - shared), add(y, yOffset - shared)), shared);
}

export const min = (a: Operand, b: Operand): Node => branch(a, b, (x, y) => apply("min", x, y));
export const max = (a: Operand, b: Operand): Node => branch(a, b, (x, y) => apply("max", x, y));

export function select(condition: Operand, a: Operand, b: Operand): Node {
  const test = truth(condition);
  if (isConstant(test)) return Number.isNaN(test.value) ? test : toNode(test.value ? a : b);
  const [x, y] = [toNode(a), toNode(b)];
  if (x === y || (isConstant(x) && isConstant(y, x.value))) return x;
  return branch(x, y, (first, second) => apply("select", test, first, second));
}

export const less = (a: Operand, b: Operand): Node => apply("less", a, b);
export const equal = (a: Operand, b: Operand): Node => apply("equal", a, b);

/** Any number as a condition: true unless it is 0. */
export function truth(a: Operand): Node {
  const node = toNode(a);
  return isCondition(node) ? node : apply("not", equal(node, 0));
}

export function not(a: Operand): Node {
  const test = truth(a);
  return test.op === "not" ? test.args[0] : apply("not", test);
}

export function and(a: Operand, b: Operand): Node {
  const [x, y] = [truth(a), truth(b)];
  if (isConstant(x, 0) || isConstant(y, 1) || x === y) return x;
  if (isConstant(y, 0) || isConstant(x, 1)) return y;
  return apply("and", x, y);
}

export const or = (a: Operand, b: Operand): Node => not(and(not(a), not(b)));
export const lessOrEqual = (a: Operand, b: Operand): Node => not(less(b, a));
export const all = (conditions: readonly Operand[]): Node => conditions.reduce<Node>(and, constant(1));

/** `table[index]`, for a whole-number index that the caller keeps inside the table. */
export function lookup(table: Float64Array, index: Operand): Node {
  const node = toNode(index);
  return isConstant(node) ? constant(table[node.value] ?? NaN) : dataNode("lookup", [node], { table });
}

const BUILDERS = {
  add,
  mul,
  div,
  sqrt,
  exp,
  log,
  sin,
  cos,
  atan2,
  abs,
  floor,
  min,
  max,
  less,
  equal,
  and,
  not,
  select,
};

/** The same operation as `node`, on other arguments. */
export function rebuild(node: Node, args: Node[]): Node {
  if (node.op === "constant" || node.op === "symbol") return node;
  if (node.op === "lookup") return lookup(node.table!, args[0]);
  if (node.op === "terms" || node.op === "element") {
    return dataNode(node.op, args, { value: node.value, groups: node.groups });
  }
  const build: (...args: Node[]) => Node = BUILDERS[node.op];
  return build(...args);
}
