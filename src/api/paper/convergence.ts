// Theorem 2: with exact reconstruction, the ensemble forgets its start at the rate of the macroscopic chain.
import { Matrix } from "ml-matrix";
import { figure, withError } from "../../base/figures.js";
import { meanAndVariance, ratio } from "../../analysis/statistics/moments.js";
import { showCount } from "../../output/gain-text.js";
import { NORMAL_QUANTILE } from "../../analysis/gain/intervals.js";
import { COLOURS, drawChart, type Legend } from "./chart-style.js";
import { csvOf, type Section } from "./exhibits.js";
import { COARSE_GRID, GridChain } from "./grid-chain.js";
import type { Laboratory } from "./laboratory.js";
import { EXACT, INEXACT, type Setting, WELL_OFFSET } from "./settings.js";

const [STEPS, EVERY] = [200, 10];
/** The rate is measured between these steps: after the fast modes have gone, and before the noise takes over. */
const [EARLY, LATE] = [20, 100];

/** Its mean is the total variation distance from equilibrium, over the two wells. */
const excess = (theta: number): number => (theta < Math.PI / 2 ? 0.5 : -0.5);

interface Relaxation {
  points: { step: number; distance: number; error: number }[];
  rate: number | null;
  rateError: number | null;
}

export async function convergenceSection(laboratory: Laboratory, chains: number): Promise<Section> {
  const grid = new GridChain(EXACT.chain, COARSE_GRID);
  const start = grid.nodes.findIndex((theta) => theta > Math.PI / 2 - WELL_OFFSET);
  const exact = exactDistances(grid, start);
  const exactRate = Math.log(exact[EARLY] / exact[LATE]) / (LATE - EARLY);
  const series = [];
  for (const setting of [EXACT, INEXACT]) {
    const colour = setting === EXACT ? COLOURS.orange : COLOURS.blue;
    series.push({ label: setting.label, colour, ...(await relax(laboratory, setting, grid.nodes[start], chains)) });
  }
  const legend: Legend = [
    ...series.map(({ label, colour }): Legend[number] => [`● ${label}`, colour]),
    ["— macroscopic kernel", COLOURS.grey],
  ];
  const floor = exact[STEPS] / 3;
  const dots = series.flatMap(({ label, colour, points }) => points.map((point) => ({ label, colour, ...point })));
  const visible = dots.filter(({ distance }) => distance > floor);
  const svg = await drawChart("Convergence from one well", legend, (plot) => ({
    x: { label: "steps" },
    y: {
      label: "distance from equilibrium",
      type: "log",
      domain: [floor, 0.55],
      ticks: [0.01, 0.03, 0.1, 0.3],
      tickFormat: String,
    },
    marks: [
      plot.lineY(exact),
      plot.ruleX(visible, {
        x: "step",
        y1: ({ distance, error }) => Math.max(floor, distance - NORMAL_QUANTILE * error),
        y2: ({ distance, error }) => distance + NORMAL_QUANTILE * error,
        stroke: "colour",
      }),
      plot.dot(visible, { x: "step", y: "distance", fill: "colour", r: 2.5 }),
    ],
  }));
  const rates = [
    ...series.map(({ label, rate, rateError }) => [label, "ours", rate, rateError] as const),
    ["macroscopic kernel", "exact", exactRate, null] as const,
  ];
  return {
    title: "Theorem 2",
    introduction: `With exact reconstruction, mM-MCMC converges as fast as its macroscopic chain. Here ${showCount(chains)} chains start at the bottom of the left well. The distance is the share of them in that well, less one half, which is the total variation distance over the two wells. The line comes from powers of the macroscopic kernel on a grid. With Ā² and ν̄² the theorem does not apply.`,
    tables: [
      {
        name: "convergence-rates",
        title: `Theorem 2: the rate of convergence from step ${EARLY} to step ${LATE}`,
        header: ["setting", "source", "rate per step"],
        rows: rates.map(([label, source, rate, error]) => [
          label,
          source,
          error === null ? figure(rate, 4) : withError(rate, NORMAL_QUANTILE * error),
        ]),
        remarks: [],
        csv: csvOf(
          ["setting", "source", "rate", "standardError"],
          rates.map((row) => [...row]),
        ),
      },
    ],
    charts: [
      {
        name: "convergence",
        caption: "The ensemble's distance from equilibrium, beside that of the exactly discretised macroscopic chain.",
        svg,
        csv: csvOf(
          ["setting", "step", "distance", "standardError", "macroscopicKernel"],
          dots.map(({ label, step, distance, error }) => [label, step, distance, error, exact[step]]),
        ),
      },
    ],
    reasons: [],
  };
}

/** After 0, 1, 2, … steps. */
function exactDistances(grid: GridChain, start: number): number[] {
  const kernel = grid.transitions();
  let law = Matrix.rowVector(Array.from(grid.nodes, (_, node) => +(node === start)));
  return Array.from({ length: STEPS + 1 }, () => {
    const distance = grid.mean(excess, Float64Array.from(law.getRow(0)));
    law = law.mmul(kernel);
    return distance;
  });
}

async function relax(
  laboratory: Laboratory,
  { label, options }: Setting,
  theta: number,
  chains: number,
): Promise<Relaxation> {
  const excesses = new Map<number, Float64Array>();
  await laboratory.run("three-atom", `convergence/${label}`, {
    ...options,
    start: { theta },
    chains,
    steps: STEPS,
    draws: {
      chains,
      every: EVERY,
      onDraws: (draws) => draws.forEach(({ step, values }) => excesses.set(step, values.get("theta")!.map(excess))),
    },
  });
  const points = [...excesses].map(([step, values]) => {
    const { mean, variance } = meanAndVariance(values);
    return { step, distance: mean, error: Math.sqrt(variance / chains) };
  });
  const { mean: left, standardError } = ratio(excesses.get(LATE)!, excesses.get(EARLY)!);
  if (!(left > 0) || standardError === null) return { points, rate: null, rateError: null };
  return { points, rate: -Math.log(left) / (LATE - EARLY), rateError: standardError / left / (LATE - EARLY) };
}
