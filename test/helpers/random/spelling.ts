// Writes a random model as people type one. Every choice here changes the spelling, and none the value.

const GREEK = { beta: "β", gamma: "γ", mu: "μ", sigma: "σ", Lambda: "Λ", omega: "ω" };

const bracketed = (terms) => (terms.length === 1 ? terms[0] : `(${terms.join(" + ")})`);

function shuffled(list, { random }) {
  return list
    .map((item) => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

/** The terms by which a flow is written. A force of infection may get a name, which goes into `definitions`. */
function termsOf(flow, style, definitions) {
  if (!flow.forces || style.incidence === "multiplied out") return flow.terms;
  if (style.incidence === "bracketed") return [`${flow.exposure}*${bracketed(flow.forces)}`];
  definitions.set(`lambda_${flow.to}`, flow.forces.join(" + "));
  return [`lambda_${flow.to}*${flow.exposure}`];
}

function rightSide(state, { flows, dice }, style, definitions) {
  const exits = flows.filter(({ from }) => from === state);
  const lumped = style.exits === "apart" ? [] : exits.filter(({ perHead }) => perHead);
  const signed = (sign, some) =>
    some.flatMap((flow) => termsOf(flow, style, definitions).map((term) => `${sign} ${term}`));
  const entries = flows.filter(({ to }) => to === state);
  const otherExits = exits.filter((flow) => !lumped.includes(flow));
  const terms = [...signed("+", entries), ...signed("-", otherExits)];
  // The shares p and 1 - p of one rate are lumped into that rate.
  const rates = lumped.map(({ perHead }) => perHead.replace(/^p\*/, "")).filter((rate) => !rate.startsWith("(1 - p)"));
  if (rates.length > 1 && style.exits === "named") {
    definitions.set(`k_${state}`, rates.join(" + "));
    terms.push(`- k_${state}*${state}`);
  } else if (rates.length > 0) terms.push(`- ${bracketed(rates)}*${state}`);
  return (style.isShuffled ? shuffled(terms, dice) : terms).join(" ").replace(/^\+ /, "");
}

/** The text of a model file. */
export function spell(draft) {
  const { pick, chance } = draft.dice;
  const style = {
    incidence: pick(["multiplied out", "bracketed", "named"]),
    exits: pick(["apart", "lumped", "lumped", "named"]),
    isShuffled: chance(0.3),
    derivative: pick([(state) => `${state}'`, (state) => `d${state}/dt`]),
  };
  const definitions = new Map();
  const order = chance(0.2) ? shuffled(draft.states, draft.dice) : draft.states;
  const equations = order.map((state) => `${style.derivative(state)} = ${rightSide(state, draft, style, definitions)}`);
  let text = [...equations, ...Array.from(definitions, ([name, formula]) => `${name} = ${formula}`)].join("\n");
  for (const [total, states] of Object.entries(draft.totals)) {
    const uses = new RegExp(`\\b${total}\\b`, "g");
    if (!text.match(uses)) continue;
    text = chance(0.2) ? text.replace(uses, bracketed(states)) : `${text}\n${total} = ${states.join(" + ")}`;
  }
  const values = Object.entries(draft.values).map(([name, value]) => `${name} = ${value}`);
  const starts = draft.states
    .filter((state) => draft.initial[state])
    .map((state) => `${state}(0) = ${draft.initial[state]}`);
  text = `${text}\n${values.join(", ")}\n${starts.join(", ")}\n`;
  if (chance(0.7)) text = text.replaceAll("**", "^");
  if (chance(0.2)) text = text.replace(/\b(beta|gamma|mu|sigma|Lambda|omega)\b/g, (name) => GREEK[name]);
  if (chance(0.2)) text = text.replace(/(?<=\w)\*(?=[A-Za-z])/g, " ");
  return text;
}
