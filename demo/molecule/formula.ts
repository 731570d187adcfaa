// The structural formula, on which each bond that turns is a button.
import type { Result } from "mm-mcmc";
import { byId, parseSvg } from "../ui/dom.js";

const SVG = "http://www.w3.org/2000/svg";

export class Formula {
  private readonly root = byId("formula");
  private readonly marks = new Map<string, SVGElement>();
  private svg?: string;

  constructor(private readonly onTorsion: (name: string) => void) {}

  show(svg: string | undefined, result: Result | undefined, chosen?: string): void {
    if (svg !== this.svg) {
      this.svg = svg;
      this.marks.clear();
      this.root.replaceChildren(...(svg ? [parseSvg(svg)] : []));
    }
    if (this.marks.size === 0 && svg && result) this.markTorsions(result);
    for (const [name, mark] of this.marks) mark.ariaPressed = String(name === chosen);
  }

  private markTorsions({ molecule }: Result): void {
    for (const { name, atoms, isTop } of molecule?.torsions ?? []) {
      const lines = [...this.root.querySelectorAll(`path.atom-${atoms[1]}.atom-${atoms[2]}`)];
      if (lines.length === 0) continue;
      const mark = document.createElementNS(SVG, "g");
      // A methyl group makes no conformer, so its bond shows only under the pointer.
      mark.classList.add("torsion", isTop ? "minor" : "major");
      Object.assign(mark, { role: "button", tabIndex: 0, ariaLabel: `Show the profile of ${name}` });
      for (const line of lines) {
        mark.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", line.getAttribute("d")!);
      }
      mark.onclick = () => this.onTorsion(name);
      mark.onkeydown = (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        this.onTorsion(name);
      };
      this.root.firstElementChild!.prepend(mark);
      this.marks.set(name, mark);
    }
  }
}
