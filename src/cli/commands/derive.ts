import { summary } from "../../report/summary/index.ts";
import type { ModelFlags } from "../flags.ts";
import { loadModel, settingsOf } from "../input.ts";

export interface DeriveFlags extends ModelFlags {
  readonly out?: string;
  readonly bifurcation?: string;
}

export async function deriveCommand(file: string, flags: DeriveFlags): Promise<void> {
  const model = await loadModel(file, flags);
  if (flags.out !== undefined) {
    const [{ documentsUnder }, { writeDocuments }] = await Promise.all([
      import("../../library/documents.ts"),
      import("../documents.ts"),
    ]);
    const settings = { set: settingsOf(flags), scenario: flags.scenario };
    writeDocuments(flags.out, file, await documentsUnder(model, settings, { bifurcation: flags.bifurcation }));
  }
  if (flags.json) {
    const { derive } = await import("../../library/derive.ts");
    console.log(JSON.stringify(await derive(model, { bifurcation: flags.bifurcation })));
  } else console.log(summary(model, flags.bifurcation));
}
