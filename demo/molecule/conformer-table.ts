// The conformers, the most populated first. A row is kept while its place is, so that a live table keeps its focus.
import { type Conformer, withError } from "mm-mcmc";
import { byId, element, setText } from "../ui/dom.js";

class Row {
  private readonly rank = element("td", { className: "rank" });
  private readonly name = element("button", { type: "button" });
  private readonly population = element("div", { className: "population" });
  private readonly freeEnergy = element("td");
  private readonly copies = element("td");
  readonly root = element(
    "tr",
    {},
    this.rank,
    element("th", { scope: "row" }, this.name),
    element("td", {}, this.population),
    this.freeEnergy,
    this.copies,
  );

  show(conformer: Conformer, isChosen: boolean, place: number, largest: number): void {
    const { name, population, standardError, freeEnergy, freeEnergyError, degeneracy } = conformer;
    setText(this.rank, String(place + 1));
    setText(this.name, name);
    this.name.ariaPressed = String(isChosen);
    setText(this.population, withError(100 * population, standardError && 100 * standardError));
    this.population.style.setProperty("--share", String(population / largest));
    setText(this.freeEnergy, place === 0 ? "0" : withError(freeEnergy, freeEnergyError));
    setText(this.copies, String(degeneracy));
  }
}

export class ConformerTable {
  private readonly body = byId<HTMLTableSectionElement>("conformers");
  private readonly rows: Row[] = [];

  constructor(private readonly onChoice: (place: number) => void) {}

  show(conformers: Conformer[], chosen?: Conformer): void {
    for (const { root } of this.rows.splice(conformers.length)) root.remove();
    while (this.rows.length < conformers.length) {
      const [row, place] = [new Row(), this.rows.length];
      row.root.onclick = () => this.onChoice(place);
      this.body.append(row.root);
      this.rows.push(row);
    }
    conformers.forEach((conformer, i) =>
      this.rows[i].show(conformer, conformer === chosen, i, conformers[0].population),
    );
  }
}
