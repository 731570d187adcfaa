import type { Command } from "commander";
import type { FolderOptions, ModelSource, Result, RunOptions } from "../node/index.js";
import { Interrupted } from "./exit.js";
import { addChainFlags, addDeviceFlags, addModelFlags, addOutputFlags, type OutputFlags } from "./flags.js";
import type { FileFlags } from "./inputs.js";
import { addCheckpointFlag, addKeepFlags, addLimitFlags, shard } from "./storage-flags.js";

type RunFlags = Partial<Omit<FolderOptions, "freeEnergy">> & FileFlags & OutputFlags;

const EXAMPLES = `
Examples:
  mm-mcmc run three-atom --set epsilon=1e-6 --observe "left=theta < pi/2"
  mm-mcmc run butane --proposal langevin --dt 5e-4 --temperature 300
  mm-mcmc run examples/pentane.top --temperature 300 --observe "length=distance(1, 5)"
  mm-mcmc run model.yaml --free-energy fes.dat --energy-unit kJ/mol
  mm-mcmc run alanine-dipeptide --time 3600 --out results`;

export function addRunCommand(program: Command): void {
  const command = program.command("run").description("sample a model, and print its averages with error bars");
  addChainFlags(addModelFlags(command))
    .optionsGroup("Chains:")
    .option("--method <name>", "mm (default), or mala for the Cartesian baseline");
  addLimitFlags(command).option("--shard <i/n>", "run the i-th of n slices of the chains, from 0; needs --seed", shard);
  addOutputFlags(addDeviceFlags(command))
    .optionsGroup("Files:")
    .option("--out <dir>", "for the result, per-chain statistics, draws, report and checkpoints")
    .option("--overwrite", "replace the run that is there");
  addKeepFlags(addCheckpointFlag(command)).addHelpText("after", EXAMPLES).action(runCommand);
}

async function runCommand(name: string, { json, strict, out, ...flags }: RunFlags, command: Command): Promise<void> {
  const [{ InputError, runInFolder }, { readInputs }, { watch }] = await Promise.all([
    import("../node/index.js"),
    import("./inputs.js"),
    import("./watch.js"),
  ]);
  const stray = command.options.find((flag) => flag.helpGroupHeading === "Files:" && flag.attributeName() in flags);
  if (out === undefined && stray) throw new InputError(`${stray.long} is about stored files. Add --out DIR.`);
  const { model, options } = await readInputs(name, flags);
  await watch({ json, strict, out }, (control) =>
    out === undefined
      ? runUntilStopped(model, { ...options, ...control, draws: undefined })
      : runInFolder(model, { ...options, ...control, out }),
  );
}

/** As the library's `run`, but an interrupt gives the result so far. */
async function runUntilStopped(model: ModelSource, options: RunOptions): Promise<Result> {
  const { createSampler } = await import("../node/index.js");
  const sampler = await createSampler(model, options);
  try {
    await sampler.advance(options);
    return sampler.result();
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    const result = sampler.result();
    const message = `The run was stopped after ${result.steps} steps. With --out, a run can be resumed.`;
    return { ...result, warnings: [{ code: "interrupted", message }, ...result.warnings] };
  } finally {
    sampler.dispose();
  }
}
