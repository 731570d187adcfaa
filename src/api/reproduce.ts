// The paper's experiments are a large module, so they load on demand.
import type { ReproduceOptions, Reproduction } from "./paper/reproduce.js";

export type { ReproduceOptions, Reproduction };

/** Repeats the paper's experiments, and returns an HTML page with its CSV and SVG files, as text. */
export async function reproduce(options: ReproduceOptions = {}): Promise<Reproduction> {
  return (await import("./paper/reproduce.js")).reproduce(options);
}
