// The curves that follow the sliders. They are drawn here, since a full plot would not fit in a frame.
import type { Simulation } from "../../index.ts";
import { byId, htmlElement, nameElement, numberText } from "../dom.ts";

/** Okabe and Ito's colours, as in the documents. Their number has no factor in common with that of the dashes. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["", "7 3", "2 2.5", "9 3 2 3", "13 4", "4 4", "9 2.5 2 2.5 2 2.5", "1.5 5", "16 3 5 3"];
const MARGIN = { left: 52, right: 16, top: 10, bottom: 22 };
const MOST_AT_FIRST = 8;
const MOST_INFECTED = 24;
const MOST_DECADES = 8;

function shape(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

const stroke = (i: number): Record<string, string> => ({
  class: "curve",
  stroke: COLOURS[i % COLOURS.length],
  "stroke-dasharray": DASHES[i % DASHES.length],
});

/** About five round numbers that reach from `low` or below to `high` or above. */
export function roundTicks(low: number, high: number, leastStep = 0): number[] {
  const rough = (high - low > 1e-300 ? high - low : 1) / 5.5;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(leastStep, unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10));
  const first = Math.floor(low / step + 1e-6);
  const count = Math.max(1, Math.ceil(high / step - 1e-6) - first);
  return Array.from({ length: count + 1 }, (_, k) => (first + k) * step);
}

export class LiveChart {
  private readonly box = byId("chart");
  private readonly log = byId<HTMLInputElement>("log-scale");
  private readonly axes = shape("g", {});
  private readonly curves = shape("g", { id: "curves" });
  /** What the axes show. They are drawn again only when that changes, as their text costs more than the curves. */
  private scales = "";
  private size = { width: 0, height: 0 };
  private states: readonly string[] = [];
  private shown = new Map<string, number>();
  private course?: Simulation;

  constructor() {
    this.box.append(shape("svg", { width: "100%", height: "100%", "aria-hidden": "true" }, this.axes, this.curves));
    this.log.onchange = () => this.draw(this.course);
    new ResizeObserver(([{ contentRect }]) => {
      this.size = contentRect;
      this.draw(this.course);
    }).observe(this.box);
  }

  /** Makes the legend, whose boxes choose the curves. Of many states it starts with the infected ones. */
  setStates(states: readonly string[], infected: readonly string[]): void {
    if (states.join() === this.states.join()) return;
    const first = states.length > MOST_AT_FIRST && infected.length > 0 ? infected : states;
    const order = [...new Set([...first, ...states])];
    this.states = states;
    this.shown = new Map(first.slice(0, MOST_INFECTED).map((name, i) => [name, i]));
    const entries = order.map((name, i) => {
      const box = htmlElement("input", { type: "checkbox", checked: this.shown.has(name), ariaLabel: `Show ${name}` });
      box.onchange = () => {
        if (box.checked) this.shown.set(name, i);
        else this.shown.delete(name);
        this.draw(this.course);
      };
      const sample = shape("svg", { width: 26, height: 6 }, shape("path", { d: "M0 3H26", ...stroke(i) }));
      return htmlElement("label", {}, box, sample, nameElement(name));
    });
    byId("legend").replaceChildren(...entries);
  }

  draw(course: Simulation | undefined): void {
    this.course = course;
    const { width, height } = this.size;
    if (!course || width === 0) {
      this.scales = "";
      for (const group of [this.axes, this.curves]) group.replaceChildren();
      return;
    }
    const isLog = this.log.checked;
    const lines = [...this.shown]
      .filter(([name]) => Object.hasOwn(course.states, name))
      .map(([name, style]) => ({ style, values: isLog ? course.states[name].map(Math.log10) : course.states[name] }));
    const all = lines.flatMap(({ values }) => values).filter(Number.isFinite);
    const ends = all.length > 0 && isLog ? all[0] : 0;
    const [least, most] = [Math.min, Math.max].map((pick) => all.reduce((a, b) => pick(a, b), ends));
    const levels = isLog ? roundTicks(Math.max(least, most - MOST_DECADES), most, 1) : roundTicks(least, most);

    const [start, end, low, high] = [course.t[0], course.t.at(-1)!, levels[0], levels.at(-1)!];
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    const x = (t: number): number => MARGIN.left + ((t - start) / (end - start)) * (right - MARGIN.left);
    const y = (value: number): number => bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top);
    const path = (values: readonly number[]): string => {
      const isDrawn = (k: number): boolean => Number.isFinite(values[k]) && (!isLog || values[k] >= low);
      const point = (k: number): string => `${x(course.t[k]).toFixed(1)} ${y(values[k]).toFixed(1)}`;
      const command = (k: number): string => (isDrawn(k - 1) ? "L" : "M");
      return values.map((_, k) => (isDrawn(k) ? command(k) + point(k) : "")).join("");
    };

    this.curves.replaceChildren(
      ...lines.map(({ style, values }) => shape("path", { d: path(values), ...stroke(style) })),
    );

    const scales = [width, height, start, end, isLog, levels].join();
    if (scales === this.scales) return;
    this.scales = scales;
    const times = roundTicks(start, end).filter((t) => x(t) > MARGIN.left - 1 && x(t) < right + 1);
    this.axes.replaceChildren(
      ...levels.flatMap((level) => [
        shape("path", { class: level === low ? "axis" : "grid", d: `M${MARGIN.left} ${y(level)}H${right}` }),
        shape(
          "text",
          { x: MARGIN.left - 6, y: y(level) + 4, "text-anchor": "end" },
          tickText(isLog ? 10 ** level : level),
        ),
      ]),
      ...times.flatMap((t) => [
        shape("path", { class: "axis", d: `M${x(t)} ${bottom}v4` }),
        shape("text", { x: x(t), y: height - 5, "text-anchor": "middle" }, numberText(t, 6)),
      ]),
    );
  }
}

/** Short enough for the margin. */
function tickText(value: number): string {
  const plain = numberText(value);
  return plain.length > 6 ? Number(value.toPrecision(4)).toExponential().replace("e+", "e") : plain;
}
