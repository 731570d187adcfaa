// Constants, aliases and functions as WGSL text.
import type { Node } from "./node.js";
import { emitWgsl, TableLayout, wgslFloat } from "./emit-wgsl.js";

export const wholes = (values: Record<string, number>): string[] =>
  Object.entries(values).map(([name, value]) => `const ${name} = ${value}u;`);
export const list = (name: string, items: (string | boolean)[]): string =>
  `const ${name} = array(${items.join(", ")});`;
export const wholeList = (name: string, values: number[]): string =>
  list(
    name,
    values.map((value) => `${value}u`),
  );
export const floatList = (name: string, values: number[]): string => list(name, values.map(wgslFloat));
export const floatArray = (name: string, length: number): string =>
  `alias ${name} = array<f32, ${Math.max(1, length)}>;`;

/** Pairs each symbol with its element of an array. */
export const elements = (array: string, symbols: Node[]): [Node, string][] =>
  symbols.map((node, i) => [node, `${array}[${i}]`]);

/** A function that returns its outputs as one array. */
export function arrayFunction(
  signature: string,
  inputs: [Node, string][],
  outputs: Node[],
  tables: TableLayout,
): string {
  const body = emitWgsl(new Map(inputs), outputs, tables);
  const type = `array<f32, ${outputs.length}>`;
  return `
fn ${signature} -> ${type} {
  ${body.statements}
  return ${type}(${outputs.map(body.number).join(", ")});
}`;
}
