// The four theorems: each with its proof, its counterexample, or why it is open.
import { toExpr } from "../../../algebra/convert.ts";
import type { Frac } from "../../../algebra/frac.ts";
import { num, sym } from "../../../algebra/trees/expr.ts";
import { asDecimal } from "../../../algebra/trees/tidy.ts";
import type { LimitSystem, Witness } from "../../../analysis/theorems/certificate.ts";
import { THEOREM_NAMES, type TheoremName } from "../../../analysis/theorems/refutations.ts";
import { isThreshold, theoremSetting } from "../../../analysis/theorems/setting.ts";
import { theorems, type Proved, type Theorem } from "../../../analysis/theorems/theorems.ts";
import { THEOREM_SAYS, WITNESS_SHOWS } from "../../../analysis/theorems/wording.ts";
import { plainText } from "../../../model/message.ts";
import type { Model } from "../../../model/model.ts";
import { definitions, flatten, fragment, paragraph, section, strong, tex, text, toned, verdict } from "../../tree.ts";
import type { Blocks, Formula } from "../../tree.ts";
import { forAllValues } from "../proofs.ts";
import { names, prose } from "../prose.ts";
import type { Headline } from "../results.ts";
import { agreeing, lead, limitSteps, provisoText, settingFor, THIEME_1992 } from "./common.ts";
import { diagonalSteps, dulacSteps, indexSteps, persistenceSteps, spectralSteps } from "./endemic.ts";
import { extinctionProof, extinctionRemark } from "./extinction.ts";
import { LYAPUNOV_SIGN, volterraSteps } from "./volterra.ts";

/** In the order in which each proof can rest on those before it. */
const TITLES: Readonly<Record<TheoremName, string>> = {
  dfeGlobal: "Extinction below the threshold",
  endemicLocal: "Local stability of the endemic state",
  endemicUnique: "Existence and uniqueness of the endemic state",
  endemicGlobal: "Global stability of the endemic state",
};

const LABELS: Readonly<Record<TheoremName, string>> = {
  dfeGlobal: "Extinction",
  endemicUnique: "Uniqueness",
  endemicLocal: "Endemic, local",
  endemicGlobal: "Endemic, global",
};

/** The steps between "Proof." and a box. Each begins and ends with a paragraph. */
function asProof(steps: Blocks): Blocks {
  const blocks = flatten(steps);
  return blocks.map((block, i) => {
    if (block.kind !== "paragraph") return block;
    return paragraph(
      i === 0 ? [strong("Proof."), " "] : "",
      block.text,
      i === blocks.length - 1 ? [" ", tex`\square`] : "",
    );
  });
}

function witnessBlocks(model: Model, witness: Witness): Blocks {
  const written = (f: Frac): Formula => {
    const value = f.constant();
    return value ? (asDecimal(value) ?? num(value)) : toExpr(f);
  };
  const listed = (values: Witness["state"]): Blocks =>
    definitions([...values].map(([name, f]) => [sym(name), written(f)]));
  return [
    paragraph("Take"),
    listed(witness.parameters),
    witness.state.size > 0 && [paragraph("with the equilibrium"), listed(witness.state)],
    paragraph(text`Then ${prose(model, WITNESS_SHOWS[witness.kind])}. This is confirmed in exact arithmetic.`),
  ];
}

/** Writes the proofs in turn, and remembers what the reader has already been shown. */
class Proofs {
  private readonly shown = new Set<unknown>();
  private lastLimit: LimitSystem | undefined;

  constructor(private readonly model: Model) {}

  private isNew(part: unknown): boolean {
    return !this.shown.has(part) && !!this.shown.add(part);
  }

  private reduction(limit: LimitSystem): Blocks {
    const isSame = limit === this.lastLimit;
    this.lastLimit = limit;
    return !isSame && limitSteps(this.model, limit);
  }

  private boundsKey({ region, limit }: NonNullable<Proved["grounds"]["persistence" | "extinction"]>): string {
    return String([
      region.walls,
      region.sums.map(({ weights }) => [...weights]),
      limit.totals.map(({ states }) => states),
    ]);
  }

