// Learns ν̄: a normal with full covariance, whose mean is a series in z. Each round draws from the current normal and
// regresses the gradient of the log density on the draws, which is Newton's method on the variational free energy.
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { gradient } from "../../../expression/differentiate.js";
import { compile, type Evaluator } from "../../../expression/emit-js.js";
import type { Span } from "../../../kernel/histograms.js";
import { basisFunctions, reconstructionOf } from "../../../kernel/formula/reconstruction.js";
import type { Factor, LearntReconstruction, Measure } from "../../../model/learnt.js";
import type { Model } from "../../../model/model.js";
import type { Random } from "../../../base/random.js";
import { ClashAvoider } from "./clashes.js";
import { regress } from "./regress.js";

const ORDER = 3;
const MOST_CROSSED_PAIRS = 8;
/** A smaller estimate is mostly noise, which its inverse would magnify. */
const LEAST_CURVATURE = { mean: 0.6, covariance: 0.15 };
/** Coefficients below this many standard deviations are noise. */
const SMALLEST_COEFFICIENT = 0.004;

const TRIAL_POINTS = 96;
/** Above the noise of a trial's median. */
const TOLERATED_RISE = 1.3;

interface Sample {
  z: Float64Array;
  /** The normals, and then the basis. */
  predictors: Float64Array;
  /** The whitened gradient of log(target / normal), and its square, which is infinite where the state is undefined. */
  response: Float64Array;
  misfit: number;
}

const medianMisfit = (samples: Sample[]): number =>
  Float64Array.from(samples, ({ misfit }) => misfit).sort()[samples.length >> 1];

export class ReconstructionLearner {
  private readonly basis: Factor[][];
  private readonly evaluateBasis: Evaluator;
  /** z and the noise → whether the state is defined, and the gradient of its log density. */
  private readonly evaluateGradient: Evaluator;
  /** noise = mean × basis(z) + factor × normals */
  private mean!: Matrix;
  private factor!: Matrix;
  /** Each row of `factor`, followed by that of `mean`. */
  private rows!: Float64Array[];
  private readonly clashes: ClashAvoider<Sample>;

  constructor(
    model: Model,
    measure: Measure,
    spans: Span[],
    private readonly random: Random,
  ) {
    const z = model.slow.map(({ symbol }) => symbol);
    const { normals: noise, logTarget, defined } = reconstructionOf(model, { measure });
    this.basis = basisOf(model, spans);
    this.evaluateBasis = compile(z, basisFunctions(this.basis, model));
    this.evaluateGradient = compile([...z, ...noise], [defined, ...gradient(logTarget, noise)]);
    this.adopt(Matrix.zeros(noise.length, this.basis.length), Matrix.eye(noise.length));
    // One table over all slow variables knows its clashes, so there a large misfit is something to learn from.
    const leastClash = z.length > 2 ? 50 + noise.length : Infinity;
    this.clashes = new ClashAvoider((point) => this.probe(point), leastClash, random);
  }

  /** The unknowns of each variable's regression. */
  get unknowns(): number {
    return this.factor.rows + this.basis.length;
  }

  refit(points: Float64Array[]): void {
    const samples = this.clashes.samplesNear(points).filter(({ misfit }) => misfit < Infinity);
    if (samples.length < 2 * this.unknowns) return;
    const [mean, factor] = [this.mean, this.factor];
    const target = this.newtonStep(samples);
    // Far from the optimum a whole step can overshoot, so it is tried on some of the points first.
    const trial = samples.slice(-TRIAL_POINTS);
    for (const length of [1, 0.5, 0.25, 0.1]) {
      const blend = (from: Matrix, to: Matrix): Matrix => Matrix.mul(from, 1 - length).add(Matrix.mul(to, length));
      this.adopt(blend(mean, target.mean), blend(factor, target.factor));
      if (medianMisfit(trial.map(({ z }) => this.probe(z))) < TOLERATED_RISE * medianMisfit(trial)) return;
    }
    this.adopt(mean, factor);
  }

