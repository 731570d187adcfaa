// Holds the user's setup, and decides when it runs.
import { Runner, withSteps } from "./runner.js";
import type { Setup, TextFile } from "./setup/fields.js";
import { readFiles, type Upload, withFiles, withGeometry } from "./setup/files.js";
import { isSmallRun, linkOf, setupOfLink } from "./setup/link.js";
import { filesOf, isMolecule, isShipped, isSmiles, OPENING, setupFor, withWater } from "./setup/models.js";
import { baseName, withRole } from "./setup/roles.js";
import { byId, setText } from "./ui/dom.js";
import { EditorPanel } from "./ui/editor-panel.js";
import { acceptFiles, showFiles } from "./ui/file-panel.js";
import { Form } from "./ui/form.js";
import { Results } from "./ui/results.js";
import { SmilesBar } from "./ui/smiles-bar.js";
import { showDevice, showStatus } from "./ui/status.js";
import { offerTakeAway } from "./ui/take-away.js";
import { Toolbar } from "./ui/toolbar.js";
import { type Fault, faultOf } from "./worker/protocol.js";

/** Browsers ignore a page that changes its address too often. */
const ADDRESS_MILLISECONDS = 300;

export class App {
  private setup = OPENING;
  /** The setup that was last started. An example that loads late must not replace it. */
  private started?: Setup;
  /** The user's own models, which stay in the picker while another runs. */
  private readonly own = new Map<string, Setup>();
  private addressTimer?: ReturnType<typeof setTimeout>;

  private readonly onError = (error: unknown): void => this.complain(faultOf(error));
  readonly runner: Runner = new Runner({
    onDevices: ([best]) => {
      showDevice(best);
      byId("no-webgpu").hidden = best.backend !== "cpu";
    },
    onState: () => showStatus(this.runner),
    onReports: () => {
      this.results.show();
      if (this.runner.main) this.toolbar.showChosenChains(this.runner.main.result.settings.chains);
    },
    onFault: (fault) => {
      this.results.show();
      this.complain(fault);
    },
  });
  private readonly results = new Results(this.runner, this.onError);
  private readonly form = new Form((settings) => this.change({ ...this.setup, settings }));
  private readonly toolbar = new Toolbar(
    (model) => this.run(this.own.get(model) ?? setupFor(model, this.setup)),
    (settings) => this.change({ ...this.setup, settings }),
  );
  private readonly smiles: SmilesBar = new SmilesBar({
    onSmiles: (model) => this.runOwn(model === this.setup.model ? this.setup : setupFor(model, this.setup)),
    onSolvent: () => isMolecule(this.setup.model) && this.change(withWater(this.setup, this.smiles.isWet)),
    onError: this.onError,
  });
  private readonly editor = new EditorPanel({
    onEdit: (file) => this.edit(file).catch(this.onError),
    onRun: () => this.run(this.setup),
    onError: this.onError,
  });

  constructor() {
    // Pressing the button leaves a field, whose change may start the run. The click must not then pause it.
    let stateAtPress = this.runner.state;
    byId("go").onpointerdown = () => (stateAtPress = this.runner.state);
    byId("go").onclick = ({ detail: clicks }) => {
      if (clicks === 0 || stateAtPress === "running" || this.runner.state !== "running") this.go();
    };
    byId("reset").onclick = () => this.reset();
    acceptFiles({
      onFiles: (uploads) => this.add(uploads),
      onGeometry: async (uploads) => {
        const [file] = await readFiles(uploads);
        this.run(withGeometry(this.setup, file));
      },
      onError: this.onError,
    });
    offerTakeAway(this.runner, () => this.linkWithSeed());
    addEventListener("hashchange", () => this.follow(location.hash));
    this.display(OPENING);
    showStatus(this.runner);
    this.results.show();
    this.follow(location.hash);
  }

  /** A broken link leaves all else as it was. */
  private follow(fragment: string): void {
    clearTimeout(this.addressTimer);
    if (!fragment) return this.run(OPENING);
    let setup: Setup;
    try {
      setup = setupOfLink(fragment);
    } catch (error) {
      return this.onError(error);
    }
    if (isSmallRun(setup)) return this.run(setup);
    this.reset();
    this.adopt(setup);
    byId("waiting").hidden = false;
    if (!isShipped(setup.model) && !isSmiles(setup.model)) this.editor.open();
  }

