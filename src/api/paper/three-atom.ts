// The three-atom molecule: Tables 1 to 4, the histograms and the gain against ε, all from one set of runs.
import { figure } from "../../base/figures.js";
import type { KernelOptions } from "../../planning/options.js";
import { compare, malaNotMixed, rateOf, type TimedRun } from "../../analysis/gain/compare.js";
import { type Chart, comparisonTable, type Row, type Section } from "./exhibits.js";
import { freeEnergyChart, gainChart } from "./three-atom-charts.js";
import { gainRow, kCorrOf, meanSpread } from "./gain-row.js";
import { exactFigures } from "./grid-chain.js";
import { histogramChart } from "./histograms.js";
import type { Laboratory } from "./laboratory.js";
import { PUBLISHED_THREE_ATOM } from "./published.js";
import {
  BROWNIAN,
  EPSILONS,
  EXACT,
  INEXACT,
  LANGEVIN,
  type Setting,
  TABLE_EPSILONS,
  threeAtomMala,
  WIDENED,
} from "./settings.js";

const TABULATED = [...LANGEVIN, ...BROWNIAN, ...WIDENED];
const settingsAt = (epsilon: number): Setting[] => (TABLE_EPSILONS.includes(epsilon) ? TABULATED : [EXACT, INEXACT]);
const at = (epsilon: number, options: KernelOptions): KernelOptions => ({ ...options, set: { epsilon } });

export const THREE_ATOM_ENSEMBLES = EPSILONS.reduce((count, epsilon) => count + 1 + settingsAt(epsilon).length, 0);

/** The runs at one ε. */
interface Heat {
  epsilon: number;
  mala: TimedRun;
  mm: Map<Setting, TimedRun>;
}

export async function threeAtomSections(laboratory: Laboratory): Promise<Section[]> {
  const heats: Heat[] = [];
  for (const epsilon of EPSILONS) {
    const settings = settingsAt(epsilon);
    const entrants = [threeAtomMala(epsilon), ...settings.map(({ options }) => options)];
    const [mala, ...runs] = await laboratory.race(
      "three-atom",
      `epsilon=${epsilon}`,
      entrants.map((options) => at(epsilon, options)),
    );
    heats.push({ epsilon, mala, mm: new Map(settings.map((setting, i) => [setting, runs[i]])) });
  }
  const tabulated = heats.filter(({ epsilon }) => TABLE_EPSILONS.includes(epsilon));
  return [await histogramSection(laboratory, tabulated), ...(await tableSections(tabulated)), await gainSection(heats)];
}

async function histogramSection(laboratory: Laboratory, heats: Heat[]): Promise<Section> {
  const charts: Chart[] = [];
  for (const { epsilon, mala, mm } of heats) {
    for (const [stem, method, options, { result }] of [
      ["mala", "MALA", threeAtomMala(epsilon), mala],
      ["mm", "mM-MCMC", EXACT.options, mm.get(EXACT)!],
    ] as const) {
      const name = `three-atom-${stem}-${figure(epsilon)}`;
      const title = `Three-atom molecule, ${method}, ε = ${figure(epsilon)}`;
      const of = { name, title, options: at(epsilon, options), ensemble: result, chain: EXACT.chain };
      charts.push(await histogramChart(laboratory, of));
    }
  }
  return {
    title: "Three-atom molecule: histograms",
    introduction:
      "Every chain starts on the barrier, at θ = π/2, with β = 1. MALA's step is ε, and the macroscopic step is 0.01. The ensemble falls into both wells evenly even when no chain crosses again, so it is the single chain that shows whether a method mixes.",
    tables: [],
    charts,
    reasons: [
      "Our runs here use the internal measure, because the paper's reconstructions have no Jacobian. That is what makes the micro acceptance exactly 1. The Gibbs measure on positions has the Jacobian r, and accepts about 1 − √(ε/π).",
      "The paper takes ‖∇θ‖ to be 1, and so calls the Langevin proposal the effective dynamics. It is 1/r, which is close to 1 for stiff bonds. Its drift b(z) also has ΔV where Δξ belongs. Neither changes these runs.",
    ],
  };
}

async function tableSections(heats: Heat[]): Promise<Section[]> {
  const exact = new Map(TABULATED.map((setting) => [setting, exactFigures(setting.chain)]));
  const rowOf = ({ epsilon, mala, mm }: Heat, setting: Setting): Row => {
    const run = mm.get(setting)!;
    const row = gainRow(setting.label, run, mala, "theta");
    const [macro, micro, runTimeGain, varianceGain, totalGain] = PUBLISHED_THREE_ATOM[epsilon][setting.label];
    return {
      ...row,
      ours: { ...row.ours, kCorr: kCorrOf(run, "theta") },
      exact: exact.get(setting),
      paper: { macro, micro, runTimeGain, varianceGain, totalGain },
    };
  };
  const tables = (first: number, subject: string, settings: Setting[]): Section["tables"] =>
    heats.map((heat, i) =>
      comparisonTable(
        `table-${first + i}`,
        `Table ${first + i}: ${subject}, ε = ${figure(heat.epsilon)}`,
        settings.map((setting) => rowOf(heat, setting)),
      ),
    );
  return [
    {
      title: "Three-atom molecule: the free energy and the proposal",
      introduction:
        "Ā¹ is the exact free energy, Ā² has its wells 0.1 rad further out, and Ā³ adds cos θ. ν̄¹ is the exact reconstruction. K_corr and the gains are those of the mean of θ, and all rows of a table share one MALA ensemble.",
      tables: tables(1, "free energy and proposal", [...LANGEVIN, ...BROWNIAN]),
      charts: [await freeEnergyChart()],
      reasons: [
        "Variance gain: the paper estimates each variance from 100 runs, which leaves a ratio of two with a standard error of about 20%.",
        "Run-time gain: the paper's single chain skips the reconstruction after a macroscopic rejection. Chains in lockstep cannot, and for a model this cheap the random numbers cost more than the energy. The total gain carries the same difference.",
      ],
    },
    {
      title: "Three-atom molecule: the reconstruction",
      introduction: "ν̄² draws both bonds with twice their variance. The rows with ν̄¹ are the runs of Tables 1 and 2.",
      tables: tables(3, "free energy and reconstruction", [...LANGEVIN, ...WIDENED]),
      charts: [],
      reasons: [
        "Micro acceptance with ν̄²: doubling both variances accepts exactly 2/3 with Ā¹, where the paper has 0.477. So its runs cannot have used the ν̄² that it states, and its variance gains in these rows are lower to match.",
      ],
    },
  ];
}

async function gainSection(heats: Heat[]): Promise<Section> {
  const points = heats.flatMap(({ epsilon, mala, mm }) =>
    [EXACT, INEXACT].map((setting) => ({ epsilon, setting, gain: compare(mm.get(setting)!, mala) })),
  );
  const baselines = heats.map(({ epsilon, mala }): Row => ({
    setting: `ε = ${figure(epsilon)}`,
    ours: { micro: rateOf(mala, "micro"), variance: meanSpread(mala, "theta") },
    warnings: malaNotMixed(mala.result),
  }));
  return {
    title: "Three-atom molecule: gain against ε",
    introduction:
      "The slow chain of mM-MCMC does not depend on ε, while MALA's step shrinks with it. The gain in the mean grows as 1/ε until MALA's chains stop crossing the barrier within the run. From there on their variance cannot grow, and the measured gain falls short of a long run's.",
    tables: [comparisonTable("mala-baseline", "The MALA baseline for the mean of θ", baselines)],
    charts: [await gainChart(points)],
    reasons: [],
  };
}
