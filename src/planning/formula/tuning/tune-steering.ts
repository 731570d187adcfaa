// Chooses the proposal and the steering of an indirect reconstruction together: a longer move needs slower steering.
import type { TunedProposal } from "../../../kernel/plan.js";
import { type Measurement, Pilot } from "./pilot.js";
import { workOf } from "../../../kernel/formula/work.js";
import { Graphs } from "../../../kernel/formula/graphs.js";

/** In multiply-adds, for one measurement. */
const TRIAL_WORK = 6e7;
const FEWEST_STEPS = 4;
const MOST_STEPS = 4096;
/** Past this, more steps cannot repay their cost. */
const AMPLE_ACCEPTANCE = 0.6;
/** An independent state in about 20 steps. */
const GOOD_MIXING = 0.1;
/** Only a short ladder is climbed for a costly model: this is the most work in one step. */
const MOST_WORK = 3e6;

type Trial = Measurement & { proposal: TunedProposal };

/** Where nothing crosses a barrier, the slower steering is the better bet. */
const score = ({ mixing, work, proposal }: Trial): number =>
  (Math.min(...mixing) + 1e-12 * proposal.steering!.steps ** 2) / work;

export async function tuneSteering(
  graphs: Graphs,
  pilot: Pilot,
  shapes: TunedProposal[],
  pause: () => Promise<void>,
): Promise<Trial> {
  const { steeringSteps } = graphs.plan.settings;
  const attempt = async (shape: TunedProposal, steps: number, step: number): Promise<Trial> => {
    await pause();
    const proposal = { ...shape, steering: { steps, step: Number(step.toPrecision(3)) } };
    const affordable = TRIAL_WORK / workOf(graphs.kernel(proposal)).rebuild;
    return { proposal, ...pilot.measure(proposal, Math.max(400, Math.min(4000, affordable)), true) };
  };
  let best: Trial | undefined;
  const keep = (trial: Trial): void => void (best = best && score(best) >= score(trial) ? best : trial);

  for (const shape of shapes) {
    if (best && shape.kind !== best.proposal.kind && Math.min(...best.mixing) > GOOD_MIXING) break;
    for (let steps = steeringSteps ?? FEWEST_STEPS; ; steps *= 2) {
      const trial = await attempt(shape, steps, graphs.plan.steering!.step);
      keep(trial);
      // No chain mixes faster than by independent states.
      const isHopeless = 1 / (2 * trial.work) < score(best!) || steps >= MOST_STEPS || trial.work > MOST_WORK;
      const isAmple = trial.microAcceptance > AMPLE_ACCEPTANCE && score(trial) < score(best!);
      if (steeringSteps || isHopeless || (isAmple && (shape.dt.length > 0 || Math.min(...trial.mixing) > GOOD_MIXING)))
        break;
    }
  }
  const { proposal } = best!;
  const { steps, step } = proposal.steering!;
  for (const factor of [0.5, 0.75])
    keep(await attempt(proposal, steeringSteps ?? Math.round(steps / factor), step * factor));
  return best!;
}
