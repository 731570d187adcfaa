// A gain as a table for the terminal.
import { columns, figure } from "../base/figures.js";
import { describeProposal } from "./result-text.js";
import type { Result } from "../analysis/result.js";
import type { Gain } from "../analysis/gain/compare.js";
import type { Interval } from "../analysis/gain/intervals.js";

export function showInterval({ value, low, high }: Interval, show: (x: number) => string = figure): string {
  if (value === null) return "–";
  return low === null || high === null || low === high ? show(value) : `${show(value)} [${show(low)}, ${show(high)}]`;
}

export const showCount = (count: number): string => count.toLocaleString("en-US");

export function showDevice({ device, schedule }: Result): string {
  return device.backend === "cpu" ? "the CPU backend" : `WebGPU on ${device.name}, mM-MCMC ${schedule}`;
}

/** The figures, without the notes and the warnings. */
export function formatGain({ acceptance, runTimeGain, observables, confidence, runs: { mm, mala } }: Gain): string {
  const rate = (interval: Interval): string => showInterval(interval, (x) => x.toFixed(4));
  const speed = ({ timing }: Result): string => `${figure(timing.stepsPerSecond)} steps/s`;
  const gains = Object.entries(observables).flatMap(([name, estimators]) =>
    Object.entries(estimators).map(([estimator, figures]) => ({ label: `${estimator} of ${name}`, ...figures })),
  );
  const labelsByReason = new Map<string, string[]>();
  for (const [label, { reason }] of [
    ...Object.entries(acceptance).map(([level, interval]) => [`${level} acceptance`, interval] as const),
    ["run-time gain", runTimeGain] as const,
    ...gains.map(({ label, varianceGain }) => [label, varianceGain] as const),
  ]) {
    if (reason) labelsByReason.set(reason, [...(labelsByReason.get(reason) ?? []), label]);
  }
  const paragraphs = [
    [
      `${mm.model.name}: ${showCount(mm.chains)} chains × ${showCount(mm.steps)} steps of each method, seed ${mm.seed}`,
      `Ran with ${showDevice(mm)}. Brackets hold ${100 * confidence}% confidence intervals.`,
      `mM-MCMC, ${describeProposal(mm)}: ${speed(mm)}`,
      `${describeProposal(mala)}: ${speed(mala)}`,
    ],
    columns([
      ["macro acceptance", rate(acceptance.macro)],
      ["micro acceptance", rate(acceptance.micro)],
      ["MALA acceptance", rate(acceptance.mala)],
      ["run-time gain", showInterval(runTimeGain)],
    ]),
    columns([
      ["estimate", "variance gain", "total gain"],
      ...gains.map(({ label, varianceGain, totalGain }) => [
        label,
        showInterval(varianceGain),
        showInterval(totalGain),
      ]),
    ]),
    [...labelsByReason].map(([reason, labels]) => `${labels.join(", ")}: ${reason}`),
  ];
  return `${paragraphs.flatMap((lines) => (lines.length > 0 ? [lines.join("\n")] : [])).join("\n\n")}\n`;
}