  private go(): void {
    const { runner } = this;
    if (runner.state === "running") return runner.pause();
    if (runner.state === "idle" || runner.state === "failed") return this.run(this.setup);
    if (runner.state !== "finished") return runner.resume();
    const steps = 2 * Math.max(1, ...[...runner.reports.values()].map(({ result }) => result.steps));

    this.adopt(withSteps(this.setup, steps));

    runner.resume(steps);
  }

  private reset(): void {
    this.started = undefined;
    this.complain();
    this.runner.reset();
  }

  /** After a reset, and for a link that waits, a change does not start the run. */
  private change(setup: Setup): void {
    if (this.runner.state === "idle") this.adopt(setup);
    else this.run(setup);
  }

  private run(setup: Setup): void {
    this.adopt(setup);
    this.complain();
    this.started = setup;
    filesOf(setup).then((files) => {
      if (this.started === setup) this.runner.start({ ...setup, files });
    }, this.onError);
  }

  /** The user's own molecule goes into the solvent that is shown. */
  private runOwn(setup: Setup): void {
    this.run(withWater(setup, this.smiles.isWet));
  }

  private async add(uploads: Upload[]): Promise<void> {
    const added = await readFiles(uploads);
    this.runOwn(withFiles(this.setup, added));
  }

  /** A model that came with the page becomes the user's own at the first edit, under a name that is still free. */
  private async edit({ name, content }: TextFile): Promise<void> {
    const { setup } = this;
    if (!isShipped(setup.model)) {
      const files = setup.files.map((file) => (file.name === setup.model ? { ...file, content } : file));
      return this.adopt({ ...setup, files });
    }
    let model = name;
    for (let copy = 2; this.own.has(model); copy++) model = name.replace(/(?=\.\w+$)/, `-${copy}`);
    const others = (await filesOf(setup)).filter((file) => file.name !== setup.model);
    const coordinates = withRole({ ...setup, files: others }, "coordinates").slice(0, -1);
    const kept = others.filter((file) => !coordinates.includes(file));
    const files = [{ name: model, content }, ...kept.map((file) => ({ ...file, name: baseName(file.name) }))];
    this.adopt({ ...setup, model, files });
  }

  private adopt(setup: Setup): void {
    this.display(setup);
    clearTimeout(this.addressTimer);
    if (setup === OPENING) return;
    this.addressTimer = setTimeout(() => this.writeAddress(setup), ADDRESS_MILLISECONDS);
  }

  private display(setup: Setup): void {
    this.setup = setup;
    if (!isShipped(setup.model)) this.own.set(setup.model, setup);
    this.toolbar.show(setup, [...this.own.keys()]);
    this.smiles.show(setup);
    this.form.show(setup);
    this.editor.show(setup);
    showFiles(setup, (removed) =>
      this.change({ ...setup, files: setup.files.filter((file) => !removed.includes(file)) }),
    );
  }

  private writeAddress(setup: Setup): void {
    const { fragment, whole } = linkOf(setup);
    history.replaceState(null, "", fragment);
    byId("partial-link").hidden = whole;
  }

  private linkWithSeed(): string {
    const { settings } = this.setup;
    clearTimeout(this.addressTimer);
    this.writeAddress({
      ...this.setup,
      settings: { ...settings, seed: settings.seed ?? this.runner.setup?.settings.seed },
    });
    return location.href;
  }

  private complain(fault?: Fault): void {
    byId("waiting").hidden = true;
    byId("error").hidden = !fault;
    setText(byId("error"), fault?.message ?? "");
    // The library asks for a setting by its flag.
    const asked = /--(molecule|force-field)\b/.exec(fault?.reason ?? "")?.[1];
    this.form.blame(fault?.place.file === undefined ? fault?.place.key : asked);
    this.editor.blame(fault);
    if (fault) byId("error").scrollIntoView({ block: "nearest" });
  }
}
