// The paper's histograms, which are of one chain, beside the whole ensemble's and the exact density.
import type { Result } from "../../analysis/result.js";
import type { KernelOptions } from "../../planning/options.js";
import { COLOURS, drawChart, type Legend } from "./chart-style.js";
import { type Chart, csvOf } from "./exhibits.js";
import { GridChain, type SlowChain } from "./grid-chain.js";
import type { Laboratory } from "./laboratory.js";

const NODES_PER_BIN = 16;
const LEGEND: Legend = [
  ["■ one chain", COLOURS.blue],
  ["● all chains", COLOURS.orange],
  ["— exact", COLOURS.grey],
];

export interface HistogramOf {
  name: string;
  title: string;
  options: KernelOptions;
  ensemble: Result;
  chain: SlowChain;
}

/** Runs one more chain of the ensemble's kind. */
export async function histogramChart(
  laboratory: Laboratory,
  { name, title, options, ensemble, chain }: HistogramOf,
): Promise<Chart> {
  const single = await laboratory.run(ensemble.model.name, name, { ...options, chains: 1 });
  const [{ axes, density, densityError }] = ensemble.profiles;
  const [{ min, max, bins, periodic }] = axes;
  const width = (max - min) / bins;
  const { law } = new GridChain({ ...chain, range: [min, max] }, bins * NODES_PER_BIN);
  const points = density.map((all, bin) => ({
    z: min + (bin + 0.5) * width,
    one: single.profiles[0].density[bin],
    all,
    error: densityError[bin],
    exact: law.subarray(bin * NODES_PER_BIN, (bin + 1) * NODES_PER_BIN).reduce((a, b) => a + b) / width,
  }));
  const shown = periodic ? points : points.filter(({ z }) => Math.abs(z - Math.PI / 2) < 0.85);
  const svg = await drawChart(title, LEGEND, (plot) => ({
    x: { label: periodic ? "φ (rad)" : "θ (rad)" },
    // Butane's gauche wells are a hundredth as high as its trans well.
    y: periodic
      ? { label: "density (square-root scale)", type: "sqrt", ticks: [0, 0.03, 0.1, 0.3, 1, 2, 3], tickFormat: String }
      : { label: "density" },
    marks: [
      plot.rectY(shown, {
        x1: ({ z }) => z - width / 2,
        x2: ({ z }) => z + width / 2,
        y: "one",
        fill: COLOURS.blue,
        fillOpacity: 0.55,
      }),
      plot.lineY(shown, { x: "z", y: "exact", curve: "monotone-x" }),
      plot.dot(shown, { x: "z", y: "all", fill: COLOURS.orange, r: 2 }),
    ],
  }));
  const rows = points.map(({ z, one, all, error, exact }) => [z, one, all, error, exact]);
  const csv = csvOf([axes[0].variable, "oneChain", "allChains", "allChainsError", "exact"], rows);
  return { name, caption: `${title}: the density in ${bins} bins.`, svg, csv };
}
