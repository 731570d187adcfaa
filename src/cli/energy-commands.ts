import type { Command } from "commander";
import type { EnergyOptions } from "../index.js";
import { addMoleculeFlags, addOutputFlags, number, type OutputFlags } from "./flags.js";
import type { FileFlags } from "./inputs.js";

const ENERGY_EXAMPLES = `
Examples:
  mm-mcmc energy ethanol.top --coordinates ethanol.gro
  mm-mcmc energy ligand.sdf --solvent water --json`;

export function addEnergyCommands(program: Command): void {
  const energy = program.command("energy").description("print the energy of a molecule's geometry, term by term");
  addMoleculeFlags(energy, [])
    .optionsGroup("Model:")
    .option("--solvent <name>", "vacuum (default) or water")
    .option("--dielectric <x>", "the solvent's, in place of water's 78.5", number);
  addOutputFlags(energy).addHelpText("after", ENERGY_EXAMPLES).action(energyCommand);
}

async function energyCommand(
  name: string,
  { json, strict, ...flags }: EnergyOptions & FileFlags & OutputFlags,
): Promise<void> {
  const [{ energy, formatEnergy }, { readInputs }, { print }] = await Promise.all([
    import("../node/index.js"),
    import("./inputs.js"),
    import("./print.js"),
  ]);
  const { model, options } = await readInputs(name, flags);
  const report = await energy(model, options);
  print(report, formatEnergy(report), { json, strict });
}
