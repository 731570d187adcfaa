// The expression graphs of a model under its plan, from which a kernel is put together for any proposal.
import { InputError } from "../../base/errors.js";
import { compileExpression } from "../../expression/lower.js";
import * as n from "../../expression/node.js";
import type { Node } from "../../expression/node.js";
import { substitute, symbolsIn, withoutConstant } from "../../expression/traverse.js";
import { type CellTable, tabulate } from "./cell-law.js";
import { channelsOf, compileObservables, type Observable } from "../channels.js";
import { counterOf, type Histogram, histogramsOf, histogramStride } from "../histograms.js";
import type { FormulaKernel, LandscapeGraph, Proposal, RebuildGraph, StatisticsGraph } from "./kernel.js";
import * as guides from "./landscape.js";
import type { Surface } from "./landscape.js";
import { type Reconstruction, reconstructionOf } from "./reconstruction.js";
import { interpolateDynamics } from "./dynamics.js";
import { tabulatedEnergy } from "../../model/interpolate.js";
import { inRange, type Model } from "../../model/model.js";
import { philoxKey } from "../../base/random.js";
import type { ProposalName, TunedProposal } from "../plan.js";
import type { UntunedPlan } from "./plan.js";

/** For a chain that has nothing to rebuild. */
export const NO_REBUILD: RebuildGraph = {
  normals: [],
  defined: n.constant(1),
  weight: n.constant(0),
  lacksEnergy: false,
  measured: [n.constant(0)],
};

/** The law exp(−βĀ), where the settings give or point to an Ā. */
export function macroSurface(
  model: Model,
  { settings, freeEnergy }: Pick<UntunedPlan, "settings" | "freeEnergy">,
): Surface | undefined {
  const z = model.slow.map(({ symbol }) => symbol);
  const choice = settings.freeEnergy;
  const isExpression = typeof choice !== "object" && choice !== "model" && choice !== "learn";
  const formula = isExpression ? compileExpression(choice, model.scope, { key: "free-energy" }) : model.freeEnergy;
  const stray = formula && model.fast.find(({ symbol }) => symbolsIn([formula]).has(symbol));
  if (stray)
    throw new InputError(`it depends on "${stray.name}", but it may use slow variables only.`, { key: "free-energy" });
  const energy = freeEnergy ? tabulatedEnergy(freeEnergy, model.slow) : formula && n.mul(formula, model.beta);
  const ranges = model.slow.map(({ min, max, periodic }) => ({ min, max, periodic }));
  return (
    energy && { z, ranges, energy, allowed: n.all(model.slow.map((variable) => inRange(variable, variable.symbol))) }
  );
}

export class Graphs {
  readonly macro: Surface;
  readonly reconstruction: Reconstruction;
  /** What the proposal moves on: Ā for mM-MCMC, and the potential itself for MALA. */
  readonly surface: Surface;
  readonly tables: CellTable[];
  readonly observables: Observable[];
  readonly histograms: Histogram[];
  /** Each observable, and each channel, in terms of the surface's z and the rebuild's normals. */
  readonly values: Map<string, Node>;
  readonly channels: Node[];
  readonly rebuild: RebuildGraph;
  private readonly slowValues: Node[];
  private readonly counters: number;
  private readonly byProposal = new Map<ProposalName, Pick<FormulaKernel, "landscape" | "statistics">>();

  constructor(
    readonly model: Model,
    readonly plan: UntunedPlan,
  ) {
    const { measure, reconstructionVariance: variance, observe, method } = plan.settings;
    this.macro = macroSurface(model, plan)!;
    this.reconstruction = reconstructionOf(model, { measure, variance, learnt: plan.reconstruction });
    this.tables = plan.laws.map(tabulate);
    ({ histograms: this.histograms, counters: this.counters } = histogramsOf(model, plan.spans));

    if (method === "mala") {
      const { coordinates, variables, potential, allowed, scope } = model.cartesian();
      const symbols = [...model.slow, ...model.fast].map(({ symbol }) => symbol);
      const logJacobian = measure === "internal" ? substitute([model.logJacobian], symbols, variables)[0] : 0;
      const ranges = coordinates.map(() => ({ min: -Infinity, max: Infinity, periodic: false }));
      this.surface = { z: coordinates, ranges, energy: n.add(n.mul(potential, model.beta), logJacobian), allowed };
      this.slowValues = variables.slice(0, model.slow.length);
      this.values = compileObservables(model, scope, observe);
    } else {
      const written = compileObservables(model, model.scope, observe);
      const rebuilt = this.inNormals([...written.values()]);
      this.surface = this.macro;
      this.slowValues = this.macro.z;
      this.values = new Map([...written.keys()].map((name, i) => [name, rebuilt[i]]));
    }
    const given = method === "mala" ? this.surface.energy : this.reconstruction.logTarget;
    ({ observables: this.observables, channels: this.channels } = channelsOf(model, this.values, observe, given));
    this.rebuild = method === "mala" ? NO_REBUILD : this.rebuildGraph();
  }

