// WGSL statements from a graph. The code holds only numbers and generated names, never a user's text.
import { gradient } from "./differentiate.js";
import { unbound } from "./emit-js.js";
import { type Elementary, isCondition, type Node, type TermGroup } from "./node.js";
import { rowTable } from "./terms.js";
import { inOrder } from "./traverse.js";

const LARGEST_FLOAT = 3e38;
const SMALLEST_FLOAT = 1.2e-38;

/** A literal that float32 can hold. NaN becomes 0: `isDefined` has ruled its use out. */
export function wgslFloat(value: number): string {
  const size = Math.abs(value) >= SMALLEST_FLOAT ? Math.min(Math.abs(value), LARGEST_FLOAT) : 0;
  const digits = Number(Math.fround(size).toPrecision(9));
  return value < 0 ? `(-${digits}f)` : `${digits}f`;
}

/** Lays tables end to end, for the one buffer that the shaders know as `table`. */
export class TableLayout {
  private readonly offsets = new Map<Float64Array, number>();
  length = 0;

  offsetOf(values: Float64Array): number {
    if (!this.offsets.has(values)) {
      this.offsets.set(values, this.length);
      this.length += values.length;
    }
    return this.offsets.get(values)!;
  }

  contents(): Float32Array {
    const contents = new Float32Array(Math.max(1, this.length));
    for (const [values, offset] of this.offsets) contents.set(values, offset);
    return contents;
  }
}

export interface WgslBody {
  statements: string;
  /** An output as an `f32` expression. */
  number(node: Node): string;
  /** An output as a `bool` expression. */
  condition(node: Node): string;
}

const call = (name: string) => (args: string[]) => `${name}(${args.join(", ")})`;

/** `safe_*`, `cos_sin` and `angle_of` are in math.wgsl. The three logical operations take conditions. */
const TEMPLATES: Record<Elementary, (args: string[]) => string> = {
  add: ([a, b]) => `${a} + ${b}`,
  mul: ([a, b]) => `${a} * ${b}`,
  div: ([a, b]) => `${a} / ${b}`,
  sqrt: call("safe_sqrt"),
  exp: call("safe_exp"),
  log: call("safe_log"),
  sin: ([pair]) => `${pair}.y`,
  cos: ([pair]) => `${pair}.x`,
  atan2: call("angle_of"),
  abs: call("abs"),
  floor: call("floor"),
  min: call("min"),
  max: call("max"),
  less: ([a, b]) => `${a} < ${b}`,
  equal: ([a, b]) => `${a} == ${b}`,
  and: ([a, b]) => `${a} & ${b}`,
  not: ([a]) => `!${a}`,
  select: ([condition, a, b]) => `select(${b}, ${a}, ${condition})`,
};

/** `inputs` gives the WGSL expression of each symbol. */
export function emitWgsl(
  inputs: ReadonlyMap<Node, string>,
  outputs: readonly Node[],
  tables: TableLayout,
  prefix = "v",
): WgslBody {
  const order = inOrder(outputs).filter((node) => node.args.length > 0);
  const needGradient = new Set(order.flatMap((node) => (node.op === "element" && node.value > 0 ? node.args : [])));
  const names = new Map([...inputs, ...order.map((node, i): [Node, string] => [node, prefix + i])]);
  const name = (node: Node): string =>
    node.op === "constant" ? wgslFloat(node.value) : (names.get(node) ?? unbound());
  const number = (node: Node): string => (isCondition(node) ? `f32(${name(node)})` : name(node));
  const condition = (node: Node): string => (isCondition(node) ? name(node) : `(${name(node)} != 0.0)`);

  const lines: string[] = [];
  const pairs = new Map<Node, string>();
  /** The sine and the cosine of one angle share their range reduction. */
  const pairOf = (angle: Node): string => {
    if (!pairs.has(angle)) {
      pairs.set(angle, `${prefix}pair${pairs.size}`);
      lines.push(`let ${pairs.get(angle)} = cos_sin(${number(angle)});`);
    }
    return pairs.get(angle)!;
  };
  const operation = ({ op, args, table, value }: Node): string => {
    if (op === "lookup") return `table[${tables.offsetOf(table!)}u + u32(${number(args[0])})]`;
    if (op === "element") return `${name(args[0])}[${value}]`;
    if (op === "sin" || op === "cos") return TEMPLATES[op]([pairOf(args[0])]);
    const isLogical = (i: number): boolean => op === "and" || op === "not" || (op === "select" && i === 0);
    return TEMPLATES[op as Elementary](args.map((arg, i) => (isLogical(i) ? condition(arg) : number(arg))));
  };

  for (const node of order) {
    const id = name(node);
    if (node.op === "terms") {
      const size = node.args.length;
      lines.push(
        `var ${id}_in = array<f32, ${size}>(${node.args.map(number).join(", ")});`,
        `var ${id}: array<f32, ${needGradient.has(node) ? size + 1 : 1}>;`,
        ...node.groups!.map((group) => emitLoop(id, group, needGradient.has(node), tables)),
      );
    } else {
      const expression = operation(node);
      lines.push(`let ${id} = ${expression};`);
    }
  }
  return { statements: lines.join("\n  "), number, condition };
}

function emitLoop(id: string, group: TermGroup, withGradient: boolean, tables: TableLayout): string {
  const { sites, parameters, body, rows } = group;
  const first = tables.offsetOf(rowTable(group));
  const width = sites.length + parameters.length;
  const places = sites.flatMap((site, s) => site.map((_, c) => `start${s} + ${c}u`));
  const reads = [
    ...places.map((at) => `${id}_in[${at}]`),
    ...parameters.map((_, p) => `table[row + ${sites.length + p}u]`),
  ];
  const outputs = [body, ...(withGradient ? gradient(body, sites.flat()) : [])];
  const inputs = new Map([...sites.flat(), ...parameters].map((node, i) => [node, `read${i}`]));
  const term = emitWgsl(inputs, outputs, tables, "t");
  return [
    `for (var index = 0u; index < ${rows.length}u; index++) {`,
    `let row = ${first}u + index * ${width}u;`,
    ...sites.map((_, s) => `let start${s} = u32(table[row + ${s}u]);`),
    ...reads.map((read, i) => `let read${i} = ${read};`),
    term.statements,
    ...outputs.map((node, i) => `${id}[${i === 0 ? "0" : `1u + ${places[i - 1]}`}] += ${term.number(node)};`),
    "}",
  ].join("\n  ");
}