  private proofOf(name: TheoremName, { grounds: { extinction, persistence, local, dulac, diagonal } }: Proved): Blocks {
    const { model } = this;
    const { threshold } = settingFor(model);
    if (extinction && isThreshold(threshold)) {
      if (!extinction.hasMargin) this.shown.add(this.boundsKey(extinction));
      return extinctionProof(model, threshold, extinction);
    }
    if (name === "endemicLocal") {
      const steps =
        local!.kind === "volterra"
          ? volterraSteps(model, local!)
          : local!.kind === "spectral" && spectralSteps(model, local!);
      return [this.reduction(local!.limit), steps];
    }
    if (name === "endemicUnique") {
      const single =
        local!.kind === "volterra"
          ? paragraph(
              lead("Uniqueness."),
              "A second positive equilibrium would be another compact invariant set, and by the last proof there is none.",
            )
          : [this.reduction(local!.limit), indexSteps(model, local!)];
      return [persistenceSteps(model, persistence!, !this.isNew(this.boundsKey(persistence!))), single];
    }
    const { totals } = (dulac ?? diagonal ?? local!).limit;
    const lifted = totals.some(({ isConserved }) => !isConserved)
      ? paragraph(
          text`The limit set of a solution of the whole system is a compact invariant set of the reduced one, as in ${THIEME_1992}, so it is that equilibrium too.`,
        )
      : undefined;
    if (diagonal) return [this.reduction(diagonal.limit), diagonalSteps(model, diagonal), lifted];
    if (dulac) return [this.reduction(dulac.limit), dulacSteps(model, dulac), lifted];
    const sentence = text`By persistence, the limit set of a positive solution is a compact invariant set of positive states. By the function ${LYAPUNOV_SIGN} and LaSalle’s condition, the only such set is the equilibrium, which is stable.`;
    return [paragraph(sentence), lifted];
  }

  section(name: TheoremName, theorem: Theorem): Blocks {
    const { model } = this;
    const says = prose(model, THEOREM_SAYS[name]);
    if (theorem.verdict === "open")
      return section(
        TITLES[name],
        verdict(
          "open",
          "Open",
          text`This statement is neither proved nor refuted: ${says}. The obstacle: ${prose(model, theorem.reason)}.`,
        ),
      );
    if (theorem.verdict === "refuted") {
      const values = this.isNew(theorem.witness)
        ? witnessBlocks(model, theorem.witness)
        : paragraph("The values above show this too.");
      return section(
        TITLES[name],
        verdict("bad", "Refuted", text`This statement is false for some values: ${says}.`),
        values,
      );
    }
    const isAlways = theorem.grounds.extinction?.stages.every(({ falling }) => falling);
    const claim = isAlways ? "the infection dies out from every start, whatever the reproduction number is" : says;
    const everywhere = forAllValues(model).replace("for all values", "For all values of the parameters");
    const statement = verdict(
      "good",
      "Theorem",
      text`${everywhere}: ${claim}${provisoText(model, theorem.conditions)}.`,
    );
    const { extinction } = theorem.grounds;
    const proof = [asProof(this.proofOf(name, theorem)), extinction && extinctionRemark(model, extinction)];
    return section(TITLES[name], fragment("theorems", statement), proof);
  }
}

export function theoremsSection(model: Model): Blocks {
  const all = theorems(model);
  const reasons = new Set(
    THEOREM_NAMES.map((name) => (all[name].verdict === "open" ? plainText(all[name].reason) : name)),
  );
  if (reasons.size === 1 && all.dfeGlobal.verdict === "open")
    return section(
      "Theorems",
      verdict("open", "Open", text`No theorem on stability is given: ${prose(model, all.dfeGlobal.reason)}.`),
    );
  const { counters } = theoremSetting(model).value!;
  const proofs = new Proofs(model);
  return section(
    "Theorems",
    paragraph(
      "Each statement is about all admissible values of the parameters, and none rests on the given ones. Every identity and every sign in a proof is verified exactly.",
      counters.length > 0
        ? text` ${names(counters)} only ${agreeing(counters, "keeps count, and is", "keep count, and are")} left out.`
        : "",
    ),
    (Object.keys(TITLES) as TheoremName[]).map((name) => proofs.section(name, all[name])),
  );
}

export function theoremFindings(model: Model): Headline[] {
  const all = theorems(model);
  return THEOREM_NAMES.flatMap((name): Headline[] => {
    const [theorem, says] = [all[name], prose(model, THEOREM_SAYS[name])];
    if (theorem.verdict === "open") return [];
    if (theorem.verdict === "refuted")
      return [[LABELS[name], text`${toned("bad", "Refuted")}: it is not always true that ${says}.`]];
    return [[LABELS[name], text`Proved: ${says}${provisoText(model, theorem.conditions)}.`]];
  });
}