  get isMala(): boolean {
    return this.plan.settings.method === "mala";
  }

  /** From terms of the model's variables to terms of the slow ones and the normals. */
  inNormals(nodes: Node[]): Node[] {
    return substitute(
      nodes,
      this.model.fast.map(({ symbol }) => symbol),
      this.reconstruction.fast,
    );
  }

  kernel({ kind, dt, window }: TunedProposal): FormulaKernel {
    const { seed, macroSteps } = this.plan.settings;
    if (!this.byProposal.has(kind)) {
      // MALA's observables share most of their work with its energy, so they are carried along with it.
      const landscape = guides.landscapeOf(this.surface, this.guide(kind), this.isMala ? this.channels : []);
      this.byProposal.set(kind, { landscape, statistics: this.statisticsGraph(landscape) });
    }
    const proposal: Proposal =
      kind === "independent"
        ? { kind, tables: this.tables }
        : {
            kind: "diffusion",
            steps: dt.map((step) => step / this.model.beta),
            symmetric: kind === "brownian",
            correlated: kind === "effective",
          };
    return {
      kind: "formula",
      key: philoxKey(seed, "chains"),
      proposal,
      window,
      macroSteps,
      rebuild: this.rebuild,
      ...this.byProposal.get(kind)!,
    };
  }

  /** β b and σ² of the effective dynamics. */
  dynamics(): { force: Node[]; diffusion: Node[][] } {
    const { dynamics, beta } = this.model;
    if (!dynamics) return interpolateDynamics(this.plan.dynamics!, this.model, this.macro.energy);
    return { force: dynamics.drift.map((drift) => n.mul(drift, beta)), diffusion: dynamics.diffusion };
  }

  private guide(kind: ProposalName): Node[] {
    if (kind === "brownian") return guides.brownianGuide(this.surface);
    if (kind === "langevin") return guides.langevinGuide(this.surface);
    if (kind === "independent") return guides.independentGuide(this.surface, this.tables);
    const { force, diffusion } = this.dynamics();
    return guides.effectiveGuide(force, diffusion);
  }

  private rebuildGraph(): RebuildGraph {
    const { normals, logWeight, defined } = this.reconstruction;
    // The other channels follow from z, so a chain need not store them.
    const measured = this.channels.filter((channel) => {
      const used = symbolsIn([channel]);
      return normals.some((normal) => used.has(normal));
    });
    // A formula stays in, since it often cancels against a term of the potential.
    const lacksEnergy = this.plan.freeEnergy !== undefined;
    const weight = withoutConstant(n.add(logWeight, lacksEnergy ? 0 : this.macro.energy));
    return { normals, defined, weight, lacksEnergy, measured: measured.length > 0 ? measured : NO_REBUILD.measured };
  }

  private statisticsGraph(landscape: LandscapeGraph): StatisticsGraph {
    const [measured, carried] = [n.symbols(this.rebuild.measured.length), n.symbols(landscape.carried.length)];
    const stored = (channel: Node): Node => measured[this.rebuild.measured.indexOf(channel)] ?? channel;
    return {
      measured,
      carried,
      values: this.isMala ? carried.slice(-this.channels.length) : this.channels.map(stored),
      cells: this.histograms.map((histogram) => counterOf(histogram, this.slowValues)),
      counters: this.counters,
      stride: histogramStride(this.plan.settings.chains),
    };
  }
}
