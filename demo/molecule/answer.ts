// A molecule's card: its formula, its conformers, and the chosen one in 3D. It is loaded with the first molecule.
import {
  type Conformer,
  describeLandscape,
  describeMolecule,
  formatConformersCsv,
  formatConformersSdf,
  type Result,
} from "mm-mcmc";
import type { Runner } from "../runner.js";
import { drugNameOf } from "../setup/drugs.js";
import { isSmiles } from "../setup/models.js";
import { baseName } from "../setup/roles.js";
import { byId, download, element, setText } from "../ui/dom.js";
import { faultOf } from "../worker/protocol.js";
import { ConformerTable } from "./conformer-table.js";
import { Formula } from "./formula.js";
import type { MoleculeView, Scene } from "./molecule-view.js";

/** A software renderer takes long over a frame, and the eye needs time for one too. */
const FRAME_MILLISECONDS = 700;
const MOST_OVERLAID = 20;

export class Answer {
  private readonly overlay = byId<HTMLInputElement>("overlay");
  private readonly table = new ConformerTable((place) => this.choose(place));
  private readonly formula: Formula;
  private view?: Promise<MoleculeView>;
  private result?: Result;
  /** By name, since places change while the run goes on. Until the user chooses, it is whichever is first. */
  private chosenName?: string;
  private drawn?: string;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(onTorsion: (name: string) => void) {
    this.formula = new Formula(onTorsion);
    this.overlay.onchange = () => void this.draw();
    byId("save-sdf").onclick = () =>
      download("conformers.sdf", "chemical/x-mdl-sdfile", formatConformersSdf(this.result!));
    byId("see-remarks").onclick = () => byId("remarks").scrollIntoView({ block: "center" });
    byId("save-conformers").onclick = () => download("conformers.csv", "text/csv", formatConformersCsv(this.result!));
  }

  show({ setup, main, formula }: Runner, torsion?: string): void {
    const result = (this.result = main?.result);
    if (!result) this.chosenName = undefined;
    const model = setup?.model ?? "";
    const name = isSmiles(model) ? drugNameOf(model) : baseName(model);
    setText(byId("molecule-name"), name ?? model);
    setText(byId("molecule-smiles"), name ? (isSmiles(model) ? model : (result?.molecule?.smiles ?? "")) : "");
    setText(byId("molecule-facts"), result?.molecule ? describeMolecule(result) : "");
    this.formula.show(formula, result, torsion);
    this.showConformers();
    this.timer ??= setTimeout(() => void this.draw(), this.drawn ? FRAME_MILLISECONDS : 0);
  }

  private choose(place: number): void {
    this.chosenName = this.result?.conformers?.[place].name;
    this.showConformers();
    void this.draw();
  }

  private get chosen(): Conformer | undefined {
    const conformers = this.result?.conformers ?? [];
    return conformers.find(({ name }) => name === this.chosenName) ?? conformers[0];
  }

  private showConformers(): void {
    const { result, chosen } = this;
    this.table.show(result?.conformers ?? [], chosen);
    byId("answer").classList.toggle("awaited", !chosen);
    for (const id of ["save-sdf", "save-conformers"]) byId<HTMLButtonElement>(id).disabled = !chosen;
    const sentences = result && chosen ? describeLandscape(result) : [];
    byId("landscape").replaceChildren(...sentences.map((sentence) => element("li", {}, sentence)));
    const doubts = result?.warnings.length ?? 0;
    byId("doubts").hidden = doubts === 0;
    setText(
      byId("see-remarks"),
      doubts === 1 ? "⚠ Read the warning on these figures" : `⚠ Read the ${doubts} warnings on these figures`,
    );
  }

  private async draw(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { chosen, result } = this;
    if (!chosen || !result?.molecule) return void (this.drawn = undefined);
    const conformers = result.conformers!;
    const others = this.overlay.checked ? conformers.filter((other) => other !== chosen).slice(0, MOST_OVERLAID) : [];
    const scene: Scene = {
      molecule: result.molecule,
      first: conformers[0].positions,
      chosen: chosen.positions,
      others: others.map(({ positions }) => positions),
    };
    const key = JSON.stringify(scene);
    if (key === this.drawn) return;
    this.drawn = key;
    const caption = byId("molecule-caption");
    try {
      this.view ??= import("./molecule-view.js").then(({ MoleculeView }) => new MoleculeView(byId("viewer")));
      (await this.view).show(scene);
      setText(byId("chosen-name"), chosen.name);
      setText(caption, "Its sample of the lowest energy. Drag to turn it.");
    } catch (error) {
      setText(caption, `The 3D view needs WebGL, and could not start: ${faultOf(error).message}`);
    }
  }
}
