import { argumentsOf, listed, type Language } from "./language.ts";

const SPECTRAL_RADIUS = `
function out = R0(p)
  % The basic reproduction number: the spectral radius of F V^-1.
  out = max(abs(eig(matrixF(p) / matrixV(p))));
end
`;

const CHOOSE = `
function out = choose(condition, yes, no)
  if condition, out = yes; else, out = no; end
end
`;

const SOLVE_AT_ONCE = `
  rows = integrateModel(0, y, p, times, solver);`;

const SOLVE_IN_STAGES = `
  rows = zeros(numel(times), numel(y));
  start = 0;
  moments = unique(stops(p));
  for stop = reshape(moments(moments <= times(end)), 1, [])
    if stop > start
      inside = times >= start & times < stop;
      found = integrateModel(start, y, p, [times(inside); stop], solver);
      rows(inside, :) = found(1:end - 1, :);
      y = found(end, :)';
      start = stop;
    end
    both = afterStop(stop, y, p);
    p = both(numel(y) + 1:end);
    y = both(1:numel(y));
  end
  rows(times >= start, :) = integrateModel(start, y, p, times(times >= start), solver);`;

/** Names that the file's own function would hide. */
export const MATLAB_NAMES: ReadonlySet<string> = new Set(
  `break case catch classdef continue else elseif end for function global if otherwise parfor persistent return spmd
  switch try while do until endif abs all choose compound cos eig exp expm1 jacobian log max min numel ode45 odeset pi R0
  reshape rhs sin solve sqrt stops unique zeros`.split(/\s+/),
);

export const MATLAB: Language = {
  syntax: {
    number: (numeral) => numeral,
    pi: "pi",
    call: (name, args) => `${name}(${args.join(", ")})`,
    power: (base, exponent) => `${base}^${exponent}`,
    choose: (condition, then, otherwise) => `choose(${condition}, ${then}, ${otherwise})`,
    operators: { and: "&&", or: "||", not: "~", "!=": "~=" },
    element: (array, index) => `${array}(${index + 1})`,
    declare: (name, value) => `${name} = ${value};`,
  },
  comment: "%",
  notANumber: "NaN",
  quote: (name) => `'${name}'`,
  assign: (shape, row, column, value) =>
    `out${["", `(${row + 1})`, `(${row + 1}, ${column + 1})`][shape.length]} = ${value};`,
  define: (routine, body) => `function out = ${routine.name}(${argumentsOf(routine)})
  % ${routine.summary}
  out = zeros(${routine.shape[0] ?? 1}, ${routine.shape[1] ?? 1});
${body && `${body}\n`}end`,
  // A file shows only its first function, so that one returns the others.
  file: ({ name, header, states, parameters, defaults, routines, functions, has }) => `function out = ${name}()
${header}
  out.states = {${listed(states, " ...")}};
  out.parameters = {${listed(parameters, " ...")}};
  out.defaults = defaultValues();
${[...routines.map((each) => each.name), ...(has("matrixF") ? ["R0"] : []), "solve"].map((each) => `  out.${each} = @${each};`).join("\n")}
end

function out = defaultValues()
  out = [${listed(defaults, " ...")}]';
end

${functions}
${has("matrixF") ? SPECTRAL_RADIUS : ""}${functions.includes("choose(") ? CHOOSE : ""}
function rows = integrateModel(start, y, p, times, solver)
  % The rows from one call of the solver. Given just two times it would return its own steps, so it gets a third.
  rows = repmat(y(:)', numel(times), 1);
  if times(end) == start, return; end
  grid = unique([start; (start + times(end)) / 2; times]);
  options = odeset('RelTol', 1e-9, 'AbsTol', 1e-14 * max([abs(y(:)); all(y == 0)]));
  [~, found] = solver(@(t, y) rhs(t, y, p), grid, y, options);
  if size(found, 1) < numel(grid), error('the solver could not reach time %g', grid(end)); end
  [~, at] = ismember(times, grid);
  rows = found(at, :);
end

function rows = solve(times, p, y, solver)
  % A row of states for each of the ascending times, starting from time 0. For a stiff model, pass @ode15s.
  if nargin < 2 || isempty(p), p = defaultValues(); end
  if nargin < 3 || isempty(y), y = initialState(p); end
  if nargin < 4, solver = @ode45; end
  times = times(:);${has("stops") ? SOLVE_IN_STAGES : SOLVE_AT_ONCE}
end`,
};