  private newtonStep(samples: Sample[]): { mean: Matrix; factor: Matrix } {
    const size = this.factor.rows;
    // A state with a large gradient has little probability.
    const typical = medianMisfit(samples) + 1e-12;
    const weights = samples.map(({ misfit }) => 1 / (1 + (misfit / (3 * typical)) ** 2));
    const slopes = regress(samples, weights).transpose();

    const onDraws = slopes.subMatrix(0, size - 1, 0, size - 1);
    const curvature = Matrix.eye(size).sub(onDraws.transpose().add(onDraws).div(2));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(curvature, { assumeSymmetric: true });
    const inverted = (least: number): Matrix => {
      const root = eigenvectorMatrix
        .clone()
        .mulRowVector(realEigenvalues.map((value) => Math.max(value, least) ** -0.5));
      const product = root.mmul(root.transpose());
      return product.transpose().add(product).div(2);
    };
    const onBasis = slopes.subMatrix(0, size - 1, size, this.unknowns - 1);
    return {
      mean: this.factor.mmul(inverted(LEAST_CURVATURE.mean).mmul(onBasis)).add(this.mean),
      factor: this.factor.mmul(new CholeskyDecomposition(inverted(LEAST_CURVATURE.covariance)).lowerTriangularMatrix),
    };
  }

  private adopt(mean: Matrix, factor: Matrix): void {
    [this.mean, this.factor] = [mean, factor];
    this.rows = factor.to2DArray().map((row, i) => Float64Array.from([...row, ...mean.getRow(i)]));
  }

  /** Draws a state at z. */
  private probe(z: Float64Array): Sample {
    const { rows } = this;
    const size = rows.length;
    const [input, out] = [new Float64Array(z.length + size), new Float64Array(1 + size)];
    const predictors = new Float64Array(this.unknowns);
    predictors.set(this.random.normals(size));
    this.evaluateBasis(z, predictors.subarray(size));
    input.set(z);
    rows.forEach((row, i) => {
      let noise = 0;
      for (let j = 0; j <= i; j++) noise += row[j] * predictors[j];
      for (let j = size; j < row.length; j++) noise += row[j] * predictors[j];
      input[z.length + i] = noise;
    });
    this.evaluateGradient(input, out);
    const response = predictors.slice(0, size);
    rows.forEach((row, i) => {
      const slope = out[1 + i];
      for (let j = 0; j <= i; j++) response[j] += row[j] * slope;
    });
    const misfit = response.reduce((total, x) => total + x * x, 0);
    return { z, predictors, response, misfit: out[0] && misfit >= 0 ? misfit : Infinity };
  }

  /** Each variable as a regression on the earlier ones. That form is nearly sparse, so it can be pruned. */
  result(mostCoefficients: number): LearntReconstruction {
    const { factor, mean } = this;
    const sds = factor.diag();
    const spreads = factor.to2DArray().map((row) => Math.hypot(...row));
    const links = Matrix.eye(factor.rows).sub(inverse(factor).mulColumnVector(sds));
    prune(links, mostCoefficients / 2, (i, j) => (j < i ? (links.get(i, j) * spreads[j]) / sds[i] : 0));
    const series = mean.clone().sub(links.mmul(mean));
    prune(series, mostCoefficients / 2, (i, j) => series.get(i, j) / sds[i]);
    const entries = (row: number[]): [number, number][] => [...row.entries()].filter(([, value]) => value !== 0);
    return {
      basis: this.basis,
      rows: sds.map((sd, i) => ({ basis: entries(series.getRow(i)), earlier: entries(links.getRow(i)), sd })),
    };
  }
}

function prune(matrix: Matrix, most: number, effect: (row: number, column: number) => number): void {
  const sizes = matrix.to2DArray().map((row, i) => row.map((_, j) => Math.abs(effect(i, j))));
  const least = Math.max(SMALLEST_COEFFICIENT, sizes.flat().sort((a, b) => b - a)[most] ?? 0);
  sizes.forEach((row, i) => row.forEach((size, j) => size <= least && matrix.set(i, j, 0)));
}

/** A constant, a series in each variable, and the low products of coupled ones. */
function basisOf({ slow, coupledPairs }: Model, spans: Span[]): Factor[][] {
  const series = slow.map(({ periodic }, variable) => {
    const [low, high] = spans[variable];
    const kinds: Factor["kind"][] = periodic ? ["cos", "sin"] : ["chebyshev"];
    const orders = Array.from({ length: periodic ? ORDER : 2 * ORDER }, (_, i) => i + 1);
    return orders.flatMap((order) => kinds.map((kind): Factor => ({ variable, kind, order, low, high })));
  });
  const crossed = coupledPairs.length > MOST_CROSSED_PAIRS ? [] : coupledPairs;
  const products = crossed.flatMap(([i, j]) => series[i].flatMap((a) => series[j].map((b) => [a, b])));
  return [[], ...series.flat().map((factor) => [factor]), ...products.filter(([a, b]) => a.order + b.order <= ORDER)];
}
