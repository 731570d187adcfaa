// A block of chains side by side. A plane holds one number for each of them, in its lane. Short loops over planes
// have no calls and no waits between their turns, so they run faster than one chain after another.
import type { Evaluator } from "../../expression/emit-js.js";

export const LANES = 128;

export type Plane = Float64Array;

/** Views of planes that lie end to end. */
export function planesIn(whole: Float64Array): Plane[] {
  return Array.from({ length: whole.length / LANES }, (_, i) => whole.subarray(i * LANES, (i + 1) * LANES));
}

export function newPlanes(count: number): Plane[] {
  return planesIn(new Float64Array(count * LANES));
}

/** The first `count` of `indices` are the lanes. */
export interface LaneList {
  indices: Int32Array;
  count: number;
}

export function firstLanes(count: number): LaneList {
  return { indices: Int32Array.from({ length: LANES }, (_, lane) => lane), count };
}

export function copyLanes(from: Plane[], to: Plane[], { indices, count }: LaneList): void {
  for (let i = 0; i < from.length; i++) {
    const source = from[i];
    const target = to[i];
    for (let k = 0; k < count; k++) target[indices[k]] = source[indices[k]];
  }
}

export type LaneEvaluator = (lanes: LaneList) => void;

/** Applies an evaluator to planes. The loop is generated, so that V8 can inline this one evaluator into it. */
export function overLanes(evaluate: Evaluator, inputs: Plane[], outputs: Plane[]): LaneEvaluator {
  const source = `"use strict";
    const [${inputs.map((_, i) => `a${i}`)}]=inputs,[${outputs.map((_, i) => `b${i}`)}]=outputs;
    const x=new Float64Array(${inputs.length}),y=new Float64Array(${outputs.length});
    return ({indices,count})=>{for(let k=0;k<count;k++){const lane=indices[k];
      ${inputs.map((_, i) => `x[${i}]=a${i}[lane];`).join("")}evaluate(x,y);
      ${outputs.map((_, i) => `b${i}[lane]=y[${i}];`).join("")}}};`;
  return new Function("evaluate", "inputs", "outputs", source)(evaluate, inputs, outputs) as LaneEvaluator;
}
