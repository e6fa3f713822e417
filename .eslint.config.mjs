import js from "@eslint/js";
import globals from "globals";
import { builtinModules } from "node:module";
import typescript from "typescript-eslint";

/** What each folder of src/ may import. Only cli/ may import Node's modules. */
const BASE = ["floating", "algebra", "model"];
const LAYERS = {
  floating: [],
  runtime: ["floating"],
  algebra: ["floating"],
  model: ["floating", "algebra"],
  write: BASE,
  read: [...BASE, "write"],
  analysis: BASE,
  codegen: [...BASE, "runtime", "analysis"],
  study: [...BASE, "runtime", "analysis", "codegen"],
  check: [...BASE, "read", "runtime", "analysis", "codegen", "study"],
  paper: [...BASE, "read", "analysis", "check"],
  report: [...BASE, "read", "runtime", "analysis", "codegen", "study", "check"],
  library: [...BASE, "read", "write", "runtime", "analysis", "codegen", "study", "check", "paper", "report"],
  page: [], // Only src/index.ts, which is in no folder.
};

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const barred = [...Object.keys(LAYERS), "cli"].filter((other) => other !== layer && !allowed.includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join("|")})/`, message: "Imports point one way: see docs/architecture.md." },
    { regex: `^(node:|(${builtinModules.join("|")})$)`, message: "Only cli/ may use Node's modules." },
  ];
  return {
    files: [`src/${layer}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", "process", "Buffer", "require", "console"],
    },
  };
});

/** Conditions and assignments stand where a reader sees them. */
const plainStyle = {
  files: ["src/**"],
  rules: {
    "no-nested-ternary": "error",
    "no-implicit-coercion": ["error", { boolean: false, string: false }],
    "no-return-assign": ["error", "always"],
    "no-multi-assign": "error",
    "no-cond-assign": ["error", "always"],
    "no-sequences": ["error", { allowInParentheses: false }],
    "no-restricted-syntax": [
      "error",
      {
        selector: ":not(ExpressionStatement, ForStatement, ForStatement > SequenceExpression) > AssignmentExpression",
        message: "Give an assignment a statement of its own.",
      },
      {
        selector: "UnaryExpression[operator='+']",
        message: "Use Number() for a text, and a conditional for a boolean.",
      },
    ],
  },
};

export default typescript.config(
  { ignores: ["dist", "derivations"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["src/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  plainStyle,
  ...layerRules,
);
