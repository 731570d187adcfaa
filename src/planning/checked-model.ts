import type { Pause } from "../sampler/control.js";
import type { Settings } from "../kernel/plan.js";
import { Connection } from "../backend/connection.js";
import type { PlannedModel } from "../kernel/planned-model.js";

/** A model that has been built, and checked against the options. No long work has been done on it yet. */
export interface CheckedModel {
  settings: Settings;
  /** Their names. */
  observables: string[];
  /** Learns and tunes, by counted work. It awaits `pause` before any long work, and before it opens the connection. */
  plan(connection: Connection, pause: Pause): Promise<PlannedModel>;
}
