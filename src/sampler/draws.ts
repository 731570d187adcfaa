// Whole states from chains' records. A record holds no fast variable: they are drawn again, in float64, from the
// random numbers of the step that the state was accepted at.
import { Stream } from "../backend/cpu/random.js";
import { isDefined } from "../expression/defined.js";
import { compile, type Evaluator } from "../expression/emit-js.js";
import { select } from "../expression/node.js";
import { type Kernel, randomBudget } from "../kernel/kernel.js";
import { AGE, recordLayout, type Records, Z } from "../kernel/record.js";
import type { Problem } from "./problem.js";

/** The states of some chains after one step. */
export interface Draw {
  /** Counted from 1, after the warm-up. */
  step: number;
  /** Each observable's value in each chain, and NaN where it is undefined. */
  values: Map<string, Float64Array>;
  /** For a molecule: x, y, z of each atom in one chain, in nm, about their centre. */
  positions(chain: number): number[];
}

export class StateReader {
  private readonly stream: Stream;
  private readonly input: Float64Array;
  private readonly words: number;
  private observe?: Evaluator;
  private place?: Evaluator;

  constructor(
    private readonly problem: Problem,
    private readonly kernel: Kernel,
    private readonly firstChain: number,
  ) {
    const budget = randomBudget(kernel, kernel.rebuild.normals.length);
    this.stream = new Stream(kernel.key, budget);
    this.input = new Float64Array(kernel.landscape.z.length + 2 + 6 * budget.normalBlocks);
    this.words = recordLayout(kernel).words;
  }

  /** z, and then the normals that rebuilt it. `nextStep` is the record's place in the random stream. */
  inputOf(records: Records, chain: number, nextStep: number): Float64Array {
    const { length } = this.kernel.landscape.z;
    const at = chain * this.words;
    this.input.set(records.subarray(at + Z, at + Z + length));
    this.stream.seek(this.firstChain + chain, nextStep - 1 - records[at + AGE]);
    this.stream.drawNormals(this.input, length);
    return this.input;
  }

  drawOf(records: Records, step: number, nextStep: number): Draw {
    const { values, surface, rebuild } = this.problem;
    const chains = records.length / this.words;
    const inputs = [...surface.z, ...rebuild.normals];
    this.observe ??= compile(
      inputs,
      [...values.values()].map((value) => select(isDefined([value]), value, NaN)),
    );
    const columns = [...values.keys()].map(() => new Float64Array(chains));
    const row = new Float64Array(columns.length);
    for (let chain = 0; chain < chains; chain++) {
      this.observe(this.inputOf(records, chain, nextStep), row);
      columns.forEach((column, i) => (column[chain] = row[i]));
    }
    return {
      step,
      values: new Map([...values.keys()].map((name, i) => [name, columns[i]])),
      positions: (chain) => this.positionsOf(this.inputOf(records, chain, nextStep)),
    };
  }

  private positionsOf(input: Float64Array): number[] {
    const { model, surface, rebuild, isMala, outline } = this.problem;
    if (outline.source.kind === "description") return [];
    const { positions } = model.cartesian();
    this.place ??= compile([...surface.z, ...rebuild.normals], isMala ? surface.z : this.problem.inNormals(positions));
    const placed = new Float64Array(positions.length);
    this.place(input, placed);
    centre(placed);
    // Butane keeps the paper's ångström.
    return Array.from(placed, (x) => (outline.source.kind === "butane" ? x / 10 : x));
  }
}

/** Moves atoms, given as x, y, z of each, so that their mean is the origin. */
export function centre(positions: Records): void {
  for (let axis = 0; axis < 3; axis++) {
    let sum = 0;
    for (let at = axis; at < positions.length; at += 3) sum += positions[at];
    for (let at = axis; at < positions.length; at += 3) positions[at] -= (3 * sum) / positions.length;
  }
}
