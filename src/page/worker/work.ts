// Every call that the page makes of the library. Each worker has them all, and keeps one model.
import { expose } from "comlink";
import { check, checkPaper, compile, convert, convertPaper, documents, fit, InputError } from "../../index.ts";
import { plotFit, preview, readModel, withSettings } from "../../index.ts";
import type { CheckResult, CompiledModel, Content, EquilibriumList, FitResult } from "../../index.ts";
import type { Model, Preview, ReadOptions, Simulation } from "../../index.ts";
import { fileOfKind, type DownloadRequest } from "./downloads.ts";
import type { Draft, Manuscript, InputProblem, SavedFile, SliderValues } from "./messages.ts";
import { problemOf, problemOfClaim, problemOfWarning } from "./problems.ts";

export interface DraftView extends Preview {
  readonly states: readonly string[];
  readonly start: number;
  readonly warnings: readonly InputProblem[];
}

export interface LiveCurves {
  /** NaN where it has no value, and undefined where the model has none. */
  readonly R0?: number;
  readonly course?: Simulation;
  /** Why there is no course. */
  readonly problem?: InputProblem;
}

/** Far finer than a screen shows, and one run where the default accuracy takes two or more. */
const CURVE_TOLERANCE = 1e-7;
const CURVE_POINTS = 400;

let current: { draft: Draft; model?: Model; compiled?: CompiledModel };

function readDraft({ name, text, data, scenario }: Draft): Model {
  let lacksFile = false;
  function include(path: string): string | undefined {
    // A dropped file has lost its folder, so its bare name serves too.
    const found = [path, path.replace(/^.*\//, "")].find((candidate) => Object.hasOwn(data, candidate));
    lacksFile = found === undefined;
    return found && data[found];
  }
  try {
    return readModel(text, { file: name, include, scenario });
  } catch (error) {
    throw lacksFile && error instanceof InputError ? Object.assign(error, { hint: "drop it on this page" }) : error;
  }
}

function model(): Model {
  current.model ??= readDraft(current.draft);
  return current.model;
}

function compiledAt(values: SliderValues): [CompiledModel, Float64Array] {
  current.compiled ??= compile(model());
  const { parameters, defaults } = current.compiled;
  const given = new Map(Object.entries(values));
  return [current.compiled, defaults.map((value, i) => given.get(parameters[i]) ?? value)];
}

function asInput({ files, main }: Manuscript): [Content, ReadOptions] {
  const [first, ...others] = Object.keys(files);
  return others.length === 0 && /\.zip$/i.test(first) ? [files[first], { file: first }] : [files, { file: main }];
}

const calls = {
  /** Makes a draft the one that later calls are about. */
  async use(draft: Draft): Promise<void> {
    current = { draft };
  },

  async view(): Promise<DraftView> {
    const { states, start = 0, warnings } = model();
    const problems = warnings.map((warning) => problemOfWarning(warning, current.draft.name));
    return { ...(await preview(model())), states, start, warnings: problems };
  },

  async curves(values: SliderValues, until: number): Promise<LiveCurves> {
    const [compiled, p] = compiledAt(values);
    const { start = 0 } = model();
    const R0 = compiled.R0?.(p);
    const at = (k: number): number => Math.min(until, start + ((until - start) * k) / CURVE_POINTS);
    const times = Array.from({ length: CURVE_POINTS + 1 }, (_, k) => at(k));
    try {
      return { R0, course: compiled.solve({ until, times, rtol: CURVE_TOLERANCE }, p) };
    } catch (error) {
      return { R0, problem: problemOf(error, current.draft.name) };
    }
  },

  async equilibria(values: SliderValues): Promise<EquilibriumList> {
    const [compiled, p] = compiledAt(values);
    return compiled.equilibria(p);
  },

  async derivation(set: SliderValues, fitted?: FitResult): Promise<string> {
    return (await documents(withSettings(model(), { set }), { fit: fitted })).html;
  },

  /** The number of the draft's claims, and those that do not hold. */
  async claims(): Promise<{ count: number; problems: InputProblem[] }> {
    const { claims } = await check(model());
    return { count: claims.length, problems: claims.filter(({ verdict }) => verdict !== "holds").map(problemOfClaim) };
  },

  async fit(file: string, set: SliderValues, onProgress: (doing: string) => void): Promise<[FitResult, string]> {
    const result = fit(model(), current.draft.data[file], { file, set, onProgress });
    return [result, await plotFit(model(), result, { columns: 1 })];
  },

  async download(set: SliderValues, request: DownloadRequest): Promise<SavedFile> {
    return fileOfKind(withSettings(model(), { set }), current.draft.name.replace(/\.\w+$/, ""), request);
  },

  async checkPaper(paper: Manuscript): Promise<CheckResult> {
    const [content, options] = asInput(paper);
    return checkPaper(content, { ...options, html: true });
  },

  /** One system of a paper as a model file. */
  async system(paper: Manuscript, system: number): Promise<string> {
    const [content, options] = asInput(paper);
    return (await convertPaper(content, { ...options, system })).text;
  },

  async fromSbml(file: string, bytes: Uint8Array): Promise<string> {
    return convert(readModel(bytes, { file })).text;
  },
};

export type WorkerCalls = typeof calls;

/** Between threads an error keeps only its message, so each call rejects with an `InputProblem`. */
function withProblems(call: (...args: never[]) => Promise<unknown>): typeof call {
  return (...args) => call(...args).catch((error) => Promise.reject(problemOf(error, current?.draft.name)));
}

expose(Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, withProblems(call)])));
