// The three free energies, and the gain against ε.
import { figure } from "../../base/figures.js";
import type { Gain } from "../../analysis/gain/compare.js";
import { COLOURS, drawChart, type Legend } from "./chart-style.js";
import { type Chart, csvOf } from "./exhibits.js";
import { GridChain } from "./grid-chain.js";
import { PUBLISHED_THREE_ATOM } from "./published.js";
import { EPSILONS, EXACT, FREE_ENERGIES, INEXACT, type Setting } from "./settings.js";

const CURVE_NODES = 300;

export async function freeEnergyChart(): Promise<Chart> {
  const colours = [COLOURS.blue, COLOURS.orange, COLOURS.green];
  const curves = FREE_ENERGIES.map(({ label, at }) => {
    const { nodes, law } = new GridChain({ ...EXACT.chain, freeEnergy: at }, CURVE_NODES);
    return Array.from(nodes, (theta, i) => ({
      label,
      theta,
      energy: at(theta),
      density: (law[i] * CURVE_NODES) / Math.PI,
    })).filter(({ theta }) => Math.abs(theta - Math.PI / 2) < 0.85);
  });
  const legend: Legend = FREE_ENERGIES.map(({ label }, i) => [`— ${label}`, colours[i]]);
  return {
    name: "free-energies",
    caption: "The three approximate free energies, drawn as the laws exp(−βĀ) that they give θ. Ā¹ is exact.",
    svg: await drawChart("The three free energies, as densities", legend, (plot) => ({
      x: { label: "θ (rad)" },
      y: { label: "density" },
      marks: curves.map((curve, i) => plot.lineY(curve, { x: "theta", y: "density", stroke: colours[i] })),
    })),
    csv: csvOf(
      ["name", "theta", "freeEnergy", "density"],
      curves.flat().map(({ label, theta, energy, density }) => [label, theta, energy, density]),
    ),
  };
}

export async function gainChart(gains: { epsilon: number; setting: Setting; gain: Gain }[]): Promise<Chart> {
  const points = gains.flatMap(({ epsilon, setting, gain }) =>
    Object.entries(gain.observables.theta).map(([estimator, { totalGain, varianceGain }]) => ({
      epsilon,
      estimator,
      varianceGain,
      ...totalGain,
      label: setting.label,
      colour: setting === EXACT ? COLOURS.orange : COLOURS.blue,
      paper: estimator === "mean" ? (PUBLISHED_THREE_ATOM[epsilon]?.[setting.label].at(-1) ?? null) : null,
    })),
  );
  const legend: Legend = [
    [EXACT.label, COLOURS.orange],
    [INEXACT.label, COLOURS.blue],
    ["— mean", COLOURS.grey],
    ["╌ variance", COLOURS.grey],
    ["× paper", COLOURS.grey],
  ];
  const decades = decadesAround(points.flatMap(({ value, paper }) => [value ?? 1, paper ?? 1]));
  const place = { x: "epsilon", y: "value", z: "label", stroke: "colour" };
  const of = (wanted: string): typeof points => points.filter(({ estimator }) => estimator === wanted);
  return {
    name: "gain-against-epsilon",
    caption:
      "The total gain in the mean and in the variance of θ. Crosses are the paper's tabulated gains in the mean.",
    svg: await drawChart("Total gain over MALA against ε", legend, (plot) => ({
      x: { label: "ε", type: "log", ticks: EPSILONS, tickFormat: (x: number) => x.toExponential(), inset: 16 },
      y: {
        label: "total gain",
        type: "log",
        domain: [decades[0], decades.at(-1)],
        ticks: decades,
        tickFormat: (tick: number) => figure(tick),
      },
      marks: [
        plot.line(of("mean"), place),
        plot.line(of("variance"), { ...place, strokeDasharray: "5 4" }),
        plot.ruleX(points, { x: "epsilon", y1: "low", y2: "high", stroke: "colour", strokeWidth: 1.5, clip: true }),
        plot.dot(points, { x: "epsilon", y: "value", fill: "colour", r: 2.5 }),
        plot.dot(points, { x: "epsilon", y: "paper", stroke: "colour", symbol: "times", r: 5 }),
      ],
    })),
    csv: csvOf(
      ["epsilon", "setting", "estimator", "varianceGain", "varianceGainLow", "varianceGainHigh"].concat([
        "totalGain",
        "totalGainLow",
        "totalGainHigh",
        "paperTotalGain",
      ]),
      points.map(({ epsilon, label, estimator, varianceGain: variance, value, low, high, paper }) => [
        ...[epsilon, label, estimator, variance.value, variance.low, variance.high],
        ...[value, low, high, paper],
      ]),
    ),
  };
}

function decadesAround(values: number[]): number[] {
  const [first, last] = [Math.floor(Math.log10(Math.min(...values))), Math.ceil(Math.log10(Math.max(...values)))];
  return Array.from({ length: last - first + 1 }, (_, i) => 10 ** (first + i));
}
