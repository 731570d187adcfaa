// A rough true free energy, by importance sampling. The same draws at every z keep it smooth.
import { gradient } from "../../../expression/differentiate.js";
import { compile } from "../../../expression/emit-js.js";
import type { Node } from "../../../expression/node.js";
import { withoutConstant } from "../../../expression/traverse.js";
import type { Reconstruction } from "../../../kernel/formula/reconstruction.js";
import type { Energy } from "../../../kernel/formula/landscape.js";
import { logSumExp, logWeightOf } from "./survey.js";

const MOST_CLIMBS = 12;
/** The squared gradient, in standard deviations, below which the draws already cover the peak. */
const NEAR_PEAK = 4;

/** With `climbs`, the draws are centred on the nearest peak at each z, so a well that ν̄ misses still shows. */
export function estimatedEnergy(
  z: Node[],
  reconstruction: Reconstruction,
  draws: Float64Array[],
  climbs: boolean,
): Energy {
  const logWeight = logWeightOf(z, reconstruction);
  const { length } = reconstruction.normals;
  const centre = new Float64Array(length);
  const peakAt = climbs ? peakFinder(z, reconstruction) : (): Float64Array => centre;
  const [weights, shifted] = [new Float64Array(draws.length), new Float64Array(length)];
  return (point) => {
    const peak = peakAt(point);
    for (let i = 0; i < draws.length; i++) {
      let correction = 0;
      for (let k = 0; k < length; k++) {
        shifted[k] = peak[k] + draws[i][k];
        correction += (draws[i][k] ** 2 - shifted[k] ** 2) / 2;
      }
      weights[i] = logWeight(point, shifted) + correction;
    }
    return -logSumExp(weights);
  };
}

/** Climbs the density of the normals from 0. A step of 1 is Newton's where ν̄ has the right widths. */
function peakFinder(z: Node[], { normals, logTarget, defined }: Reconstruction): (point: Float64Array) => Float64Array {
  const evaluate = compile([...z, ...normals], [withoutConstant(logTarget), defined, ...gradient(logTarget, normals)]);
  const [input, out] = [new Float64Array(z.length + normals.length), new Float64Array(2 + normals.length)];
  const [trial, trialSlope] = [input.subarray(z.length), out.subarray(2)];
  const [peak, slope] = [new Float64Array(normals.length), new Float64Array(normals.length)];
  return (point) => {
    input.set(point);
    peak.fill(0);
    slope.fill(0);
    for (let climb = 0, level = -Infinity, step = 0.5; climb < MOST_CLIMBS; climb++) {
      for (let k = 0; k < peak.length; k++) trial[k] = peak[k] + step * slope[k];
      evaluate(input, out);
      const steepness = trialSlope.reduce((total, x) => total + x * x, 0);
      const isHigher = out[1] && out[0] > level && steepness < Infinity;
      step *= isHigher ? 2 : 1 / 8;
      if (isHigher) {
        level = out[0];
        peak.set(trial);
        slope.set(trialSlope);
      }
      if (isHigher ? steepness < NEAR_PEAK : climb === 0) break;
    }
    return peak;
  };
}
