import type { PreviewParameter } from "../../index.ts";
import { actionButton, byId, htmlElement, nameElement } from "../dom.ts";
import type { SliderValues } from "../worker/messages.ts";

/** A contact matrix alone can have hundreds of parameters. */
const SHOWN_AT_FIRST = 40;

/** The model's own range. Without one, from 0 to three times the value, but not past 1 for what may be a share. */
export function sliderScale({ value: given, range }: PreviewParameter): { min: number; max: number; step: number } {
  const value = given ?? 0;
  const reach = value === 0 ? 1 : Number((3 * value).toPrecision(2));
  const end = value > 0 && value < 1 ? Math.min(1, reach) : reach;
  const [min, max] = range ?? [Math.min(0, end), Math.max(0, end)];
  return { min, max, step: Number(`1e${Math.floor(Math.log10((max - min || 1) / 100))}`) };
}

/** A slider and a field for each parameter. They leave the text as it is. */
export class Sliders {
  private parameters: readonly PreviewParameter[] = [];
  private moved = new Map<string, number>();
  private shown = SHOWN_AT_FIRST;

  constructor(private readonly onMove: () => void) {
    byId("reset").onclick = () => {
      this.set({});
      onMove();
    };
  }

  get values(): SliderValues {
    return Object.fromEntries(this.moved);
  }

  set(values: SliderValues): void {
    this.moved = new Map(Object.entries(values));
    this.draw();
  }

  /** Forgets the model, and keeps some values for the next. */
  restart(values: SliderValues): void {
    [this.parameters, this.shown] = [[], SHOWN_AT_FIRST];
    this.set(values);
  }

  /** A slider stays where it was moved to, unless the text has changed that value. */
  show(parameters: readonly PreviewParameter[]): void {
    for (const name of this.moved.keys()) {
      const [before, now] = [this.parameters, parameters].map((list) => list.find((one) => one.name === name));
      if (!now || (before && before.value !== now.value)) this.moved.delete(name);
    }
    this.parameters = parameters;
    this.draw();
  }

  private draw(): void {
    const rows = this.parameters.slice(0, this.shown).map((parameter) => this.row(parameter));
    const more = actionButton(`Show all ${this.parameters.length}`, () => {
      this.shown = Infinity;
      this.draw();
    });
    byId("sliders").replaceChildren(...rows, ...(rows.length < this.parameters.length ? [more] : []));
    byId<HTMLButtonElement>("reset").disabled = this.moved.size === 0;
  }

  private row(parameter: PreviewParameter): HTMLElement {
    const { name } = parameter;
    const value = this.moved.get(name) ?? parameter.value;
    const slider = htmlElement("input", { type: "range", ariaLabel: name });
    const field = htmlElement("input", {
      type: "number",
      step: "any",
      ariaLabel: `Value of ${name}`,
      placeholder: "no value",
    });
    const row = htmlElement("div", {}, nameElement(name), slider, field);
    const place = (at: number | null): void => {
      const own = sliderScale(parameter);
      const isWithin = at === null || (own.min <= at && at <= own.max);
      Object.assign(slider, isWithin ? own : sliderScale({ name, value: at, range: null }), { value: at ?? 0 });
    };
    const move = (to: number): void => {
      this.moved.set(name, to);
      row.className = "moved";
      byId<HTMLButtonElement>("reset").disabled = false;
      this.onMove();
    };
    place(value);
    field.value = value === null ? "" : `${Number(value.toPrecision(8))}`;
    row.className = this.moved.has(name) ? "moved" : "";
    slider.oninput = () => {
      field.value = slider.value;
      move(slider.valueAsNumber);
    };
    field.oninput = () => {
      if (!Number.isFinite(field.valueAsNumber)) return;
      place(field.valueAsNumber);
      move(field.valueAsNumber);
    };
    return row;
  }
}
