// A result as a table for the terminal.
import type { Profile } from "../analysis/profiles.js";
import type { Result } from "../analysis/result.js";
import { columns, figure, withError } from "../base/figures.js";

const BARS = " ▁▂▃▄▅▆▇█";
const BINS_PER_BAR = 2;

/** The figures, without the notes and the warnings. */
export function formatResult(result: Result): string {
  const { model, chains, steps, warmup, seed, device, acceptance, timing } = result;
  const count = (value: number): string => value.toLocaleString("en-US");
  const observables = Object.entries(result.observables);
  const rates = [
    ...(acceptance.macro === null ? [] : [`macro ${acceptance.macro.toFixed(4)}`]),
    ...(acceptance.levels ?? []).map((rate, k) => `level ${k + 1} ${rate?.toFixed(4) ?? "–"}`),
    `${result.settings.method === "mala" ? "" : "micro "}${acceptance.micro?.toFixed(4) ?? "–"}`,
  ];
  const where =
    device.backend === "cpu"
      ? "CPU, float64"
      : `WebGPU on ${device.name}${device.software ? " (software)" : ""}, ${result.schedule}`;
  const table = observables.map(([name, { mean, standardError, variance, kCorr, ess, rHat, circular }]) => [
    circular ? `${name} (circular)` : name,
    ...[withError(mean, standardError), figure(variance, 4), figure(kCorr), figure(ess), rHat?.toFixed(3) ?? "–"],
  ]);
  const reasons = observables.filter(([, { reason }]) => reason);
  const continuous = result.profiles.filter(({ axes }) => axes.length === 1 && !axes[0].values);
  const paragraphs = [
    [
      `${model.name}: ${count(chains)} chains × ${count(steps)} steps after ${count(warmup)} of warm-up, seed ${seed}`,
      `${where}: ${figure(timing.stepsPerSecond)} steps/s`,
      `${describeProposal(result)}, acceptance ${rates.join(", ")}`,
    ],
    columns([["observable", "mean ± error", "variance", "K_corr", "ESS", "R-hat"], ...table]),
    [...new Set(reasons.map(([, { reason }]) => reason))].map(
      (shared) => `${reasons.flatMap(([name, { reason }]) => (reason === shared ? [name] : [])).join(", ")}: ${shared}`,
    ),
    result.populations ? columns([["value", "population"], ...populationRows(result)]) : [],
    continuous.length > 0 ? columns(continuous.map(histogramRow)) : [],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

export function describeProposal({ proposal: { kind, dt: steps, steering }, settings }: Result): string {
  const dt = steps.filter((step) => step > 0);
  const [least, most] = [Math.min(...dt), Math.max(...dt)];
  const step = dt.length === 0 ? "" : ` with dt ${figure(least)}${most > least ? ` to ${figure(most)}` : ""}`;
  return settings.method === "mala"
    ? `MALA${step}`
    : `${kind} proposal${step}${steering ? `, steered in ${steering.steps} steps` : ""}`;
}

export function populationRows({ populations = {} }: Result): string[][] {
  return Object.entries(populations).flatMap(([name, shares]) =>
    shares.map(({ value, population, standardError }) => [`${name} = ${value}`, withError(population, standardError)]),
  );
}

function histogramRow({ axes: [{ variable, min, max }], density }: Profile): string[] {
  const heights = Array.from({ length: density.length / BINS_PER_BAR }, (_, bar) =>
    density.slice(bar * BINS_PER_BAR, (bar + 1) * BINS_PER_BAR).reduce((a, b) => a + b),
  );
  const highest = Math.max(...heights) || 1;
  // A minor well still shows, and a far tail does not.
  const bars = heights.map((height) => BARS[Math.ceil((height / highest) * (BARS.length - 1) - 0.02)]);
  const digits = 3 + Math.max(0, Math.floor(Math.log10(Math.max(-min, max) / (max - min))));
  return [variable, figure(min, digits), `|${bars.join("")}|`, figure(max, digits)];
}
