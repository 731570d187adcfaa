// Straight-line float64 JavaScript from a graph. The code holds only numbers and operators, never a user's text.
import { gradient } from "./differentiate.js";
import type { Elementary, Node, TermGroup } from "./node.js";
import { rowTable } from "./terms.js";
import { inOrder } from "./traverse.js";

/** Reads the inputs from the first array, and writes the outputs to the second. */
export type Evaluator = (input: Float64Array, output: Float64Array) => void;

/** An evaluator as data, which can be sent to another thread. */
export interface JsProgram {
  source: string;
  tables: Float64Array[];
}

const math = (name: string) => (args: string[]) => `Math.${name}(${args.join()})`;

const TEMPLATES: Record<Elementary, (args: string[]) => string> = {
  add: ([a, b]) => `${a}+${b}`,
  mul: ([a, b]) => `${a}*${b}`,
  div: ([a, b]) => `${a}/${b}`,
  sqrt: math("sqrt"),
  exp: math("exp"),
  log: math("log"),
  sin: math("sin"),
  cos: math("cos"),
  atan2: math("atan2"),
  abs: math("abs"),
  floor: math("floor"),
  min: math("min"),
  max: math("max"),
  less: ([a, b]) => `+(${a}<${b})`,
  equal: ([a, b]) => `+(${a}===${b})`,
  and: ([a, b]) => `${a}&${b}`,
  not: ([a]) => `${a}^1`,
  select: ([condition, a, b]) => `${condition}!==0?${a}:${b}`,
};

/** V8 does not optimise a long function, so long programs run in pieces that hand values over in an array. */
const PIECE_LENGTH = 500;

/** Rounds as the least exact device may: with no denormals. */
const ROUND = "const round=(x)=>Math.abs(x)<2**-126?0:Math.fround(x);";

class JsWriter {
  readonly tables: Float64Array[] = [];
  readonly declarations: string[] = [];

  constructor(private readonly float32: boolean) {
    if (float32) this.declarations.push(ROUND);
  }

  /** The source of an `Evaluator`. */
  evaluator(inputs: readonly Node[], outputs: readonly Node[]): string {
    const order = inOrder(outputs).filter((node) => node.args.length > 0);
    const needGradient = new Set(order.flatMap((node) => (node.op === "element" && node.value > 0 ? node.args : [])));
    const inputIndex = new Map(inputs.map((node, i) => [node, i]));
    const index = new Map(order.map((node, i) => [node, i]));
    const pieces = Array.from({ length: Math.floor(order.length / PIECE_LENGTH) + 1 }, (): string[] => []);
    const pieceOf = (node: Node): number => Math.floor((index.get(node) ?? order.length) / PIECE_LENGTH);
    const handedOver = new Map<Node, number>();
    const store = `s${this.declarations.push("") - 1}`;

    const read = (node: Node, piece: number): string => {
      if (node.op === "constant") return `(${node.value})`;
      if (node.op === "symbol") return `x[${inputIndex.get(node) ?? unbound()}]`;
      if (node.op === "terms") return `${store}_${index.get(node)}`;
      if (pieceOf(node) === piece) return `v${index.get(node)}`;
      if (!handedOver.has(node)) {
        pieces[pieceOf(node)].push(`${store}[${handedOver.size}]=v${index.get(node)};`);
        handedOver.set(node, handedOver.size);
      }
      return `${store}[${handedOver.get(node)}]`;
    };
    order.forEach((node, i) => {
      const piece = pieceOf(node);
      const args = node.args.map((arg) => read(arg, piece));
      if (node.op === "terms") pieces[piece].push(this.loops(node, read(node, piece), args, needGradient.has(node)));
      else pieces[piece].push(`const v${i}=${this.operation(node, args)};`);
    });
    outputs.forEach((node, i) => pieces[pieceOf(node)].push(`y[${i}]=${read(node, pieceOf(node))};`));

    const functions = pieces.map((lines) => `(x,y)=>{${lines.join("\n")}}`);
    if (functions.length === 1) return functions[0];
    this.declarations.push(
      `const ${store}=new Float64Array(${handedOver.size}),${store}_pieces=[${functions.join()}];`,
    );
    return `(x,y)=>{for(const piece of ${store}_pieces)piece(x,y);}`;
  }

