// The view of a paper: its marked report, and a button for each of its systems.
import type { PaperSystem } from "../index.ts";
import { actionButton, announceFailure, asProblem, byId, saveFile } from "./dom.ts";
import { reportFrame } from "./frame.ts";
import { Lane } from "./lane.ts";
import type { Draft, Manuscript } from "./worker/messages.ts";

const MOST_STATES = 6;

/** Text with none of these is taken for Markdown, which may hold plain formulas too. */
const LATEX_MARKUP =
  /\\(?:documentclass|(?:sub)*section|newcommand|begin\{(?:document|equation|align|eqnarray|tabular))/;

export class PaperView {
  private readonly lane = new Lane();
  private readonly show = reportFrame(byId("report"));
  private paper?: Manuscript;

  constructor(private readonly openModel: (draft: Draft) => void) {
    byId("check-text").onclick = () => {
      const { value } = byId<HTMLTextAreaElement>("pasted");
      const name = LATEX_MARKUP.test(value) ? "pasted.tex" : "pasted.md";
      void this.check({ files: { [name]: new TextEncoder().encode(value) } });
    };
    byId("another-paper").onclick = () => {
      this.setChecked(false);
      byId("pasted").focus();
    };
  }

  async check(paper: Manuscript): Promise<void> {
    this.paper = paper;
    byId("paper-problem").textContent = "";
    try {
      const result = await this.lane.run("Checking the paper", undefined, (calls) => calls.checkPaper(paper));
      if (paper !== this.paper) return;
      const { html = "", systems = [] } = result;
      const readable = systems.filter(({ unread }) => unread === undefined);
      byId("systems").replaceChildren(...readable.map((system) => this.button(paper, system)));
      byId("save-report").onclick = () => saveFile({ name: "audit.html", content: html });
      await this.show(html);
      this.setChecked(true);
    } catch (error) {
      if (paper !== this.paper) return;
      this.setChecked(false);
      byId("paper-problem").textContent = `✗ ${asProblem(error).text}`;
    }
  }

  private setChecked(isChecked: boolean): void {
    byId("paper-intake").hidden = isChecked;
    byId("paper-checked").hidden = !isChecked;
  }

  private button(paper: Manuscript, { number, name, states }: PaperSystem): HTMLElement {
    const listed = [...states.slice(0, MOST_STATES), ...(states.length > MOST_STATES ? ["…"] : [])].join(", ");
    return actionButton(`Open ${name}: ${listed}`, () => {
      this.lane
        .run("Writing the model file", undefined, (calls) => calls.system(paper, number))
        .then((text) => this.openModel({ name: `system-${number}.model`, text, data: {} }), announceFailure);
    });
  }
}
