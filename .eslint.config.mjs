import js from "@eslint/js";
import globals from "globals";
import { builtinModules } from "node:module";
import typescript from "typescript-eslint";

/** What each folder of src/ may import. Only cli/ may import Node's modules. */
const LAYERS = {
  algebra: [],
  model: ["algebra"],
  read: ["algebra", "model"],
  analysis: ["algebra", "model"],
  codegen: ["algebra", "model", "analysis"],
  numeric: ["algebra", "model", "analysis", "codegen"],
  check: ["algebra", "model", "read", "analysis", "codegen", "numeric"],
  report: ["algebra", "model", "analysis", "codegen", "numeric", "check"],
  library: ["algebra", "model", "read", "analysis", "codegen", "numeric", "check", "report"],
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

export default typescript.config(
  { ignores: ["dist", "derivations"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["src/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  ...layerRules,
);
