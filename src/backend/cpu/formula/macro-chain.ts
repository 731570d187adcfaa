// The macroscopic steps of a block of chains. shaders/macro-proposal.wgsl does the same in float32.
import { MACRO_ACCEPTED, MACRO_REFUSED, UNBORN, WEIGHT, Z } from "../../../kernel/record.js";
import { type CompiledKernel, evaluatorOf } from "./compiled-kernel.js";
import {
  copyLanes,
  firstLanes,
  type LaneEvaluator,
  type LaneList,
  LANES,
  newPlanes,
  overLanes,
  type Plane,
} from "../../../kernel/formula/lanes.js";
import { groupCount, type Proposer, type Site } from "../../../kernel/formula/moves/proposal.js";
import { logUniform } from "../../../kernel/variates.js";
import type { Stream } from "../../../kernel/formula/stream.js";
import { PROPOSAL_TYPES } from "../../../kernel/formula/moves/proposals.js";

interface Proposed extends Site {
  /** Computes the carried values from z. */
  evaluate: LaneEvaluator;
}

export class MacroChain {
  /** After `move`: the lanes that accepted a step, where they are, and the uniform that is left for their micro test. */
  readonly movedLanes = firstLanes(0);
  readonly moved: Proposed;
  readonly logUniforms: Plane = new Float64Array(LANES);

  readonly own: Site;
  private readonly spare: Proposed;
  private readonly proposer: Proposer;
  private readonly groups: number;
  private readonly moving: Plane[];
  private readonly defined: Plane = new Float64Array(LANES);
  private readonly logRatios: Plane = new Float64Array(LANES);
  private readonly passedLanes = firstLanes(0);
  private readonly hasMoved = new Uint8Array(LANES);

  constructor(
    private readonly kernel: CompiledKernel,
    private readonly record: Plane[],
  ) {
    const { layout, ranges, guide, landscape, proposal } = kernel;
    const siteOf = (z: Plane[], carried: Plane[]): Site => ({
      z,
      carried,
      guide: guide.map((entry) =>
        "value" in entry ? new Float64Array(LANES).fill(entry.value) : carried[entry.carried],
      ),
    });
    const proposed = (): Proposed => {
      const site = siteOf(newPlanes(ranges.length), newPlanes(layout.moments - layout.carried));
      return { ...site, evaluate: overLanes(evaluatorOf(landscape), site.z, [...site.carried, this.defined]) };
    };
    this.own = siteOf(record.slice(Z, layout.measured), record.slice(layout.carried, layout.moments));
    this.moved = proposed();
    this.spare = kernel.macroSteps > 1 ? proposed() : this.moved;
    this.proposer = PROPOSAL_TYPES[proposal.kind].proposer(proposal, ranges);
    this.groups = groupCount(proposal);
    this.moving = newPlanes(ranges.length).map((plane) => plane.fill(1));
  }

  move(stream: Stream, all: LaneList, birth: boolean): void {
    const { own, moved, spare, movedLanes, passedLanes, hasMoved } = this;
    if (this.kernel.macroSteps === 1) return this.step(stream, 0, own, moved, all, birth, movedLanes);

    copySite(own, moved, all);
    hasMoved.fill(0);
    for (let macroStep = 0; macroStep < this.kernel.macroSteps; macroStep++) {
      this.step(stream, macroStep, moved, spare, all, birth, passedLanes);
      copySite(spare, moved, passedLanes);
      for (let k = 0; k < passedLanes.count; k++) hasMoved[passedLanes.indices[k]] = 1;
    }
    movedLanes.count = 0;
    for (let lane = 0; lane < all.count; lane++) if (hasMoved[lane]) movedLanes.indices[movedLanes.count++] = lane;
  }

  /** Fills `there`, and lists the lanes that accept it in `passed`. */
  private step(
    stream: Stream,
    macroStep: number,
    here: Site,
    there: Proposed,
    all: LaneList,
    birth: boolean,
    passed: LaneList,
  ): void {
    const { moving, logRatios } = this;
    const { count } = all;
    stream.drawProposal(macroStep);
    if (this.kernel.window < this.groups) this.placeWindows(stream, count);
    this.proposer.propose(here, stream, moving, there.z, count);
    if (birth) copyLanes(here.z, there.z, all);
    else this.confine(here, there, count);
    there.evaluate(all);
    const before = here.carried[0];
    const after = there.carried[0];
    for (let lane = 0; lane < count; lane++) logRatios[lane] = before[lane] - after[lane];
    this.proposer.addLogRatio(here, there, moving, logRatios, count);
    this.test(stream.test, after, count, birth, passed);
  }

  private placeWindows({ major }: Stream, count: number): void {
    const { groups } = this;
    const { window, budget, proposal } = this.kernel;
    this.moving.forEach((moves, i) => {
      for (let lane = 0; lane < count; lane++) {
        const start = ((major[budget.windowDraw * LANES + lane] >>> 16) * groups) >>> 16;
        moves[lane] = +((proposal.groupOf[i] + groups - start) % groups < window);
      }
    });
  }

  /** Wraps the periodic variables, and puts back those outside the window. */
  private confine(here: Site, there: Site, count: number): void {
    const { ranges, window } = this.kernel;
    for (let i = 0; i < ranges.length; i++) {
      const { min, max, periodic } = ranges[i];
      const z = there.z[i];
      for (let lane = 0; periodic && lane < count; lane++)
        z[lane] -= (max - min) * Math.floor((z[lane] - min) / (max - min));
      for (let lane = 0; window < this.groups && lane < count; lane++)
        if (!this.moving[i][lane]) z[lane] = here.z[i][lane];
    }
  }

  private test(bits: Uint32Array, energies: Plane, count: number, birth: boolean, passed: LaneList): void {
    const { defined, logRatios, logUniforms } = this;
    const { [WEIGHT]: weights, [MACRO_ACCEPTED]: accepted, [MACRO_REFUSED]: refused } = this.record;
    const { indices } = passed;
    let length = 0;
    for (let lane = 0; lane < count; lane++) {
      if (defined[lane] !== 1 || !Number.isFinite(energies[lane])) {
        refused[lane]++;
        continue;
      }
      const logU = logUniform(bits[lane]);
      if (birth ? weights[lane] > UNBORN : !(logU <= logRatios[lane])) continue;
      accepted[lane]++;
      logUniforms[lane] = birth ? 0 : logU - Math.min(logRatios[lane], 0);
      indices[length++] = lane;
    }
    passed.count = length;
  }
}

function copySite(from: Site, to: Site, lanes: LaneList): void {
  copyLanes(from.z, to.z, lanes);
  copyLanes(from.carried, to.carried, lanes);
}
