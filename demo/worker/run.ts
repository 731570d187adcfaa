// One setup's run. Its methods take turns, so that neither's time includes the other's work.
import { drawMolecule } from "mm-mcmc";
import type { Setup } from "../setup/fields.js";
import { methodsOf, optionsOf } from "../setup/options.js";
import { modelOf, optionsFor } from "./inputs.js";
import { Lane } from "./lane.js";
import { faultOf, type RunNews } from "./protocol.js";

export class Run {
  private readonly stopper = new AbortController();
  private lanes: Lane[] = [];
  private isPaused = false;
  private wake?: () => void;

  constructor(
    private readonly setup: Setup,
    private readonly tell: (news: RunNews) => void,
  ) {}

  pause(): void {
    this.isPaused = true;
  }

  resume(steps?: number): void {
    if (steps) for (const lane of this.lanes) lane.extend(steps);
    this.isPaused = false;
    this.wake?.();
  }

  stop(): void {
    this.stopper.abort();
    this.wake?.();
  }

  /** Settles once the run has been stopped or has failed, and its buffers are freed. */
  async conduct(): Promise<void> {
    const { signal } = this.stopper;
    try {
      signal.throwIfAborted();
      await this.open();
      for (;;) {
        for (const lane of this.lanes) {
          // The baseline waits for the first picture.
          if (lane === this.lanes[0] || this.lanes[0].hasSamples || this.lanes[0].isDone) await this.serve(lane);
        }
        if (this.lanes.every(({ isDone }) => isDone)) await this.rest("finished");
      }
    } catch (error) {
      if (!signal.aborted) this.tell({ type: "failed", fault: faultOf(error) });
    } finally {
      for (const lane of this.lanes) lane.dispose();
      this.lanes = [];
    }
  }

  private async open(): Promise<void> {
    const { setup, tell } = this;
    // Every field is checked under its own name, whichever method it is for.
    optionsOf(setup.settings);
    const model = await modelOf(setup);
    // The run neither waits for the drawing nor needs it.
    drawMolecule(model).then((svg) => svg && tell({ type: "formula", svg }), console.warn);
    const shared = { model, tell, mayGoOn: () => this.mayGoOn() };
    this.lanes = methodsOf(setup.settings).map((method) => new Lane(method, optionsFor(method, setup), shared));
  }

  private async serve(lane: Lane): Promise<void> {
    await this.mayGoOn();
    try {
      await lane.takeTurn();
    } catch (error) {
      if (lane === this.lanes[0] || this.stopper.signal.aborted) throw error;
      lane.dispose();
      this.lanes = this.lanes.filter((other) => other !== lane);
      this.tell({ type: "dropped", method: lane.method, fault: faultOf(error) });
    }
  }

  private async mayGoOn(): Promise<void> {
    this.stopper.signal.throwIfAborted();
    if (this.isPaused) await this.rest("paused");
  }

  private async rest(type: "paused" | "finished"): Promise<void> {
    this.stopper.signal.throwIfAborted();
    for (const lane of this.lanes) lane.report();
    this.tell({ type });
    await new Promise<void>((resolve) => (this.wake = resolve));
    this.stopper.signal.throwIfAborted();
  }
}
