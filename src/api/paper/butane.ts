// Butane: Table 6 and the histograms.
import { figure } from "../../base/figures.js";
import { malaNotMixed, rateOf, type TimedRun } from "../../analysis/gain/compare.js";
import { rateInterval } from "../../analysis/gain/intervals.js";
import { type Chart, comparisonTable, type Row, type Section } from "./exhibits.js";
import { gainRow, meanSpread } from "./gain-row.js";
import { exactFigures, FINE_GRID, GridChain } from "./grid-chain.js";
import { histogramChart } from "./histograms.js";
import type { Laboratory } from "./laboratory.js";
import { PUBLISHED_BUTANE } from "./published.js";
import { BUTANE, BUTANE_INDEPENDENT, butaneMala } from "./settings.js";

/** The paper's step, and the one at which MALA accepts what the paper reports. */
const [STATED_DT, MATCHING_DT] = [1e-6, 3e-7];
/** An acceptance rate needs few steps. */
const RATE_STEPS = 20_000;

const ENTRANTS = [
  { name: "butane-mala", label: "MALA", options: butaneMala(STATED_DT) },
  { name: "butane-mm", label: BUTANE.label, options: BUTANE.options },
  { name: "butane-independent", label: "mM-MCMC, independent", options: BUTANE_INDEPENDENT },
];

export const BUTANE_ENSEMBLES = ENTRANTS.length;

export async function butaneSection(laboratory: Laboratory): Promise<Section> {
  const runs = await laboratory.race(
    "butane",
    "butane",
    ENTRANTS.map(({ options }) => options),
  );
  const charts: Chart[] = [];
  for (const [i, { name, label, options }] of ENTRANTS.entries()) {
    const of = { name, title: `Butane, ${label}`, options, ensemble: runs[i].result, chain: BUTANE.chain };
    charts.push(await histogramChart(laboratory, of));
  }
  const steps = Math.min(laboratory.size.steps, RATE_STEPS);
  const finer = await laboratory.run("butane", "butane-finer", { ...butaneMala(MATCHING_DT), steps });

  const { macro, micro, kCorr } = exactFigures(BUTANE.chain);
  const gauche = new GridChain(BUTANE.chain, FINE_GRID).mean((phi) => +(Math.abs(phi) > Math.PI / 3));
  const [mala, mm, independent] = runs;
  const { mala: slow, mm: fast } = PUBLISHED_BUTANE;
  const paper = { ...fast, runTimeGain: slow.seconds / fast.seconds, varianceGain: slow.variance / fast.variance };
  const against = (label: string, run: TimedRun): Row => {
    const row = gainRow(label, run, mala, "x");
    return { ...row, ours: { ...row.ours, ...sampled(run) }, warnings: run.result.warnings };
  };
  const rows: Row[] = [
    {
      setting: `MALA, δt = ${figure(STATED_DT)}`,
      ours: { micro: rateOf(mala, "micro"), ...sampled(mala) },
      paper: slow,
      warnings: malaNotMixed(mala.result),
    },
    { setting: `MALA, δt = ${figure(MATCHING_DT)}`, ours: { micro: rateOf({ result: finer }, "micro") }, warnings: [] },
    { ...against(ENTRANTS[1].label, mm), exact: { macro, micro, gauche }, paper },
    against(ENTRANTS[2].label, independent),
  ];
  return {
    title: "Butane",
    introduction:
      "Every chain starts in the trans well, at β = 0.01/K. The macroscopic step is 5e-4, and the variance and the gains are those of the mean of φ. The independent proposal is not in the paper. It draws φ from the law of Ā, and shows what a run that has mixed looks like.",
    tables: [comparisonTable("table-6", "Table 6: butane", rows)],
    charts,
    reasons: [
      `Macro acceptance: the stated settings give exactly ${macro.toFixed(3)}, and the paper has ${fast.macro.toFixed(3)}. They also give φ a K_corr of ${figure(kCorr!)}, so a chain of a million steps seldom leaves its first well, although the paper's histogram has all three. Our rate is thus mostly that of the trans well, and the exact one is over all three.`,
      `MALA's acceptance: in Cartesian coordinates the stated step of ${figure(STATED_DT)} accepts ${figure(mala.result.acceptance.micro, 2)}. It takes a step of ${figure(MATCHING_DT)} to accept ${figure(finer.acceptance.micro, 2)}, near the paper's ${slow.micro}.`,
      `Run time: the paper's single chain takes ${slow.seconds} s with MALA and ${fast.seconds} s with mM-MCMC. Our whole ensembles take ${seconds(mala)} s and ${seconds(mm)} s, and chains in lockstep save nothing by a macroscopic rejection.`,
      `Total gain: the paper prints ${fast.totalGain}, but its own run times and variances multiply to ${figure(paper.runTimeGain * paper.varianceGain, 4)}.`,
      "Variance gain: with the stated settings neither method has mixed, so the ratio does not rank them. Chains that all stay in the trans well agree closely, and a method is penalised for each chain that finds a gauche well.",
    ],
  };
}

const seconds = ({ result }: TimedRun): string => figure(result.timing.samplingSeconds);

function sampled(run: TimedRun): Row["ours"] {
  const { mean, standardError, reason } = run.result.observables.gauche;
  const gauche = rateInterval(mean, standardError, run.result.chains);
  return {
    gauche: gauche.reason ? { ...gauche, reason: `Gauche share: ${reason}` } : gauche,
    variance: meanSpread(run, "x"),
  };
}
