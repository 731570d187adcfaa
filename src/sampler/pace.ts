// How many steps to take between two looks at the ensemble. No result depends on it.
import type { Ledger } from "../kernel/ledger.js";

const SHORTEST_SECONDS = 0.25;
const LONGEST_SECONDS = 8;
/** Every look brings the records back from the device, which should stay a small part of the time. */
const BYTES_PER_SECOND = 6e7;
/** The slowest backend's multiply-adds a second, as a first guess. */
const CAUTIOUS_RATE = 2e9;

export class Pace {
  private readonly target: number;
  private secondsPerStep: number;

  constructor({ records, chains }: Ledger, work: number) {
    this.target = Math.min(LONGEST_SECONDS, Math.max(SHORTEST_SECONDS, records.byteLength / BYTES_PER_SECOND));
    this.secondsPerStep = (Math.max(chains, 64) * work) / CAUTIOUS_RATE;
  }

  steps(secondsLeft: number): number {
    return Math.ceil(Math.min(this.target, Math.max(secondsLeft, 1e-9)) / this.secondsPerStep);
  }

  seconds(steps: number): number {
    return steps * this.secondsPerStep;
  }

  /** `headStart` is how long the device could work before the host began to wait. */
  record(steps: number, waited: number, headStart: number): void {
    // It may be all the caller's own time, which must not shrink the stretches to nothing.
    const seconds = waited + Math.min(headStart, this.target / 2);
    // A stretch that something else cut short is mostly overhead, and can show only that we were too cautious.
    const measured = Math.max(seconds, 1e-4) / steps;
    this.secondsPerStep = seconds > this.target / 2 ? measured : Math.min(measured, this.secondsPerStep);
  }
}
