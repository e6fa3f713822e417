// Small SBML documents for tests. Formulas are prefix lists: ["times", "k", "A"].

export function markup(x) {
  if (typeof x === "number") return `<cn>${x}</cn>`;
  if (x === "time") return '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>';
  if (typeof x === "string") return x.startsWith("<") ? x : `<ci> ${x} </ci>`;
  const [head, ...args] = x;
  const inside = args.map(markup).join("");
  if (["piecewise", "piece", "otherwise", "degree", "logbase", "bvar", "lambda"].includes(head)) {
    return `<${head}>${inside}</${head}>`;
  }
  return `<apply>${head.startsWith("<") ? head : `<${head}/>`}${inside}</apply>`;
}

export const math = (x) => `<math xmlns="http://www.w3.org/1998/Math/MathML">${markup(x)}</math>`;
export const list = (name, ...items) => `<listOf${name}>\n${items.join("\n")}\n</listOf${name}>\n`;

export const sbml = (...parts) =>
  `<?xml version="1.0"?>\n<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
<model>\n${parts.join("")}</model>\n</sbml>`;

export const parameters = (values) =>
  list("Parameters", ...Object.entries(values).map(([id, value]) => `<parameter id="${id}" value="${value}"/>`));

export const rule = (kind, variable, x) => `<${kind}Rule variable="${variable}">${math(x)}</${kind}Rule>`;
export const initially = (symbol, x) => `<initialAssignment symbol="${symbol}">${math(x)}</initialAssignment>`;

export const lambda = (id, names, body) =>
  `<functionDefinition id="${id}">${math(["lambda", ...names.map((name) => ["bvar", name]), body])}</functionDefinition>`;

export function reaction(id, from, to, rate, locals = {}) {
  const side = (name, counts) =>
    list(
      name,
      ...Object.entries(counts).map(([species, n]) => `<speciesReference species="${species}" stoichiometry="${n}"/>`),
    );
  const own = Object.entries(locals).map(([name, value]) => `<localParameter id="${name}" value="${value}"/>`);
  const law = `<kineticLaw>${math(rate)}${list("LocalParameters", ...own)}</kineticLaw>`;
  return `<reaction id="${id}">${side("Reactants", from)}${side("Products", to)}${law}</reaction>`;
}

export function event(trigger, assignments, { initialValue = true, more = "" } = {}) {
  const items = Object.entries(assignments).map(
    ([id, x]) => `<eventAssignment variable="${id}">${math(x)}</eventAssignment>`,
  );
  return `<event><trigger initialValue="${initialValue}">${math(trigger)}</trigger>${more}${list("EventAssignments", ...items)}</event>`;
}
