// Finding the inputs, within bounds, that make an objective least: Levenberg and Marquardt's damped steps. The
// curvature comes from the misses if there are any to see, and otherwise from how the slope changes (BFGS).
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Misses, Objective, Reading } from "./objective";

export type Bounds = { low: number; high: number }[];

const [NUDGE, SETTLED, MOST_DAMPING] = [1e-6, 1e-8, 1e12];

export class Search {
  here: Reading;
  rounds = 0;
  hasSettled = false;
  /** For each input, whether it has been seen to change the objective. */
  matters: boolean[];
  private sizes: number[];
  private misses?: Misses;
  private damping = 1e-3;

  /** `best` is always the best point seen, so that a search never makes things worse. */
  constructor(
    private objective: Objective,
    public best: number[],
    private bounds: Bounds,
  ) {
    this.here = objective.at(best);
    this.matters = best.map(() => false);
    this.sizes = bounds.map(({ low, high }, index) => Math.abs(best[index] ?? 0) || Math.min(1, high - low));
  }

  /** Pauses after each computation of the sheet. */
  *run(): Generator<void> {
    let last: { point: number[]; slope: Matrix; curvature: Matrix } | undefined;
    let scales = this.best.map(() => 0);
    for (let small = 0; small < 2; ) {
      const { slope, curvature: known } = yield* this.survey();
      const curvature = known ?? (last ? learnt(last, this.best, slope) : this.guessedCurvature());
      // An input that has once mattered much stays damped, or it could run away where it matters little.
      scales = scales.map((scale, index) => Math.max(scale, curvature.get(index, index)));
      last = { point: this.best, slope, curvature };
      const before = this.here.height;
      if (!(yield* this.descend(slope, curvature, scales))) break;
      small = before - this.here.height <= SETTLED * Math.abs(before) ? small + 1 : 0;
    }
    this.hasSettled = true;
  }

  /** Each input is moved a little, and away from a bound that it touches. */
  private *survey(): Generator<void, { slope: Matrix; curvature?: Matrix }> {
    const nudged: (Reading & { step: number })[] = [];
    for (const [index, value] of this.best.entries()) {
      const size = NUDGE * Math.max(Math.abs(value), (this.sizes[index] ?? 1) / 100);
      const step = value + size > (this.bounds[index]?.high ?? 0) ? -size : size;
      const reading = this.objective.at(this.best.with(index, value + step));
      nudged.push({ ...(Number.isNaN(reading.height) ? this.here : reading), step });
      this.matters[index] ||= reading.height !== this.here.height;
      yield;
    }
    if (!this.rounds) this.misses = this.objective.misses([this.here, ...nudged]);
    const { misses, here } = this;
    if (!misses) return { slope: Matrix.columnVector(nudged.map(({ height, step }) => (height - here.height) / step)) };
    const own = misses(here.read);
    const slopes = new Matrix(
      nudged.map(({ read, step }) => misses(read).map((miss, at) => (miss - (own[at] ?? 0)) / step)),
    );
    return { slope: slopes.mmul(Matrix.columnVector(own)).mul(2), curvature: slopes.mmul(slopes.transpose()).mul(2) };
  }

  private guessedCurvature = () => Matrix.diag(this.sizes.map((size) => (10 * Math.abs(this.here.height)) / size ** 2));

  /** Ever shorter steps are tried, until one leads down. */
  private *descend(slope: Matrix, curvature: Matrix, scales: number[]): Generator<void, boolean> {
    for (; this.damping < MOST_DAMPING; this.damping *= 5) {
      const point = this.stepped(slope, curvature, scales);
      const reading = point && this.objective.at(point);
      yield;
      if (!point || !reading || !(reading.height < this.here.height)) continue;
      [this.best, this.here, this.damping] = [point, reading, Math.max(this.damping / 5, 1e-12)];
      this.rounds++;
      return true;
    }
    return false;
  }

  /** An input that presses against its bound is held there. */
  private stepped(slope: Matrix, curvature: Matrix, scales: number[]): number[] | undefined {
    const free = this.bounds.flatMap(({ low, high }, index) =>
      scales[index] && this.best[index] !== (slope.get(index, 0) > 0 ? low : high) ? [index] : [],
    );
    if (!free.length) return undefined;
    const damped = Matrix.diag(scales).mul(this.damping).add(curvature).selection(free, free);
    const factors = new CholeskyDecomposition(damped.add(damped.transpose()).div(2));
    if (!factors.isPositiveDefinite()) return undefined;
    const step = factors.solve(slope.selection(free, [0])).to1DArray();
    return this.bounds.map(({ low, high }, index) => {
      const value = (this.best[index] ?? 0) - (step[free.indexOf(index)] ?? 0);
      return Math.min(high, Math.max(low, Number(value.toPrecision(12))));
    });
  }
}

function learnt(last: { point: number[]; slope: Matrix; curvature: Matrix }, point: number[], slope: Matrix): Matrix {
  const step = Matrix.columnVector(point).sub(Matrix.columnVector(last.point));
  const [change, expected] = [Matrix.sub(slope, last.slope), last.curvature.mmul(step)];
  if (!(change.dot(step) > 0 && expected.dot(step) > 0)) return last.curvature;
  const term = (vector: Matrix) => vector.mmul(vector.transpose()).div(vector.dot(step));
  return term(change).sub(term(expected)).add(last.curvature);
}
