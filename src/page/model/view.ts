// The view of a model. Each kind of work has a worker of its own, so the curves never wait behind a derivation.
import { proxy } from "comlink";
import type { FitResult } from "../../index.ts";
import { announceFailure, asMenu, asProblem, byId, saveFile, switcher } from "../dom.ts";
import { reportFrame } from "../frame.ts";
import { Lane } from "../lane.ts";
import type { SharedModel } from "../link.ts";
import type { Draft } from "../worker/messages.ts";
import type { DraftView } from "../worker/work.ts";
import { LiveChart } from "./chart.ts";
import { listData } from "./data.ts";
import { ModelEditor, type EditorMark } from "./editor.ts";
import { fitElements, growOnly, remarkElements, remarksOnCourse, showEquilibria, showR0 } from "./numbers.ts";
import { Sliders } from "./sliders.ts";

const TYPING_PAUSE_MS = 150;
const DERIVATION_PAUSE_MS = 400;
const USUAL_SPAN = 100;

/** The library tells a file's kind by its ending, and the editor holds a model file whatever it came from. */
const modelName = (name: string): string => `${name.replace(/^.*[/\\]|\.\w+$/g, "").slice(0, 80) || "untitled"}.model`;

export class ModelView {
  private readonly lanes = {
    look: new Lane(),
    curves: new Lane(),
    derivation: new Lane(),
    claims: new Lane(),
    fit: new Lane(),
    download: new Lane(),
  };
  private readonly editor = new ModelEditor(() => this.onEdit());
  private readonly sliders = new Sliders(() => this.onMove());
  private readonly chart = new LiveChart();
  private readonly showEquations = reportFrame(byId("equations"));
  private readonly showDerivation = reportFrame(byId("derivation"));
  private readonly showPanel = switcher(byId("panels"), () => void this.derive());
  private readonly releaseFindings = growOnly(byId("findings"));
  private readonly untilField = byId<HTMLInputElement>("until");
  private readonly scenarioField = byId<HTMLSelectElement>("scenario");

  private draft: Draft = { name: "untitled.model", text: "", data: {} };
  /** The last draft that could be read. Its results stay while the text has an error. */
  private shown?: { draft: Draft; view: DraftView };
  /** The last time, once the reader has chosen one. */
  private until?: number;
  /** A fit, until the text or a slider changes. */
  private fitted?: FitResult;
  /** The derivation at the present values, once it has been asked for. */
  private derivation?: Promise<string>;
  private isReading = false;
  private timers: { typing?: number; derivation?: number } = {};

  constructor() {
    this.lanes.look.start();
    this.untilField.oninput = () => {
      const { valueAsNumber } = this.untilField;
      if (!(valueAsNumber > (this.shown?.view.start ?? 0))) return;
      this.until = valueAsNumber;
      this.drawCurves();
    };
    this.scenarioField.onchange = () => {
      this.sliders.set({});
      void this.read({ scenario: this.scenarioField.value || undefined });
    };
    asMenu(byId("downloads"), (kind) => void this.download(kind).catch(announceFailure));
  }

  open({ name, text, data, scenario, values = {}, until }: SharedModel): void {
    [this.until, this.shown] = [until, undefined];
    this.sliders.restart(values);
    this.chart.draw(undefined);
    for (const id of ["R0", "points", "point-remarks", "course-remarks"]) byId(id).replaceChildren();
    byId("model").dataset.state = "empty";
    void this.showDerivation("");
    this.editor.replace(text);
    if (!byId("data").hidden) this.showPanel("equations");
    void this.read({ name: modelName(name), data, scenario });
  }

  /** Takes a new version of the same model. The sliders and the dropped files stay. */
  reload({ name, text, data }: Draft): void {
    this.editor.replace(text);
    void this.read({ name: modelName(name), data: { ...this.draft.data, ...data } });
  }

  addData(data: Draft["data"]): void {
    void this.read({ data: { ...this.draft.data, ...data } });
    this.showPanel("data");
    byId("data-files").scrollIntoView({ block: "nearest" });
  }

