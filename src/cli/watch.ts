import type { Result, RunOptions } from "../index.js";
import { EXIT, interruption } from "./exit.js";
import type { OutputFlags } from "./flags.js";
import { printResult, printWritten } from "./print.js";
import { progressBar } from "./progress-bar.js";

/** Shows a run's progress, lets a signal stop it, and prints its result, whole or so far. */
export async function watch(
  flags: OutputFlags & { out?: string },
  work: (control: Pick<RunOptions, "signal" | "onProgress">) => Promise<Result>,
): Promise<void> {
  const bar = progressBar();
  const result = await work({ signal: interruption(), onProgress: bar.update }).finally(bar.stop);
  printResult(result, flags);
  await printWritten(flags.out);
  if (result.warnings.some(({ code }) => code === "interrupted")) process.exitCode = EXIT.interrupted;
}
