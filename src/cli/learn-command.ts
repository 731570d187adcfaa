import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import type { LearnOptions } from "../index.js";
import { interruption, printable } from "./exit.js";
import { addModelFlags } from "./flags.js";

type LearnFlags = LearnOptions & { coordinates?: string; out: string; overwrite?: boolean };

export function addLearnCommand(program: Command): void {
  addModelFlags(program.command("learn").description("learn the free energy and the reconstruction, and keep them"))
    .requiredOption("--out <dir>", "for learnt.json, and the free energy as plots, PLUMED grids and a bias")
    .option("--overwrite", "replace what was learnt there before")
    .addHelpText(
      "after",
      "\nExample:\n  mm-mcmc learn alanine-dipeptide --out learnt\n  mm-mcmc run alanine-dipeptide --free-energy learnt",
    )
    .action(learnCommand);
}

async function learnCommand(name: string, { out, overwrite, ...flags }: LearnFlags): Promise<void> {
  const [{ InputError, learn }, { LEARNT_FILE, readInputs }, { progressBar }] = await Promise.all([
    import("../node/index.js"),
    import("./inputs.js"),
    import("./progress-bar.js"),
  ]);
  const { model, options } = await readInputs(name, flags);
  if (!overwrite && existsSync(join(out, LEARNT_FILE))) {
    throw new InputError("something was learnt here before. Choose another folder, or add --overwrite.", { file: out });
  }
  try {
    mkdirSync(out, { recursive: true });
  } catch (error) {
    throw new InputError(`the folder cannot be made (${(error as Error).message}). Choose another.`, { file: out });
  }
  const bar = progressBar();
  const { file, surfaces } = await learn(model, { ...options, signal: interruption(), onProgress: bar.update }).finally(
    bar.stop,
  );
  const write = (fileName: string, text: string): void => {
    writeFileSync(join(out, fileName), text);
    process.stdout.write(`${printable(join(out, fileName))}\n`);
  };
  write(LEARNT_FILE, file);
  for (const { variables, plumed, bias, plot } of surfaces) {
    const suffix = surfaces.length === 1 ? "" : `-${variables.join("-")}`;
    write(`free-energy${suffix}.dat`, plumed);
    write(`free-energy${suffix}.svg`, await plot());
    write(`bias${suffix}.dat`, bias.grid);
    write(`plumed${suffix}.dat`, bias.input(`bias${suffix}.dat`));
  }
}
