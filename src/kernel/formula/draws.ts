// Whole states from chains' records. Fast variables are not in a record: they are drawn again, in float64, from the
// random numbers of the step that the state was accepted at.
import { Stream } from "./stream.js";
import { isDefined } from "../../expression/defined.js";
import { compile, type Evaluator } from "../../expression/emit-js.js";
import { div, select } from "../../expression/node.js";
import { type FormulaKernel, randomBudget, recordLayout } from "./kernel.js";
import { AGE, type Records, Z } from "../record.js";
import type { Graphs } from "./graphs.js";
import { centre, type Conformation, type Draw, type DrawPlace } from "../draw.js";

/** Writes a molecule's energy and then its positions. */
interface Placer {
  evaluate: Evaluator;
  outputs: Float64Array;
  positions: Float64Array;
}

export class StateReader {
  private readonly stream: Stream;
  private readonly input: Float64Array;
  private readonly words: number;
  private observe?: Evaluator;
  private placer?: Placer;

  constructor(
    private readonly graphs: Graphs,
    private readonly kernel: FormulaKernel,
  ) {
    const budget = randomBudget(kernel, kernel.rebuild.normals.length);
    this.stream = new Stream(kernel.key, budget);
    this.input = new Float64Array(kernel.landscape.z.length + 2 + 6 * budget.normalBlocks);
    this.words = recordLayout(kernel).words;
  }

  /** z, and then the normals that rebuilt it. */
  inputOf(records: Records, chain: number, { firstChain, nextStep }: Omit<DrawPlace, "step">): Float64Array {
    const { length } = this.kernel.landscape.z;
    const at = chain * this.words;
    this.input.set(records.subarray(at + Z, at + Z + length));
    const { steering, kept } = this.kernel.rebuild;
    // Steered positions follow z in the record.
    if (steering) return (this.input.set(records.subarray(at + Z, at + Z + length + kept)), this.input);
    this.stream.seek(firstChain + chain, nextStep - 1 - records[at + AGE]);
    this.stream.drawNormals(this.input, length);
    return this.input;
  }

  drawOf(records: Records, place: DrawPlace): Draw {
    const { values, surface, rebuild } = this.graphs;
    const chains = records.length / this.words;
    const inputs = [...surface.z, ...rebuild.normals];
    this.observe ??= compile(
      inputs,
      [...values.values()].map((value) => select(isDefined([value]), value, NaN)),
    );
    const columns = [...values.keys()].map(() => new Float64Array(chains));
    const row = new Float64Array(columns.length);
    for (let chain = 0; chain < chains; chain++) {
      this.observe(this.inputOf(records, chain, place), row);
      columns.forEach((column, i) => (column[chain] = row[i]));
    }
    return {
      step: place.step,
      values: new Map([...values.keys()].map((name, i) => [name, columns[i]])),
      positions: (chain) => this.positionsOf(records, chain, place),
    };
  }

  conformationOf(records: Records, chain: number, place: DrawPlace): Conformation {
    const { evaluate, outputs, positions } = (this.placer ??= this.compilePlacer());
    evaluate(this.inputOf(records, chain, place), outputs);
    return { positions, energy: outputs[0] };
  }

  private positionsOf(records: Records, chain: number, place: DrawPlace): number[] {
    if (this.graphs.plan.source.kind === "description") return [];
    const { positions } = this.conformationOf(records, chain, place);
    centre(positions);
    return [...positions];
  }

  private compilePlacer(): Placer {
    const { graphs } = this;
    const { model, surface, rebuild, isMala, plan } = graphs;
    const { potential, positions } = model.cartesian();
    const [energy, ...places] = isMala ? [potential, ...surface.z] : graphs.inNormals([model.potential, ...positions]);
    // Butane keeps the paper's ångström.
    const inNm = places.map((x) => (plan.source.kind === "butane" ? div(x, 10) : x));
    const outputs = new Float64Array(1 + inNm.length);
    const evaluate = compile([...surface.z, ...rebuild.normals], [energy, ...inNm]);
    return { evaluate, outputs, positions: outputs.subarray(1) };
  }
}
