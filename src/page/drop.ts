// Files that are dropped anywhere on the page, or chosen in a dialogue.
import { announceFailure } from "./dom.ts";
import type { FileSet } from "./worker/messages.ts";

type Found = readonly [path: string, file: File];

type FolderHandle = FileSystemHandle & AsyncIterable<[name: string, handle: FileSystemHandle]>;
type DroppedItem = DataTransferItem & { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> };

const MOST_FILES = 20_000;
const MOST_BYTES = 200e6;
const HIDDEN = /(?:^|\/)(?:\.|__MACOSX|node_modules)/;
/** What lies beside a paper, is often large, and is never read. */
const NO_TEXT = /\.(?:pdf|png|jpe?g|gif|tiff?|eps|svg|mp4|zip|gz|docx?|xlsx?|rds|rdata|mat|h5|ttf|otf)$/i;

let receiver: (files: FileSet) => Promise<void>;

async function collect(entry: FileSystemEntry, found: Found[]): Promise<void> {
  if (HIDDEN.test(entry.fullPath) || found.length > MOST_FILES) return;
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    found.push([entry.fullPath.slice(1), file]);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A folder's entries come in batches, and an empty one ends them.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    for (const inner of batch) await collect(inner, found);
  }
}

/** The same through a handle. Chromium refuses to list entries for a page that is a file, and only it has handles. */
async function collectByHandle(handle: FileSystemHandle, path: string, found: Found[]): Promise<void> {
  if (HIDDEN.test(path) || found.length > MOST_FILES) return;
  if (handle.kind === "file") found.push([path, await (handle as FileSystemFileHandle).getFile()]);
  else for await (const [name, inner] of handle as FolderHandle) await collectByHandle(inner, `${path}/${name}`, found);
}

async function deliver(found: readonly Found[]): Promise<void> {
  const wanted = found.length === 1 ? found : found.filter(([path]) => !NO_TEXT.test(path) && !HIDDEN.test(path));
  if (wanted.length === 0) throw { text: "There is no text among these files." };
  if (found.length > MOST_FILES || wanted.reduce((sum, [, { size }]) => sum + size, 0) > MOST_BYTES)
    throw { text: "These files are too many or too large. Drop only the document's own." };
  const contents = wanted.map(async ([path, file]) => [path, new Uint8Array(await file.arrayBuffer())]);
  await receiver(Object.fromEntries(await Promise.all(contents)));
}

async function takeDropped({ items }: DataTransfer): Promise<void> {
  // The items are gone after the first wait.
  const dropped = [...items].map((item: DroppedItem) => {
    const entry = item.webkitGetAsEntry();
    const folder = entry?.isDirectory ? entry : undefined;
    return { folder, handle: folder && item.getAsFileSystemHandle?.(), file: item.getAsFile() };
  });
  const found: Found[] = [];
  try {
    for (const { folder, handle, file } of dropped) {
      const granted = await handle;
      if (granted) await collectByHandle(granted, granted.name, found);
      else if (folder) await collect(folder, found);
      else if (file) found.push([file.name, file]);
    }
  } catch {
    throw { text: "The browser would not list this folder. Use “Choose a folder” under “Check a paper”." };
  }
  await deliver(found);
}

/** Takes the files that are dropped on a document, before the editor or the browser would. */
export function acceptDrops(target: Document): void {
  function onDrag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") takeDropped(event.dataTransfer).catch(announceFailure);
  }
  for (const type of ["dragover", "dragleave", "drop"] as const) target.addEventListener(type, onDrag, true);
}

/** Sends all files to `receive`. A button with `data-choose` opens the dialogue of the input that it names. */
export function receiveFiles(receive: typeof receiver): void {
  receiver = receive;
  acceptDrops(document);
  for (const button of document.querySelectorAll<HTMLElement>("[data-choose]")) {
    const input = document.getElementById(button.dataset.choose!) as HTMLInputElement;
    button.onclick = () => input.click();
    input.onchange = () => {
      deliver([...input.files!].map((file) => [file.webkitRelativePath || file.name, file])).catch(announceFailure);
      input.value = "";
    };
  }
}
