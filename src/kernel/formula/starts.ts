// Where a chain starts: a pure function of the seed and the chain's index.
import { Stream } from "./stream.js";
import { compile, type Evaluator, toFunction } from "../../expression/emit-js.js";
import { constant } from "../../expression/node.js";
import { substitute } from "../../expression/traverse.js";
import { drawFromTable, logDensity } from "./cell-law.js";
import { randomBudget } from "./kernel.js";
import { philoxKey } from "../../base/random.js";
import { type Energy, energyOf } from "./landscape.js";
import type { Graphs } from "./graphs.js";
import { independentData } from "./moves/independent.js";
import { nearestImage } from "./moves/diffusion.js";

const MOST_TRIES = 100;
const SWEEPS = 4;

export class Starts {
  /** The slow variables of the last start, with room after them for normals. */
  readonly slow: Float64Array;
  private readonly stream: Stream;
  private readonly fixed: [variable: number, value: number][];
  /** For MALA: z and normals → whether the state is defined, and its positions. */
  private readonly place?: Evaluator;
  /** For a model with coordinates: z, and then the positions. */
  private readonly anchors?: number[][];
  private readonly placed: Float64Array;
  /** For several groups: βĀ, and the logarithm of each group's own law. */
  private readonly coupling?: { energy: Energy; logLaws: Energy[] };

  constructor(
    private readonly graphs: Graphs,
    purpose: "chains" | "pilot",
  ) {
    const { model, tables, macro, reconstruction, plan } = graphs;
    const start = new Map(purpose === "chains" ? Object.entries(plan.settings.start) : []);
    const budget = randomBudget({ proposal: independentData(tables), window: Infinity }, reconstruction.normals.length);
    this.stream = new Stream(philoxKey(plan.settings.seed, `starts of ${purpose}`), budget);
    this.slow = new Float64Array(model.slow.length + 2 + 6 * budget.normalBlocks);
    this.fixed = model.slow.flatMap(({ name, values }, i): [number, number][] =>
      start.has(name) ? [[i, values ? values.indexOf(start.get(name)!) + 0.5 : start.get(name)!]] : [],
    );
    if (plan.steering) {
      const placeOf = toFunction(reconstruction.fast, model.indirect!.reactionCoordinates);
      this.anchors = plan.steering.anchors.map((positions) => [...placeOf(positions), ...positions]);
    }
    this.placed = new Float64Array(1 + graphs.surface.z.length);
    if (graphs.isMala) {
      const given = model.fast.filter(({ name }) => start.has(name));
      const positions = substitute(
        model.cartesian().positions,
        given.map(({ symbol }) => symbol),
        given.map(({ name }) => constant(start.get(name)!)),
      );
      this.place = compile(
        [...macro.z, ...reconstruction.normals],
        [reconstruction.defined, ...graphs.inNormals(positions)],
      );
    }
    if (tables.length > 1) {
      const logLaws = tables.map((table) => energyOf({ ...macro, energy: logDensity(table, macro.z) }));
      this.coupling = { energy: energyOf(macro), logLaws };
    }
  }

  /** The starting point on the graphs' surface. It is valid until the next call. */
  draw(chain: number, attempt: number): Float64Array {
    const { stream, slow, place, placed, graphs } = this;
    for (let trial = 0; trial < MOST_TRIES; trial++) {
      stream.seek(chain, attempt * MOST_TRIES + trial);
      stream.drawProposal(0);
      for (const table of graphs.tables) drawFromTable(table, stream.major, stream.minor, slow);
      this.fix();
      if (this.coupling) this.couple(this.coupling.energy, this.coupling.logLaws);
      if (this.anchors) this.takeAnchor(this.anchors);
      if (!place) return slow;
      if (!this.anchors) stream.drawNormals(slow, graphs.model.slow.length);
      place(slow, placed);
      if (placed[0]) break;
    }
    return placed.subarray(1);
  }

  /** The words from `Z` on that a start sets in a record. */
  get size(): number {
    const { surface, rebuild } = this.graphs;
    return surface.z.length + (rebuild.steering?.positions.length ?? 0);
  }

  private takeAnchor(anchors: number[][]): void {
    const { model, plan } = this.graphs;
    const distances = anchors.map((anchor) =>
      model.slow.reduce((total, { min, max, periodic }, j) => {
        const gap = nearestImage(anchor[j] - this.slow[j], periodic ? max - min : 0);
        // A start that was asked for counts for more than a drawn one.
        return total + (this.fixed.some(([i]) => i === j) ? 100 : 1) * (gap / plan.steering!.widths[j]) ** 2;
      }, 0),
    );
    this.slow.set(anchors[distances.indexOf(Math.min(...distances))]);
    this.fix();
  }

  private fix(): void {
    for (const [variable, value] of this.fixed) this.slow[variable] = value;
  }

  /** Groups that were drawn apart may clash, and stick there. Metropolis sweeps couple them as Ā does. */
  private couple(energy: Energy, logLaws: Energy[]): void {
    const { stream, slow, graphs } = this;
    const old = slow.slice();
    let here = energy(slow);
    for (let move = 0; move < SWEEPS * logLaws.length; move++) {
      const group = move % logLaws.length;
      const before = here + logLaws[group](slow);
      old.set(slow);
      stream.drawProposal(1 + move);
      const uniform = (stream.test[0] + 0.5) / 2 ** 32;
      drawFromTable(graphs.tables[group], stream.major, stream.minor, slow);
      this.fix();
      const there = energy(slow);
      if (Math.log(uniform) > before - (there + logLaws[group](slow))) slow.set(old);
      else here = there;
    }
  }
}
