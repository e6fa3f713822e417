import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { toFrac } from "../../../src/algebra/convert.ts";
import { toText } from "../../../src/algebra/trees/text.ts";
import { derive, type Derivation } from "../../../src/library/derivation/derive.ts";
import { readModelFile } from "../../../src/read/model-file/model-file.ts";
import { singularCommand } from "../algebra/systems.ts";
import { withinTolerance, type Benchmark, type Entrant } from "../benchmark.ts";
import { SINGULAR } from "../peers.ts";
import { ageGroups, paperModelPath, paperModelText, stages, type Family } from "./models.ts";

const pesantes = () => readModelFile({ name: "pesantes", text: paperModelText("pesantes-sli1i2ar") });

/**
 * A Gröbner basis of the equilibria over the field of the parameters. With `saturated`, w·L = 1 shuts out the
 * disease-free state. The answer is the endemic S at the model's values.
 */
function equilibriumInSingular(method: string, command: string, order: string, saturated: boolean): Entrant {
  const program = (folder: string) => {
    const { states, parameters, equations, values } = pesantes();
    const unknowns = saturated ? states.toReversed() : states;
    const setUp = `ring r = (0, ${parameters}), (${unknowns}, w), ${order}; option(redSB); ideal basis;
      ideal equations = ${equations.map(toText)}${saturated ? ", w*L - 1" : ""};`;
    const finish = `${parameters.map((name) => `basis = subst(basis, ${name}, ${toFrac(values.get(name)!)});`).join("\n")}
      number value = leadcoef(reduce(S, std(basis + ideal(w*L - 1))));
      string exact = string(value); ring floating = (real, 15), x, lp;
      execute("number rounded = 1.0 * " + exact + ";"); print("answer " + string(rounded));`;
    return singularCommand(folder, setUp, `basis = ${command}(equations);`, finish);
  };
  return { name: "Singular", method, needs: [SINGULAR], target: 0.01, limit: 45, program };
}

/** The whole command on one model of a family, checked against the family's own formula for R0. */
function growth(name: string, title: string, family: () => Family): Benchmark {
  const wholeProcess = (folder: string) => {
    writeFileSync(join(folder, "large.model"), family().text);
    return [process.execPath, "dist/cli.js", "derive", join(folder, "large.model"), "--json"];
  };
  const answer = (output: string) => `${(JSON.parse(output) as Derivation).values.R0}`;
  return {
    name,
    title,
    entrants: [{ name: "episym", limit: 60, wholeProcess, answer }],
    expected: () => `${family().R0}`,
    agree: withinTolerance(1e-9),
  };
}

export const benchmarks: Benchmark[] = [
  {
    name: "derivation-pesantes",
    title: "SLI₁I₂AR: whole derivation, against the endemic equilibrium alone",
    entrants: [
      {
        name: "episym",
        inNode: () => ({
          work: () => derive(pesantes()),
          answer: ({ values }: Derivation) => `${values.endemic?.[0].state.S}`,
        }),
      },
      equilibriumInSingular("lexicographic basis", "std", "lp", false),
      equilibriumInSingular("saturated, slimgb", "slimgb", "dp", true),
    ],
    agree: withinTolerance(1e-9),
  },
  {
    name: "start-up",
    title: "`episym derive` on SEIR, whole process",
    entrants: [
      {
        name: "episym",
        wholeProcess: () => [process.execPath, "dist/cli.js", "derive", paperModelPath("romero-seir")],
      },
      { name: "empty node", target: 3, wholeProcess: () => [process.execPath, "-e", ""] },
    ],
  },
  ...[10, 25, 50, 100, 200].map((n) => growth(`stages-${n}`, `\`derive --json\`, ${n} stages`, () => stages(n))),
  ...[4, 8, 16, 32, 64].map((n) => growth(`groups-${n}`, `\`derive --json\`, ${n} age groups`, () => ageGroups(n))),
];
