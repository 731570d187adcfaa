// A molecule's torsions as people read them. The result itself keeps its radians.
import type { Profile, Result, Summary } from "mm-mcmc";
import type { Report, Series } from "../worker/protocol.js";

const DEGREES = 180 / Math.PI;

export function isTorsion(name: string, { molecule, settings }: Result): boolean {
  return (
    !Object.hasOwn(settings.observe, name) && (molecule?.torsions.some((torsion) => torsion.name === name) ?? false)
  );
}

const times = (value: number | null, factor: number): number | null => value && value * factor;

export function summaryInDegrees(summary: Summary): Summary {
  const { mean, standardError, variance } = summary;
  return {
    ...summary,
    mean: times(mean, DEGREES),
    standardError: times(standardError, DEGREES),
    variance: times(variance, DEGREES ** 2),
  };
}

export function seriesInDegrees({ traces, chainMeans: { low, high, counts }, errors }: Series): Series {
  return {
    traces: traces.map((values) => values.map((value) => value * DEGREES)),
    chainMeans: { low: low * DEGREES, high: high * DEGREES, counts },
    errors: errors.map(({ steps, error }) => ({ steps, error: error * DEGREES })),
  };
}

/** For a histogram of one variable. */
export function densityOf(profile: Profile, { result }: Report): Profile {
  const [axis] = profile.axes;
  if (!isTorsion(axis.variable, result)) return profile;
  const axes = [{ ...axis, min: axis.min * DEGREES, max: axis.max * DEGREES }];
  return { ...profile, axes, density: profile.density.map((value) => value / DEGREES) };
}