  shared(): SharedModel {
    return { ...this.draft, text: this.editor.text, values: this.sliders.values, until: this.until };
  }

  fit(file: string): void {
    if (this.draft.text !== this.editor.text) void this.read();
    const { draft, lanes } = this;
    const onProgress = proxy((doing: string) => lanes.fit.report(`Fitting: ${doing}`));
    this.showPanel("data");
    lanes.fit
      .run("Fitting", draft, (calls) => calls.fit(file, this.sliders.values, onProgress))
      .then(([result, svg]) => draft === this.draft && this.showFit(result, svg))
      .catch((error) => byId("fit").replaceChildren(...remarkElements([`✗ ${asProblem(error).text}`])));
  }

  private showFit(result: FitResult, svg: string): void {
    const estimates = Object.entries(result.estimates).map(([name, { value }]) => [name, Number(value.toPrecision(6))]);
    byId("fit").replaceChildren(...fitElements(result, svg));
    this.sliders.set({ ...this.sliders.values, ...Object.fromEntries(estimates) });
    this.fitted = result;
    this.refresh();
  }

  private onEdit(): void {
    clearTimeout(this.timers.typing);
    this.timers.typing = window.setTimeout(() => this.read(), TYPING_PAUSE_MS);
  }

  /** Reads the editor's text, with any other changes to the draft. */
  private async read(changes: Partial<Draft> = {}): Promise<void> {
    clearTimeout(this.timers.typing);
    const draft = { ...this.draft, ...changes, text: this.editor.text };
    [this.draft, this.fitted, this.isReading] = [draft, undefined, true];
    byId("file-name").textContent = draft.name;
    byId("claims").textContent = "";
    byId("fit").replaceChildren();
    this.listData();
    try {
      const reading = this.lanes.look.run("Reading the model", draft, (calls) => calls.view());
      this.lanes.curves.start();
      const view = await reading;
      if (draft === this.draft) this.show(draft, view);
    } catch (error) {
      if (draft !== this.draft) return;
      // The text may have lost the scenario, and with an error there is no list to choose another from.
      if (draft.scenario !== undefined && !draft.text.includes(draft.scenario))
        return this.read({ scenario: undefined });
      this.isReading = false;
      this.editor.mark([{ ...asProblem(error), severity: "error" }]);
      byId("model").dataset.state = this.shown ? "stale" : "empty";
    }
  }

  private show(draft: Draft, view: DraftView): void {
    [this.shown, this.isReading] = [{ draft, view }, false];
    byId("model").dataset.state = "read";
    void this.showEquations(view.html).then(() => performance.mark("formulas"));
    const warnings = view.warnings.map((warning): EditorMark => ({ ...warning, severity: "warning" }));
    this.editor.mark(warnings);
    this.sliders.show(view.parameters);
    this.releaseFindings();
    this.chart.setStates(view.states, view.infected);
    this.untilField.value = `${this.lastTime(view)}`;
    this.scenarioField.replaceChildren(
      new Option("as written", ""),
      ...view.scenarios.map((name) => new Option(name, name)),
    );
    this.scenarioField.value = draft.scenario ?? "";
    this.scenarioField.parentElement!.hidden = view.scenarios.length === 0;
    byId("caveats").replaceChildren(...remarkElements(view.caveats));
    this.refresh();
    if (/^\s*check\b/m.test(draft.text)) void this.check(draft, warnings);
  }

  private lastTime({ start, until }: DraftView): number {
    return this.until !== undefined && this.until > start ? this.until : (until ?? start + USUAL_SPAN);
  }

  private onMove(): void {
    this.fitted = undefined;
    this.refresh();
  }

  private refresh(): void {
    this.derivation = undefined;
    this.drawCurves();
    this.listEquilibria();
    byId("derivation").classList.add("outdated");
    clearTimeout(this.timers.derivation);
    this.timers.derivation = window.setTimeout(() => this.derive(), DERIVATION_PAUSE_MS);
  }

