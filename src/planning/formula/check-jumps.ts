// Faults of a model's jumps. Every state is tried where they are few, and else a sample.
import type { Model } from "../../model/model.js";
import { toFunction } from "../../expression/emit-js.js";
import { InputError } from "../../base/errors.js";
import { Random } from "../../base/random.js";
import { nodeCount, unravel } from "../../model/interpolate.js";
import { describeState } from "../../model/discrete.js";
import type { Span } from "../../kernel/histograms.js";
import type { UntunedPlan } from "../../kernel/formula/plan.js";

/** Each jump from each state is checked against every jump back. */
const MOST_CHECKS = 1e6;
const SAMPLED_STATES = 2000;
/** Jumps that conserve a sum, or only its remainder, do not span all directions modulo one of these. */
const PRIMES = [2, 3, 5, 7];

type Verdict = Pick<UntunedPlan, "jumpsLeaveGaps" | "warnings" | "notes">;

/** Throws for a bad jump, and returns what the plan must say of jumps that do not reach every state. */
export function judgeJumps(
  model: Model,
  spans: Span[],
  { settings, notes }: Pick<UntunedPlan, "settings" | "notes">,
): Verdict {
  const gap = findGap(model, spans, new Random(settings.seed, "jumps"));
  const seen = `The jumps do not reach every state: ${gap}.`;
  if (gap && settings.proposal === "auto")
    return { jumpsLeaveGaps: true, notes: [...notes, `${seen} So they were not used.`] };
  if (!gap || settings.proposal !== "kinetic") return { notes };
  const message = `${seen} The shares of the parts are those of the starts. Add jumps, or choose another proposal.`;
  return { notes, warnings: [{ code: "disconnected-jumps", message }] };
}

function findGap(model: Model, spans: Span[], random: Random): string | undefined {
  const { slow, jumps = [] } = model;
  const discrete = slow.flatMap(({ values }, i) => (values ? [{ i, count: values.length }] : []));
  const total = nodeCount(discrete);
  const isWhole = total * jumps.length ** 2 <= MOST_CHECKS;
  const keyOf = (z: number[]): string => discrete.map(({ i }) => Math.floor(z[i])).join();
  const movesFrom = moveFinder(model);
  const islands = new Islands();
  const directions = PRIMES.map((prime) => new ModularSpan(prime));
  const areSpanned = (): boolean => directions.every(({ rank }) => rank === discrete.length);

  // Rates may depend on the continuous variables too, so a few states are tried at many values of those.
  const trials = isWhole
    ? Math.max(total, discrete.length < slow.length ? SAMPLED_STATES : 0)
    : Math.max(20, Math.min(SAMPLED_STATES, MOST_CHECKS / jumps.length ** 2));
  for (let trial = 0; trial < trials; trial++) {
    const z = spans.map((span) => random.within(span));
    if (isWhole) unravel(trial % total, discrete).forEach((index, k) => (z[discrete[k].i] = index + 0.5));
    for (const { jump, end } of movesFrom(z)) {
      if (!movesFrom(end).some((back) => keyOf(back.end) === keyOf(z))) {
        const path = `from ${describeState(slow, z)} to ${describeState(slow, end)}`;
        const reason = `the jump "${jumps[jump].text}" has no way back: it leads ${path}, and none returns with a positive rate. Add its reverse.`;
        throw new InputError(reason, { key: `jumps.${jump}` });
      }
      islands.join(keyOf(z), keyOf(end));
      if (areSpanned()) continue;
      for (const span of directions) span.add(discrete.map(({ i }) => Math.floor(end[i]) - Math.floor(z[i])));
    }
  }
  const groups = total - islands.joins;
  if (isWhole && groups > 1) return `they split the ${total} states into ${groups} groups`;
  return areSpanned() ? undefined : "they conserve a variable, a sum of variables or its remainder";
}

function moveFinder({ slow, jumps = [] }: Model): (z: number[]) => { jump: number; end: number[] }[] {
  const evaluate = toFunction(
    slow.map(({ symbol }) => symbol),
    jumps.flatMap(({ possible, givenRate, to }) => [possible, givenRate, ...to.map(({ index }) => index)]),
  );
  return (z) => {
    const outputs = evaluate(z);
    let at = 0;
    return jumps.flatMap(({ to }, jump) => {
      const [possible, rate, ...indices] = outputs.slice(at, (at += 2 + to.length));
      if (!possible || rate === 0) return [];
      if (!(rate > 0 && rate < Infinity)) {
        const seen = `it is ${Number.isNaN(rate) ? "undefined" : rate} at ${describeState(slow, z)}`;
        throw new InputError(`${seen}, and a rate must be finite and not negative.`, { key: `jumps.${jump}.rate` });
      }
      const end = [...z];
      to.forEach(({ variable }, k) => (end[variable] = indices[k] + 0.5));
      return [{ jump, end }];
    });
  };
}

/** The span of some vectors of whole numbers, modulo a prime. */
class ModularSpan {
  private readonly rows: { pivot: number; row: number[] }[] = [];

  constructor(private readonly prime: number) {}

  get rank(): number {
    return this.rows.length;
  }

  add(vector: number[]): void {
    let rest = vector.map((entry) => entry % this.prime);
    for (const { pivot, row } of this.rows) {
      const share = rest[pivot];
      if (share !== 0) rest = rest.map((entry, i) => (entry * row[pivot] - share * row[i]) % this.prime);
    }
    const pivot = rest.findIndex((entry) => entry !== 0);
    if (pivot >= 0) this.rows.push({ pivot, row: rest });
  }
}

/** Union-find. */
class Islands {
  joins = 0;
  private readonly parents = new Map<string, string>();

  join(a: string, b: string): void {
    const [first, second] = [this.rootOf(a), this.rootOf(b)];
    if (first === second) return;
    this.parents.set(second, first);
    this.joins++;
  }

  private rootOf(state: string): string {
    let root = state;
    while (this.parents.has(root)) root = this.parents.get(root)!;
    if (root !== state) this.parents.set(state, root);
    return root;
  }
}
