// What a stored run is to do and to keep, and how far it has come. A checkpoint holds it beside the chains.
import type { AdvanceOptions } from "../../sampler/control.js";
import type { DeviceOptions } from "../../backend/devices.js";
import type { Shard } from "../../kernel/ledger.js";

export type Goal = Pick<AdvanceOptions, "steps" | "until" | "time">;

export interface DrawLogState {
  /** The first this many chains of the whole ensemble are drawn. */
  chains: number;
  /** The most draws a chain. Without it `every` is fixed. */
  most?: number;
  /** The steps between draws. It only ever doubles, so the earlier draws hold those of a longer run. */
  every: number;
  /** The rows of the log that belong to this checkpoint, and their CRC-32. */
  rows: number;
  checksum: number;
}

export interface Task {
  goal: Goal;
  /** Of the goal's time. */
  secondsUsed: number;
  shard?: Shard;
  device: Pick<DeviceOptions, "backend" | "adapter">;
  draws?: DrawLogState;
  conformations: { count: number; format: "pdb" | "xyz" };
}
