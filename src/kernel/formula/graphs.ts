// The expression graphs of a model under its plan, from which a kernel is put together for any proposal.
import { InputError } from "../../base/errors.js";
import { compileExpression } from "../../expression/lower.js";
import * as n from "../../expression/node.js";
import type { Node } from "../../expression/node.js";
import { substitute, symbolsIn, withoutConstant } from "../../expression/traverse.js";
import { type CellTable, tabulate } from "./cell-law.js";
import { channelsOf, compileObservables, type Observable } from "../channels.js";
import { counterOf, type Histogram, histogramsOf, histogramStride } from "../histograms.js";
import type { FormulaKernel, RebuildGraph, StatisticsGraph } from "./kernel.js";
import { type LandscapeGraph, landscapeOf, type Surface } from "./landscape.js";
import { baselineOf, type Reconstruction, reconstructionOf } from "./reconstruction.js";
import { interpolateDynamics } from "./dynamics.js";
import { tabulatedEnergy } from "../../model/interpolate.js";
import { hasDiscrete, inRange, type Model } from "../../model/model.js";
import { philoxKey } from "../../base/random.js";
import { PROPOSAL_TYPES, type ProposalName } from "./moves/proposals.js";
import type { TunedProposal } from "../plan.js";
import type { UntunedPlan } from "./plan.js";
import type { ProposalContext } from "./moves/proposal.js";
import { pullOf, tetheredLaw, unwalled } from "./moves/steering.js";
import { levelGraphs } from "./moves/levels.js";

/** For a chain that has nothing to rebuild. */
export const NO_REBUILD: RebuildGraph = {
  normals: [],
  defined: n.constant(1),
  weight: n.constant(0),
  lacksEnergy: false,
  measured: [n.constant(0)],
  kept: 0,
  levels: [],
};

/** The law exp(−βĀ), where the settings give or point to an Ā. */
export function macroSurface(
  model: Model,
  { settings, freeEnergy, steering }: Pick<UntunedPlan, "settings" | "freeEnergy" | "steering">,
): Surface | undefined {
  const z = model.slow.map(({ symbol }) => symbol);
  const choice = settings.freeEnergy;
  const isExpression = typeof choice !== "object" && choice !== "model" && choice !== "learn";
  const formula = isExpression ? compileExpression(choice, model.scope, { key: "free-energy" }) : model.freeEnergy;
  const stray = formula && model.fast.find(({ symbol }) => symbolsIn([formula]).has(symbol));
  if (stray)
    throw new InputError(`it depends on "${stray.name}", but it may use slow variables only.`, { key: "free-energy" });
  const tabulated =
    freeEnergy && n.add(tabulatedEnergy(freeEnergy, model.slow), baselineOf(model, settings.measure) ?? 0);
  const energy = tabulated ?? (formula && n.mul(formula, model.beta));
  if (!energy) return undefined;
  const ranges = model.slow.map(({ min, max, periodic, values }) => ({ min, max, periodic, values }));
  const surface = {
    z,
    ranges,
    energy,
    allowed: n.all(model.slow.map((variable) => inRange(variable, variable.symbol))),
  };
  return steering ? unwalled(surface, model, steering) : surface;
}

const POPULATION_STRIDE = 7;

export class Graphs implements ProposalContext {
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
    this.reconstruction = plan.steering
      ? tetheredLaw(model, plan.steering)
      : reconstructionOf(model, { measure, variance, learnt: plan.reconstruction });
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
      this.slowValues = model.indirect?.reactionCoordinates ?? this.macro.z;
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
    const { slow, fast, indirect } = this.model;
    if (indirect)
      return substitute(
        nodes,
        slow.map(({ symbol }) => symbol),
        indirect.reactionCoordinates,
      );
    return substitute(
      nodes,
      fast.map(({ symbol }) => symbol),
      this.reconstruction.fast,
    );
  }

  kernel({ kind, dt, window, steering }: TunedProposal): FormulaKernel {
    const { seed, macroSteps } = this.plan.settings;
    const type = PROPOSAL_TYPES[kind];
    if (!this.byProposal.has(kind)) {
      // MALA's observables share most of their work with its energy, so they are carried along with it.
      const landscape = landscapeOf(this.surface, type.guide(this), this.isMala ? this.channels : []);
      this.byProposal.set(kind, { landscape, statistics: this.statisticsGraph(landscape) });
    }
    const { rebuild } = this;
    return {
      kind: "formula",
      key: philoxKey(seed, "chains"),
      proposal: {
        kind,
        ...type.data(
          this,
          dt.map((step) => step / this.model.beta),
        ),
      },
      window,
      macroSteps,
      rebuild: rebuild.steering ? { ...rebuild, steering: { ...rebuild.steering, ...steering } } : rebuild,
      ...this.byProposal.get(kind)!,
    };
  }

  /** β b and σ² of the effective dynamics. */
  dynamics(): { force: Node[]; diffusion: Node[][] } {
    const { dynamics, beta } = this.model;
    if (!dynamics) return interpolateDynamics(this.plan.dynamics!, this.model, this.macro.energy);
    return { force: dynamics.drift.map((drift) => n.mul(drift, beta)), diffusion: dynamics.diffusion };
  }

  private rebuildGraph(): RebuildGraph {
    const { model, plan, reconstruction } = this;
    const { normals, fast: positions, logWeight, defined } = reconstruction;
    // A formula stays in, since it often cancels against a term of the potential.
    const lacksEnergy = plan.freeEnergy !== undefined;
    const energy = lacksEnergy ? n.constant(0) : this.macro.energy;
    const levels = levelGraphs(model, reconstruction, energy);
    const steering = plan.steering && {
      steps: 1,
      step: plan.steering.step,
      scales: plan.steering.scales,
      positions,
      pull: pullOf(reconstruction, plan.steering),
    };
    // Each level fills in its own weight.
    const kept = steering ? positions : levels.map(() => n.constant(0));
    // The other channels follow from z, so a chain need not store them.
    const stored = this.channels.filter((channel) => {
      const used = symbolsIn([channel]);
      return !kept.includes(channel) && normals.some((normal) => used.has(normal));
    });
    const measured = kept.length + stored.length > 0 ? [...kept, ...stored] : [n.constant(0)];
    const weight = withoutConstant(n.add(logWeight, energy));
    return { normals, defined, weight, lacksEnergy, measured, kept: kept.length, levels, steering };
  }

  private statisticsGraph(landscape: LandscapeGraph): StatisticsGraph {
    const { rebuild, model } = this;
    const [measured, carried] = [n.symbols(rebuild.measured.length), n.symbols(landscape.carried.length)];
    const stored = (channel: Node): Node => measured[rebuild.measured.indexOf(channel)] ?? channel;
    const depth = n.symbol();
    // After the observables' channels comes one for each level: whether the step passed it.
    const passed = rebuild.levels.map((_, level) => n.less(level, depth));
    const slowValues = substitute(this.slowValues, rebuild.steering?.positions ?? [], measured);
    const stride = histogramStride(this.plan.settings.chains);
    return {
      measured,
      carried,
      depth,
      values: this.isMala ? carried.slice(-this.channels.length) : [...this.channels.map(stored), ...passed],
      cells: this.histograms.map((histogram) => counterOf(histogram, slowValues)),
      counters: this.counters,
      // Populations are counted more often, and at an odd stride, since a flip may have a period of two.
      stride: hasDiscrete(model) ? Math.min(stride | 1, POPULATION_STRIDE) : stride,
    };
  }
}
