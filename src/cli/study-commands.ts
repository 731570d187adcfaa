import { accessSync, constants, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import type { GainOptions, ReproduceOptions } from "../index.js";
import { interruption } from "./exit.js";
import { addChainFlags, addDeviceFlags, addModelFlags, addOutputFlags, number, type OutputFlags } from "./flags.js";
import type { FileFlags } from "./inputs.js";

type GainFlags = Omit<GainOptions, "freeEnergy"> & FileFlags & OutputFlags;
type ReproduceFlags = ReproduceOptions & { out: string; overwrite?: boolean };

const GAIN_EXAMPLES = `
Examples:
  mm-mcmc gain three-atom
  mm-mcmc gain three-atom --set epsilon=1e-5 --proposal langevin --dt 0.01 --mala-dt 1e-5 --steps 1e6
  mm-mcmc gain examples/pentane.top --observe "length=distance(1, 5)" --json`;

const FUSED_BY_DEFAULT = { "--schedule": "of mM-MCMC: fused (default), as MALA always is, or staged" };

export function addStudyCommands(program: Command): void {
  const gain = program.command("gain").description("measure what mM-MCMC gains over MALA, by the paper's criterion");
  addChainFlags(addModelFlags(gain))
    .optionsGroup("Chains:")
    .option("--mala-dt <x>", "MALA's step (default: tuned)", number);
  addOutputFlags(addDeviceFlags(gain)).addHelpText("after", GAIN_EXAMPLES).action(gainCommand);
  redescribe(gain, {
    ...FUSED_BY_DEFAULT,
    "--chains": "for each method (default: 1024)",
    "--steps": "for each chain, after the warm-up (default: 200000, and fewer for a costlier model)",
    "--dt": "the step of the macroscopic proposal (default: tuned)",
  });

  const reproduce = program
    .command("reproduce")
    .description("repeat the paper's experiments, and write a page with their tables and figures")
    .option("--out <dir>", "for index.html and its CSV and SVG files", "reproduction")
    .option("--overwrite", "write into a folder that is not empty, and replace files of the same names")
    .option("--quick", "take a twentieth of the paper's steps")
    .option("--chains <n>", "for each row of a table (default: 512)", number)
    .option("--steps <n>", "for each chain (default: 1e6, as in the paper)", number)
    .option("--seed <text>", "any text (default: a fresh one, which is reported)");
  redescribe(addDeviceFlags(reproduce).action(reproduceCommand), FUSED_BY_DEFAULT);
}

/** For shared flags whose defaults differ here. */
function redescribe(command: Command, descriptions: Record<string, string>): void {
  for (const option of command.options) option.description = descriptions[option.long!] ?? option.description;
}

async function gainCommand(name: string, { json, strict, ...flags }: GainFlags): Promise<void> {
  const [{ formatGain, gain }, { readInputs }, { progressBar }, { print }] = await Promise.all([
    import("../node/index.js"),
    import("./inputs.js"),
    import("./progress-bar.js"),
    import("./print.js"),
  ]);
  const { model, options } = await readInputs(name, flags);
  const bar = progressBar();
  const report = await gain(model, { ...options, signal: interruption(), onProgress: bar.update }).finally(bar.stop);
  print(report, formatGain(report), { json, strict });
}

async function reproduceCommand({ out, overwrite, ...options }: ReproduceFlags): Promise<void> {
  const [{ reproduce }, { progressBar }, { print }] = await Promise.all([
    import("../node/index.js"),
    import("./progress-bar.js"),
    import("./print.js"),
  ]);
  await prepareFolder(out, overwrite);
  const bar = progressBar();
  const { files, notes } = await reproduce({ ...options, signal: interruption(), onProgress: bar.update }).finally(
    bar.stop,
  );
  for (const [name, text] of Object.entries(files))
    writeFileSync(join(out, name), text, { flag: overwrite ? "w" : "wx" });
  print({ notes, warnings: [] }, `${join(out, "index.html")}\n`, {});
}

/** Before the runs, so that minutes of work are not lost to a bad folder. */
async function prepareFolder(folder: string, overwrite = false): Promise<void> {
  const { InputError } = await import("../node/index.js");
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`the folder cannot be written (${(error as Error).message}). Choose another.`, {
      file: folder,
    });
  }
  if (!overwrite && readdirSync(folder).length > 0)
    throw new InputError("the folder is not empty. Choose another with --out, or add --overwrite.", { file: folder });
}
