import type { Warning } from "../../model/model.js";
import type { Topology } from "../../molecule/topology.js";
import type { Line } from "./line.js";

const MAX_WARNINGS = 10;

/** What the reader chose, and where another reading is possible. Each is said once. */
export class Remarks {
  private readonly notes = new Set<string>();
  private readonly doubts = new Set<string>();

  note(...texts: string[]): void {
    for (const text of texts) this.notes.add(text);
  }

  doubt({ file, number }: Line, text: string): void {
    if (this.doubts.size < MAX_WARNINGS) this.doubts.add(`${file}:${number}: ${text}`);
  }

  get fields(): Pick<Topology, "notes" | "warnings"> {
    const warnings = [...this.doubts].map((message): Warning => ({ code: "ambiguous-topology", message }));
    return { ...(this.notes.size > 0 && { notes: [...this.notes] }), ...(warnings.length > 0 && { warnings }) };
  }
}
