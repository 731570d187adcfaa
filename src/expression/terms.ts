// Sums that run as loops over tables, for energies that are too large to unroll.
import { dataNode, type Node, type TermGroup } from "./node.js";

/** The sum of all terms. Its `terms` node stands for the array [sum, ∂sum/∂input₀, ∂sum/∂input₁, …]. */
export function sumOfTerms(inputs: readonly Node[], groups: readonly TermGroup[]): Node {
  return element(dataNode("terms", inputs, { groups }), 0);
}

export function element(terms: Node, index: number): Node {
  return dataNode("element", [terms], { value: index });
}

const packed = new WeakMap<TermGroup, Float64Array>();

/** A group's rows end to end: starts, then parameters. */
export function rowTable(group: TermGroup): Float64Array {
  if (!packed.has(group)) {
    packed.set(group, Float64Array.from(group.rows.flatMap((row) => [...row.starts, ...row.parameters])));
  }
  return packed.get(group)!;
}
