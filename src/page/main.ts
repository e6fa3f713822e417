// Joins the views, and sends what arrives to the right one: a link, dropped files, or the file of `episym open`.
import { announce, announceFailure, asMenu, byId, copyText, htmlElement, switcher } from "./dom.ts";
import { receiveFiles } from "./drop.ts";
import { Lane } from "./lane.ts";
import { fragmentOf, fromBase64, LINK_START, modelInFragment, type SharedModel } from "./link.ts";
import { ModelView } from "./model/view.ts";
import { PaperView } from "./paper.ts";
import type { FileSet } from "./worker/messages.ts";

const DATA_FILE = /\.(?:csv|tsv|dat)$/i;
const SBML_FILE = /\.(?:xml|sbml)$/i;
const DOCUMENT_FILE = /\.(?:tex|ltx|latex|[rs]nw|md|markdown|mdown|mmd|mdx|[rqj]md|ipynb|re?st|zip)$/i;
const PLAIN_FILE = /\.txt$|^[^./]+$/i;
const STORAGE_KEY = "episym";

const gallery: (SharedModel & { label: string })[] = JSON.parse(byId("gallery-models").textContent!);
const examples = byId<HTMLDetailsElement>("examples");
const showView = switcher(byId("views"));
const modelView = new ModelView();
const paperView = new PaperView(openModel);
const converter = new Lane();

function openModel(model: SharedModel): void {
  showView("model");
  modelView.open(model);
}

/** Text as editors and spreadsheets save it. */
function decoded(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** The texts of some files, by their paths from a folder. */
function textsOf(files: FileSet, paths: readonly string[], folder = ""): Record<string, string> {
  const within = (path: string): string => (path.startsWith(folder) ? path.slice(folder.length) : path);
  return Object.fromEntries(paths.map((path) => [within(path), decoded(files[path])]));
}

async function modelIn(files: FileSet, path: string, dataPaths: readonly string[]): Promise<SharedModel> {
  const folder = path.replace(/[^/]*$/, "");
  const text = SBML_FILE.test(path)
    ? await converter.run("Reading SBML", undefined, (calls) => calls.fromSbml(path, files[path]))
    : decoded(files[path]);
  return { name: path.slice(folder.length), text, data: textsOf(files, dataPaths, folder) };
}

/** As on the command line, a model file among the files stands for them. */
async function takeFiles(files: FileSet): Promise<void> {
  const paths = Object.keys(files).sort();
  const dataPaths = paths.filter((path) => DATA_FILE.test(path));
  const hasDocument = paths.some((path) => DOCUMENT_FILE.test(path));
  const otherModel = hasDocument ? undefined : paths.find((path) => SBML_FILE.test(path) || PLAIN_FILE.test(path));
  const model = paths.find((path) => /\.model$/i.test(path)) ?? otherModel;
  if (model !== undefined) {
    openModel(await modelIn(files, model, dataPaths));
    announce(`Opened ${model}.`);
  } else if (dataPaths.length > 0 && !hasDocument) {
    showView("model");
    modelView.addData(textsOf(files, dataPaths));
  } else {
    showView("paper");
    await paperView.check({ files });
  }
}

/** What `episym open` sends at first and after each save. The files are in base 64. */
interface Saved {
  readonly isPaper: boolean;
  readonly main?: string;
  readonly files: Readonly<Record<string, string>>;
  readonly problem?: string;
}

function followFile(address: string): void {
  let isFirst = true;
  async function take({ isPaper, main, files: packed, problem }: Saved): Promise<void> {
    if (problem) throw { text: problem };
    const files = Object.fromEntries(Object.entries(packed).map(([path, base64]) => [path, fromBase64(base64)]));
    if (isFirst && isPaper) {
      openModel(lastModel() ?? gallery[0]);
      showView("paper");
    }
    isFirst = false;
    if (isPaper || main === undefined) return paperView.check({ files, main });
    const others = Object.keys(files).filter((path) => path !== main);
    modelView.reload(await modelIn(files, main, others));
  }
  const events = new EventSource(address);
  events.onmessage = ({ data }) => void take(JSON.parse(data)).catch(announceFailure);
  events.onerror = () => {
    events.close();
    announce("episym open has stopped, so the file is no longer followed.");
  };
}

/** Opens the link's model, if there is one. The address then drops it, so that a reload keeps later edits. */
function openLink(): boolean {
  if (!location.hash.startsWith(LINK_START)) return false;
  try {
    openModel(modelInFragment(location.hash));
    history.replaceState(null, "", location.href.split("#")[0]);
    return true;
  } catch (error) {
    announceFailure(error);
    return false;
  }
}

/** The model that this tab had before a reload. A browser may refuse all storage. */
function lastModel(): SharedModel | undefined {
  try {
    return modelInFragment(sessionStorage.getItem(STORAGE_KEY) ?? "");
  } catch {
    return undefined;
  }
}

examples.lastElementChild!.append(...gallery.map(({ label }, i) => htmlElement("button", { value: `${i}` }, label)));
asMenu(examples, (choice) => {
  const example = gallery[Number(choice)];
  openModel(example);
  for (const file of Object.keys(example.data)) modelView.fit(file);
});
byId("copy-link").onclick = async () => {
  try {
    const link = location.href.split("#")[0] + fragmentOf(modelView.shared());
    await copyText(link, "The link is copied. It holds the model, its data and the sliders' values.");
  } catch (error) {
    announceFailure(error);
  }
};
receiveFiles(takeFiles);
addEventListener("hashchange", openLink);
addEventListener("pagehide", () => sessionStorage.setItem(STORAGE_KEY, fragmentOf(modelView.shared())));

const followed = document.querySelector<HTMLMetaElement>("meta[name=episym-events]")?.content;
const isLinked = openLink();
if (followed && !isLinked) followFile(followed);
else if (!isLinked) openModel(lastModel() ?? gallery[0]);
