// The settings' controls.
import { type Field, type FieldKey, FIELDS, type Settings, type Setup } from "../setup/fields.js";
import { isMolecule } from "../setup/models.js";
import { METHOD_NAMES } from "../setup/options.js";
import { byId, element } from "./dom.js";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const CHOICE_NAMES: Record<string, string> = { ...METHOD_NAMES, both: "Both" };
const FOLDED = {
  Molecule: "Molecule",
  Proposal: "Proposal",
  Model: "Free energy and reconstruction",
  Stopping: "Stopping",
  Device: "Device",
};

function controlOf({ key, kind, hint = "" }: Field): Control {
  const common = { id: `field-${key}`, name: key };
  if (typeof kind !== "string")
    return element(
      "select",
      common,
      ...kind.map((value, i) => new Option(CHOICE_NAMES[value] ?? value, i ? value : "")),
    );
  const typed = {
    ...common,
    placeholder: hint,
    spellcheck: false,
    autocapitalize: "off",
    autocomplete: "off" as const,
  };
  return kind === "expressions" || kind === "numbers"
    ? element("textarea", { ...typed, rows: 1 })
    : element("input", typed);
}

export class Form {
  private readonly controls = new Map<FieldKey, Control>(FIELDS.map((field) => [field.key, controlOf(field)]));

  constructor(onChange: (settings: Settings) => void) {
    const group = (name: string): HTMLElement =>
      element(
        "div",
        { className: "fields" },
        ...FIELDS.filter((field) => field.group === name).map(({ key, label }) => {
          const control = this.controls.get(key)!;
          return element("div", {}, element("label", { htmlFor: control.id }, label), control);
        }),
      );
    const form = byId<HTMLFormElement>("settings");
    form.append(
      group("Run"),
      ...Object.entries(FOLDED).map(([name, title]) =>
        element(
          "details",
          { id: `group-${name.toLowerCase()}`, open: name === "Molecule" },
          element("summary", {}, title),
          group(name),
        ),
      ),
    );
    form.onchange = () => onChange(this.read());
    form.onsubmit = (event) => event.preventDefault();
  }

  show({ model, settings }: Setup): void {
    const isSet = FIELDS.some(({ key, group }) => group === "Molecule" && settings[key]);
    byId("group-molecule").hidden = !isMolecule(model) && !isSet;
    for (const [key, control] of this.controls) {
      if (control.value.trim() !== (settings[key] ?? "")) control.value = settings[key] ?? "";
    }
  }

  /** Marks the field that an error's key belongs to, and no other. */
  blame(key = ""): void {
    const wanted = key.split(".")[0].replaceAll("-", "").toLowerCase();
    for (const [name, control] of this.controls) {
      const isWrong = name.toLowerCase() === wanted;
      control.ariaInvalid = String(isWrong);
      if (isWrong) control.closest("details")?.setAttribute("open", "");
    }
  }

  private read(): Settings {
    return Object.fromEntries([...this.controls].map(([key, { value }]) => [key, value.trim() || undefined]));
  }
}
