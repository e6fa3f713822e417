import { toText } from "../../algebra/trees/text.ts";
import type { Directive, Model } from "../../model/model.ts";
import { wholeText } from "../../read/places.ts";
import type { Audit } from "../../check/audit.ts";
import type { Claim, Statement } from "../../check/language/claim.ts";
import { plainText } from "../../model/message.ts";

const quoted = (text: string): string => `"${text.replace(/\s+/g, " ").replaceAll('"', "'")}"`;

/** The statements that are found in a paper are comparisons, or else unchecked. */
function written(statement: Statement): string {
  if (statement.kind !== "comparison") return `unchecked ${quoted("reason" in statement ? statement.reason : "")}`;
  return `${toText(statement.left)} ${statement.relation.replace("==", "=")} ${toText(statement.right)}`;
}

function checkLine(claim: Claim): Directive {
  const { label, line, file = "", from, statement, where = [], given = [], note } = claim;
  const place = [from, `line ${line} of ${file.replace(/^.*[\\/]/, "")}`].filter(Boolean).join(", ");
  const clauses = [
    `${quoted(label)}: ${written(statement)}`,
    `from ${quoted(place)}`,
    ...Array.from(where, ([name, x]) => `where ${name} = ${toText(x)}`),
    ...given.map((condition) => `given ${written(condition)}`),
    claim.atSteadyState && "at steady state",
    claim.atValues && "at values",
    note && `note ${quoted(note)}`,
  ];
  return { keyword: "check", place: wholeText(clauses.filter(Boolean).join("\n  "), file) };
}

/** The model of a paper's system with its claims as `check` lines, which `episym check` judges alike. */
export function withCheckLines({ model, findings }: Audit): Model {
  // The steps of a derivation have names of their own, which in a model file would be the model's.
  const claims = findings
    .filter(({ claim }) => !claim.free)
    .map(({ claim, verdict, reason = "" }): Claim =>
      verdict === "undecided"
        ? {
            label: claim.label,
            line: claim.line,
            file: claim.file,
            statement: { kind: "unchecked", reason: plainText(reason) },
          }
        : claim,
    );
  return { ...model, directives: claims.map(checkLine) };
}