  private drawCurves(): void {
    if (!this.shown) return;
    const { draft, view } = this.shown;
    void this.lanes.curves
      .run("Solving", draft, (calls) => calls.curves(this.sliders.values, this.lastTime(view)))
      .catch((error) => ({ R0: NaN, course: undefined, problem: asProblem(error) }))
      .then(({ R0, course, problem }) => {
        if (draft !== this.shown?.draft) return;
        showR0(R0);
        this.chart.draw(course);
        const remarks = problem
          ? [`No curves: ${problem.text.split("\n")[0]}`]
          : remarksOnCourse(course!, view.infected);
        byId("course-remarks").replaceChildren(...remarkElements(remarks));
      });
  }

  private listEquilibria(): void {
    // A newer draft that waits to be read in this lane must not be displaced.
    if (!this.shown || this.isReading) return;
    const { draft } = this.shown;
    void this.lanes.look
      .run("Finding the equilibria", draft, (calls) => calls.equilibria(this.sliders.values))
      .catch((error) => ({
        points: [],
        complete: false,
        remarks: [`No equilibria are listed. ${asProblem(error).text}`],
      }))
      .then((list) => draft === this.shown?.draft && showEquilibria(list));
  }

  /** The derivation is made only while it is in view. */
  private async derive(): Promise<void> {
    if (!this.shown || this.derivation || byId("derivation").hidden) return;
    const asked = this.lanes.derivation.run("Deriving", this.shown.draft, (calls) =>
      calls.derivation(this.sliders.values, this.fitted),
    );
    this.derivation = asked;
    try {
      const html = await asked;
      if (asked !== this.derivation) return;
      await this.showDerivation(html);
      byId("derivation").classList.remove("outdated");
    } catch (error) {
      if (asked !== this.derivation) return;
      this.derivation = undefined;
      await this.showDerivation("");
      announceFailure(error);
    }
  }

  /** Marks the `check` lines that do not hold. They are decided at the text's own values. */
  private async check(draft: Draft, warnings: readonly EditorMark[]): Promise<void> {
    const { count, problems } = await this.lanes.claims
      .run("Checking the claims", draft, (calls) => calls.claims())
      .catch((error) => ({ count: 0, problems: [asProblem(error)] }));
    if (draft !== this.draft || draft.text !== this.editor.text) return;
    byId("claims").textContent = count > 0 ? `Claims that hold: ${count - problems.length} of ${count}` : "";
    this.editor.mark([...problems.map((problem): EditorMark => ({ ...problem, severity: "warning" })), ...warnings]);
  }

  private listData(): void {
    listData(this.draft.data, /^\s*observe\b.*[~∼]/m.test(this.draft.text), {
      fit: (file) => this.fit(file),
      observe: (column) => {
        const { infected = [], states = [], parameters = [] } = this.shown?.view ?? {};
        const lines = [
          "# Say what the column counts, and what to estimate.",
          `observe ${column} ~ poisson(${infected.at(-1) ?? states[0] ?? "I"})`,
          `fit: ${parameters[0]?.name ?? "beta"}`,
        ];
        this.editor.append(lines.join("\n"));
      },
      remove: (file) => {
        const others = Object.entries(this.draft.data).filter(([name]) => name !== file);
        void this.read({ data: Object.fromEntries(others) });
      },
    });
  }

  private async download(kind: string): Promise<void> {
    const [draft, { values }] = [{ ...this.draft, text: this.editor.text }, this.sliders];
    const isAsTyped = Object.keys(values).length === 0 && draft.scenario === undefined;
    if (kind === "model" && isAsTyped) return saveFile({ name: draft.name, content: draft.text });
    const request = { kind, until: this.shown ? this.lastTime(this.shown.view) : USUAL_SPAN, fit: this.fitted };
    saveFile(await this.lanes.download.run("Writing the file", draft, (calls) => calls.download(values, request)));
  }
}
