// The live figures, as functions of a run's reports.
import { type Figure, figure, type Profile } from "mm-mcmc";
import type { Method } from "../setup/options.js";
import type { Series } from "../worker/protocol.js";
import { COLOURS } from "./labels.js";

type Options = ReturnType<Figure>;
type Point = { x: number; y: number };

export interface Course extends Series {
  method: Method;
  traceSteps: number[];
}

const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 }).format;

function frame(width: number, x: Options["x"], y: Options["y"]): Options {
  return {
    width,
    height: Math.round(Math.max(220, Math.min(340, 0.55 * width))),
    marginTop: 28,
    marginBottom: 42,
    marginLeft: 56,
    style: { fontSize: "12px" },
    x: { labelAnchor: "center", labelArrow: "none", ticks: Math.floor(width / 90), ...x },
    y: { grid: true, labelArrow: "none", ticks: 5, ...y },
  };
}

function barsOf(low: number, high: number, heights: number[]): { x1: number; x2: number; y: number }[] {
  const edge = (bin: number): number => low + (bin * (high - low)) / heights.length;
  return heights.map((y, bin) => ({ x1: edge(bin), x2: edge(bin + 1), y }));
}

export interface Histogram {
  method: Method;
  profile: Profile;
  /** The bars fill up to this share of their height. */
  share: number;
  /** The profiles that are shown side by side, and so share their range. */
  beside: Profile[];
  exact?: Point[];
  label: string;
  unit?: string;
}

export function histogram(
  width: number,
  { method, profile, share, beside, exact = [], label, unit }: Histogram,
): Figure {
  const binsOf = ({ axes: [{ min, max }], density }: Profile): ReturnType<typeof barsOf> => barsOf(min, max, density);
  const all = [...beside.flatMap(binsOf), ...exact.map(({ x, y }) => ({ x1: x, x2: x, y }))];
  const top = Math.max(...all.map(({ y }) => y));
  const seen = all.filter(({ y }) => profile.axes[0].periodic || y >= 1e-4 * top);
  const [low, high] = [Math.min(...seen.map(({ x1 }) => x1)), Math.max(...seen.map(({ x2 }) => x2))];
  const bars = binsOf(profile).filter(({ x1, x2 }) => x1 >= low && x2 <= high);
  const highest = Math.max(...[...bars, ...exact].map(({ y }) => y));
  const bar = { x1: "x1", x2: "x2", y1: 0, fill: COLOURS[method], insetRight: bars.length < width / 8 ? 1 : 0 };
  return (plot) => ({
    ...frame(
      width,
      { label, domain: [low, high], ...(unit === "°" && { ticks: [-180, -120, -60, 0, 60, 120, 180] }) },
      { label: `density${unit ? ` (1/${unit})` : ""}`, domain: [0, 1.05 * highest] },
    ),
    height: Math.round(Math.max(240, Math.min(340, 0.72 * width))),
    marks: [
      plot.rect(bars, { ...bar, y2: "y", fillOpacity: 0.35 }),
      plot.rect(bars, { ...bar, y2: ({ y }) => y * share, fillOpacity: 0.85 }),
      plot.line(
        exact.filter(({ x }) => x >= low && x <= high),
        { x: "x", y: "y", strokeWidth: 2 },
      ),
      plot.ruleY([0]),
    ],
  });
}

export function traces(width: number, courses: Course[], label: string): Figure {
  return (plot) => ({
    ...frame(width, { label: "step", tickFormat: (step: number) => compact(step) }, { label }),
    marks: courses.flatMap(({ method, traces, traceSteps }) =>
      traces.map((values) => {
        const channels = { x: traceSteps, y: values };
        // mM-MCMC crosses between wells all the time, and lines would cover the figure.
        return method === "mm"
          ? plot.dot(values, { ...channels, fill: COLOURS.mm, r: 1.6, fillOpacity: 0.8 })
          : plot.line(values, { ...channels, stroke: COLOURS.mala, strokeWidth: 1.5 });
      }),
    ),
  });
}

export function chainMeans(width: number, courses: Course[], label: string): Figure {
  return (plot) => ({
    ...frame(
      width,
      { label: `a chain's mean of ${label}` },
      { label: "chains in a bin", tickFormat: (chains: number) => compact(chains) },
    ),
    marks: [
      ...courses.map(({ method, chainMeans: { low, high, counts } }) =>
        plot.rect(barsOf(low, high, counts), {
          x1: "x1",
          x2: "x2",
          y1: 0,
          y2: "y",
          fill: COLOURS[method],
          fillOpacity: 0.8,
        }),
      ),
      plot.ruleY([0]),
    ],
  });
}

export function errors(width: number, courses: Course[], label: string): Figure {
  const points = courses.flatMap((course) => course.errors);
  const axis = (values: number[]): Options["x"] => {
    const [low, high] = [Math.floor(Math.log10(Math.min(...values))), Math.floor(Math.log10(Math.max(...values))) + 1];
    const ticks = Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i));
    return { type: "log", domain: [10 ** low, 10 ** high], ticks, tickFormat: (value: number) => figure(value) };
  };
  return (plot) => ({
    ...frame(
      width,
      { label: "steps a chain", ...axis(points.map(({ steps }) => steps)) },
      { label: `standard error of ${label}`, ...axis(points.map(({ error }) => error)) },
    ),
    marks: courses.map(({ method, errors }) =>
      plot.line(errors, { x: "steps", y: "error", stroke: COLOURS[method], marker: "dot", strokeWidth: 1.2 }),
    ),
  });
}