  private operation(node: Node, args: string[]): string {
    if (node.op === "lookup") return `${this.table(node.table!)}[${args[0]}|0]`;
    if (node.op === "element") return `${args[0]}[${node.value}]`;
    const template = TEMPLATES[node.op as Elementary];
    if (!this.float32) return template(args);
    return `round(${template(args.map((arg) => (node.op === "exp" ? `Math.min(${arg},88)` : `round(${arg})`)))})`;
  }

  private table(values: Float64Array): string {
    if (!this.tables.includes(values)) {
      this.declarations.push(`const t${this.tables.length}=tables[${this.tables.push(values) - 1}];`);
    }
    return `t${this.tables.indexOf(values)}`;
  }

  private loops(node: Node, name: string, args: string[], withGradient: boolean): string {
    const loops = node.groups!.map((group) => this.loop(group, withGradient));
    this.declarations.push(
      `const ${name}=new Float64Array(${args.length + 1}),${name}_in=new Float64Array(${args.length});`,
      `const ${name}_loops=[${loops.join()}];`,
    );
    const gather = args.map((arg, i) => `${name}_in[${i}]=${arg};`).join("");
    return `${gather}${name}.fill(0);for(const loop of ${name}_loops)loop(${name}_in,${name});`;
  }

  private loop(group: TermGroup, withGradient: boolean): string {
    const { sites, parameters, body } = group;
    const table = this.table(rowTable(group));
    const places = sites.flatMap((site, s) => site.map((_, c) => `(${table}[row+${s}]|0)+${c}`));
    const reads = [
      ...places.map((at) => `all[${at}]`),
      ...parameters.map((_, p) => `${table}[row+${sites.length + p}]`),
    ];
    const outputs = [body, ...(withGradient ? gradient(body, sites.flat()) : [])];
    const term = this.evaluator([...sites.flat(), ...parameters], outputs);
    return `(()=>{const term=${term},x=new Float64Array(${reads.length}),y=new Float64Array(${outputs.length});
      return (all,total)=>{for(let row=0;row<${table}.length;row+=${sites.length + parameters.length}){
        ${reads.map((read, i) => `x[${i}]=${read};`).join("")}term(x,y);
        ${outputs.map((_, i) => `total[${i === 0 ? 0 : `1+${places[i - 1]}`}]+=y[${i}];`).join("")}}};})()`;
  }
}

export function unbound(): never {
  throw new Error("An expression depends on a symbol that is not among its inputs.");
}

/** With `float32`, it imitates the shaders' arithmetic. */
export function emitJs(inputs: readonly Node[], outputs: readonly Node[], { float32 = false } = {}): JsProgram {
  const writer = new JsWriter(float32);
  const evaluator = writer.evaluator(inputs, outputs);
  return { source: `"use strict";${writer.declarations.join("\n")}\nreturn ${evaluator};`, tables: writer.tables };
}

export function instantiate({ source, tables }: JsProgram): Evaluator {
  return new Function("tables", source)(tables) as Evaluator;
}

export function compile(inputs: readonly Node[], outputs: readonly Node[]): Evaluator {
  return instantiate(emitJs(inputs, outputs));
}

/** `compile` for use outside hot loops: it takes and returns plain arrays. */
export function toFunction(inputs: readonly Node[], outputs: readonly Node[]): (point: ArrayLike<number>) => number[] {
  const evaluate = compile(inputs, outputs);
  const output = new Float64Array(outputs.length);
  return (point) => {
    evaluate(Float64Array.from(point), output);
    return [...output];
  };
}
