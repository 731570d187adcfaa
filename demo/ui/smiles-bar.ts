// The box for a SMILES, the drugs under it, and the choice of water.
import { InputError, looksLikeSmiles } from "mm-mcmc";
import { drugNamed, DRUGS } from "../setup/drugs.js";
import type { Setup } from "../setup/fields.js";
import { isMolecule, isSmiles } from "../setup/models.js";
import { byId, element } from "./dom.js";

export interface SmilesListener {
  onSmiles(smiles: string): void;
  onSolvent(): void;
  onError(error: unknown): void;
}

export class SmilesBar {
  private readonly box = byId<HTMLInputElement>("smiles");
  private readonly water = byId<HTMLInputElement>("water");
  private readonly chips = new Map<string, HTMLElement>();
  private model?: string;

  constructor({ onSmiles, onSolvent, onError }: SmilesListener) {
    for (const [name, smiles] of DRUGS) {
      const onclick = (): void => onSmiles((this.box.value = smiles));
      this.chips.set(smiles, element("button", { type: "button", className: "chip", onclick }, name));
    }
    byId("drugs").append(...this.chips.values());
    byId("solvent").onchange = onSolvent;
    byId("smiles-bar").onsubmit = (event) => {
      event.preventDefault();
      // What follows a space is a name, as on a line of a .smi file, unless it is ChemAxon's extension in bars.
      const [text] = /^\S*(\s\|[^|]*\|)?/.exec(this.box.value.trim())!;
      const smiles = drugNamed(text) ?? text;
      if (looksLikeSmiles(smiles)) return onSmiles(smiles);
      const remedy =
        "Names are not looked up: copy a SMILES from PubChem or a drawing program, such as CCO for ethanol.";
      onError(
        new InputError(text ? `"${text.slice(0, 80)}" is not a SMILES. ${remedy}` : "Type a SMILES, such as CCO."),
      );
    };
  }

  get isWet(): boolean {
    return this.water.checked;
  }

  /** While another kind of model runs, the solvent waits here for the next molecule. */
  show({ model, settings }: Setup): void {
    if (model !== this.model) this.box.value = isSmiles(model) ? model : "";
    this.model = model;
    for (const [smiles, chip] of this.chips) chip.ariaPressed = String(smiles === model);
    if (isMolecule(model))
      byId<HTMLInputElement>((settings.solvent ?? settings.dielectric) ? "water" : "vacuum").checked = true;
  }
}
