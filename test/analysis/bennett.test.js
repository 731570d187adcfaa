import { expect, test } from "vitest";
import { bennettPath } from "../../src/analysis/statistics/bennett.js";
import { meanAndVariance, total } from "../../src/analysis/statistics/moments.js";
import { Random } from "../../src/base/random.js";
import { expectAgreement, SIGMAS } from "../support/statistics.js";

/** Normal laws, whose free energy is offset − log width. Each chain remembers 0.8 of its last sample. */
function estimateFor(states, seed) {
  const random = new Random(String(seed), "bennett");
  const chainsOf = ({ centre, width }) =>
    Array.from({ length: 32 }, () => {
      let z = random.normal();
      return Array.from({ length: 60 }, () => centre + width * (z = 0.8 * z + 0.6 * random.normal()));
    });
  const samples = states.map(chainsOf);
  const energy = ({ centre, width, offset }, x) => offset + ((x - centre) / width) ** 2 / 2;
  const gaps = (chains, i) => chains.map((chain) => chain.map((x) => energy(states[i + 1], x) - energy(states[i], x)));
  return bennettPath(states.slice(1).map((_, i) => ({ earlier: gaps(samples[i], i), later: gaps(samples[i + 1], i) })));
}

const FIRST = { centre: 0, width: 1, offset: 0 };
const MIDDLE = { centre: 1.2, width: 0.8, offset: -400 };
const LAST = { centre: 2, width: 0.5, offset: -30 };

test.each([
  ["two", [FIRST, LAST]],
  ["three", [FIRST, MIDDLE, LAST]],
])("over %s states the estimate is unbiased, and scatters as its error bar says", (_, states) => {
  const repeats = 400;
  const paths = Array.from({ length: repeats }, (_, seed) => estimateFor(states, seed));
  const { mean, variance } = meanAndVariance(paths.map(({ rises }) => total(rises)));
  expectAgreement({ mean, standardError: Math.sqrt(variance / repeats) }, LAST.offset - Math.log(LAST.width));
  const reported = total(paths.map(({ variances }) => total(variances))) / repeats;
  expect(Math.abs(Math.log(variance / reported))).toBeLessThan(SIGMAS * Math.sqrt(2 / repeats));
});

test("the overlap is 1 for equal states, and next to 0 for distant ones, whose estimate stays finite", () => {
  const equal = estimateFor([FIRST, { ...FIRST, offset: 7 }], 1);
  expect([equal.rises[0], equal.overlaps[0], total(equal.variances)]).toEqual(
    [7, 1, 0].map((x) => expect.closeTo(x, 8)),
  );
  const distant = estimateFor([FIRST, { ...FIRST, centre: 100 }], 1);
  expect(distant.overlaps[0]).toBeLessThan(1e-100);
  expect([...distant.rises, ...distant.variances].every(Number.isFinite)).toBe(true);
});
