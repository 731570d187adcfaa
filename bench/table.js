// The medians of the rounds, as Markdown.
import { availableParallelism, cpus } from "node:os";

const shown = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A bound that misses its target decides nothing. */
function verdict({ least, most }, ratio, isBound) {
  if (most) return [`at most ${shown(most)}`, ratio <= most ? "yes" : "**no**"];
  if (least) return [`at least ${shown(least)}`, ratio >= least ? "yes" : isBound ? "not shown" : "**no**"];
  return ["", ""];
}

function cellsOf(row, reports) {
  const { work, unit, figure, ours, peer, peerFigure = figure, limit, isCost } = row;
  const series = (contender, name) => reports.get(contender).map((report) => report[name]);
  const described = (title, texts) => [title, ...new Set(texts)].filter(Boolean).join(", ");
  const own = series(ours, figure);
  const first = [described(work, series(ours, "note")), unit, shown(median(own))];
  if (!peer) return [...first, "", "", "", "", `under ${limit}`, median(own) < limit ? "yes" : "**no**"];

  const theirs = series(peer, peerFigure);
  const ratioOf = (value, other) => (isCost ? other / value : value / other);
  const ratio = ratioOf(median(own), median(theirs));
  const ratios = own.map((value, round) => ratioOf(value, theirs[round]));
  const isBound = series(peer, "isBound").some(Boolean);
  const bounded = (side, value) => (isBound ? `${side} ${shown(value)}` : shown(value));
  const { remark, note } = reports.get(peer).at(-1);
  return [
    ...first,
    described(peer.name, [remark, note]),
    bounded(isCost ? "over" : "under", median(theirs)),
    bounded("over", ratio),
    `${shown(Math.min(...ratios))} to ${shown(Math.max(...ratios))}`,
    ...verdict(row, ratio, isBound),
  ];
}

/** `reports` maps each contender to its figures, one set for each round. */
export function formatTable(rows, reports, rounds) {
  const lines = [
    ["work", "unit", "mm-mcmc", "beside", "its figure", "ratio", "by round", "target", "met"],
    ["---", "---", "--:", "---", "--:", "--:", "--:", "---", "---"],
    ...rows.map((row) => cellsOf(row, reports)),
  ];
  return [
    `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}. WebGPU is llvmpipe, not a GPU.`,
    `Statistics are on. Medians of ${rounds} alternating ${rounds === 1 ? "run" : "runs"}.`,
    ...(rows.some(({ isCost }) => isCost) ? ["Beside another program, a ratio over 1 is in mm-mcmc's favour."] : []),
    "",
    ...lines.map((cells) => `| ${cells.join(" | ")} |`),
  ].join("\n");
}
