// CodeMirror, which is loaded when the editor is first opened.
import { yaml } from "@codemirror/lang-yaml";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment, Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { TextFile } from "../setup/fields.js";
import { kindOfName } from "../setup/roles.js";
import type { Fault } from "../worker/protocol.js";

const fromPage = Annotation.define<true>();

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();

  constructor(parent: HTMLElement, onEdit: (text: string) => void, onRun: () => void) {
    this.view = new EditorView({
      parent,
      extensions: [
        basicSetup,
        lintGutter(),
        this.language.of([]),
        Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => (onRun(), true) }])),
        EditorView.contentAttributes.of({ "aria-label": "Model file" }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((change) => change.annotation(fromPage))) onEdit(state.doc.toString());
        }),
      ],
    });
  }

  show({ name, content }: TextFile): void {
    const { doc } = this.view.state;
    this.view.dispatch({
      changes: doc.toString() === content ? [] : { from: 0, to: doc.length, insert: content },
      effects: this.language.reconfigure(kindOfName(name) === "formulas" ? yaml() : []),
      annotations: fromPage.of(true),
    });
  }

  /** Underlines a fault from its place to the end of its line. */
  mark(fault?: Fault): void {
    const { state } = this.view;
    if (!fault) return this.view.dispatch(setDiagnostics(state, []));
    const line = state.doc.line(Math.min(fault.place.line ?? 1, state.doc.lines));
    const from = Math.max(line.from, Math.min(line.from + (fault.place.column ?? 1) - 1, line.to - 1));
    this.view.dispatch(setDiagnostics(state, [{ from, to: line.to, severity: "error", message: fault.reason }]), {
      effects: EditorView.scrollIntoView(from),
    });
  }
}
