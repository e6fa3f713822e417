import { PIECE_SETTINGS, sizeOfTime, SOLVER_WORDS } from "../pieces/settings.ts";
import type { Program } from "../program/program.ts";
import { partsFor } from "./language.ts";

const { rtol, floor, risingTime, leadIn, risingFloor, coarseFloor } = PIECE_SETTINGS;
const { mostCalls, mostCoarseCalls, mostFlips, longestCascade, samples, searchMargin } = PIECE_SETTINGS;

const search = (origin: number): string => `
function high = firstChange(start, stop, y, p)
  % The first time at which one of forcingSigns changes, or else stop.
  high = stop;
  margin = ${searchMargin} * ${sizeOfTime("stop", origin)};
  if stop - start < 4 * margin, return; end
  grid = linspace(start + margin, stop - margin, ${samples + 1});
  signs = forcingSigns(grid(1), y, p);
  for k = 1:${samples}
    found = forcingSigns(grid(k + 1), y, p);
    if any(signs .* found < 0)
      low = grid(k);
      high = grid(k + 1);
      while low < (low + high) / 2 && (low + high) / 2 < high
        middle = (low + high) / 2;
        if any(signs .* forcingSigns(middle, y, p) < 0), high = middle; else, low = middle; end
      end
      return;
    end
    signs(signs == 0) = found(signs == 0);
  end
end
`;

/** Octave places an event by a straight line between two steps, which is far coarser than the steps themselves. */
const LOCATE = `
function [stop, y] = endOfPiece(start, stop, y, q, solver, options, mostCalls)
  % The time and the state at which pieceLasts turns negative, or else those at stop.
  isOver = @(s, y, flag) isempty(flag) && pieceLasts(start + s(end), y(:, end), q) < 0;
  countedSlope(mostCalls);
  watching = odeset(options, 'Refine', 1, 'OutputFcn', isOver);
  [s, found] = solver(@(s, y) countedSlope(start + s, y, q), [0, stop - start], y, watching);
  y = found(end, :)';
  if pieceLasts(start + s(end), y, q) > 0
    if s(end) < (1 - 1e-12) * (stop - start), error('the solver could not go from time %g to %g', start, stop); end
    return;
  end
  % The last step is cut into parts, and then the part that holds the end, until that is as short as times can be.
  times = start + s(end - 1:end);
  found = found(end - 1:end, :);
  while times(2) - times(1) > 64 * eps(max(abs(start), abs(stop)))
    grid = linspace(times(1), times(2), 33)';
    finer = rowsAt(times(1), grid, found(1, :)', q, solver, options, mostCalls);
    k = 2;
    while k < numel(grid) && pieceLasts(grid(k), finer(k, :)', q) > 0, k = k + 1; end
    times = grid(k - 1:k);
    found = finer(k - 1:k, :);
  end
  stop = min(times(2), stop);
  y = found(2, :)';
end
`;

const PIECE_WITH_EVENTS = `
  [stop, last] = endOfPiece(start, stop, y, q, solver, options, mostCalls);
  rows = rowsAt(start, times(times < stop), y, q, solver, options, mostCalls);
  y = last;`;

const PIECE_WITHOUT_EVENTS = `
  rows = rowsAt(start, [times; stop], y, q, solver, options, mostCalls);
  y = rows(end, :)';
  rows(end, :) = [];`;

const CONDITIONS = `
function [y, p, held] = makeChanges(t, y, p, held, last)
  % ${SOLVER_WORDS.conditions}
  due = [];
  for count = 1:${longestCascade}
    holding = conditionsHold(t, y, [p; last]);
    due = [due; find(holding > held)];
    held = holding;
    if isempty(due), return; end
    both = afterCondition(t, y, [p; due(1)]);
    due = due(2:end, :);
    p = both(numel(y) + 1:end, :);
    y = both(1:numel(y));
  end
  error('${SOLVER_WORDS.cascade} %g', t);
end
`;

/** The loop over pieces that pieces/routines.ts describes, on ode45 or another solver of its family. */
export function matlabSolver(program: Program): string {
  const part = partsFor(program);
  const origin = program.start;
  const rhs = part("pieceRhs", "pieceRhs", "rhs");
  const changesAt = (margin: string): string =>
    part("afterCondition", `\n${margin}[y, p, held] = makeChanges(t, y, p, held, times(end));`);
  const changeAt = (margin: string): string =>
    ["both = afterStop(t, y, p);", "p = both(numel(y) + 1:end);", "y = both(1:numel(y));"].join(`\n${margin}`);
  return `${part("forcingSigns", search(origin))}${part("afterCondition", CONDITIONS)}
function out = countedSlope(t, y, q)
  % The derivatives. Called with one number, it sets how many more calls it answers.
  persistent callsLeft
  if nargin == 1, callsLeft = t; return; end
  callsLeft = callsLeft - 1;
  if callsLeft < 0, error('the solver takes too many steps near time %g', t); end
  out = ${rhs}(t, y, q);
end

function rows = rowsAt(start, times, y, q, solver, options, mostCalls)
  % The rows from one call of the solver, which counts time from the start.
  rows = repmat(y', numel(times), 1);
  if isempty(times) || times(end) == start, return; end
  % Given just two times the solver would return its own steps, so it gets a third.
  grid = unique([0; (times(end) - start) / 2; times - start]);
  countedSlope(mostCalls);
  [~, found] = solver(@(s, y) countedSlope(start + s, y, q), grid, y, options);
  if size(found, 1) < numel(grid) || ~all(isfinite(found(:))) || ~isreal(found)
    error('the solver could not go from time %g to %g', start, times(end));
  end
  [~, place] = ismember(times - start, grid);
  rows = found(place, :);
end
${part("pieceLasts", LOCATE)}
function [rows, stop, y] = solvePiece(start, stop, y, q, times, solver, floors, mostCalls)
  % The rows at the times, the time reached and the state there.
  options = odeset('RelTol', ${rtol}, 'AbsTol', floors);${part("pieceLasts", PIECE_WITH_EVENTS, PIECE_WITHOUT_EVENTS)}
end

function rows = solve(times, p, y, solver)
  % A row of states for each of the ascending times, starting from time ${origin}. For a stiff model, pass @ode15s.
  % ${SOLVER_WORDS.digits}
  if nargin < 2 || isempty(p), p = defaultValues(); end
  if numel(p) ~= ${program.parameters.length}, error('p needs ${program.parameters.length} values, in the order of parameters'); end
  if nargin < 3 || isempty(y), y = initialState(p); end
  if numel(y) ~= ${program.states.length}, error('y needs ${program.states.length} values, in the order of states'); end
  if nargin < 4, solver = @ode45; end
  times = times(:);
  p = p(:);
  y = y(:);
  if isempty(times) || ~all(isfinite(times)) || any(diff([${origin}; times]) < 0), error('${SOLVER_WORDS.times(origin)}'); end
  % Octave warns whenever a solver is told to stop early.
  before = warning('off', 'integrate_adaptive:unexpected_termination');
  restore = onCleanup(@() warning(before));${part("afterCondition", `\n  held = heldBefore(${origin}, y, p);`)}${part(
    "stops",
    `
  moments = unique(stops(p));
  for t = reshape(moments(moments <= ${origin}), 1, [])
    ${changeAt("    ")}
  end`,
  )}
  rows = zeros(numel(times), numel(y));
  t = ${origin};${changesAt("  ")}
  flips = 0;
  leadIn = false;
  coarse = [];
  while t < times(end)
    stop = nextLandmark(t, y, [p; times(end)]);${part("forcingSigns", "\n    stop = firstChange(t, stop, y, p);")}
    q = [p; stop];${part("beginPiece", "\n    q = [q; beginPiece(t, y, q)];")}
    slope = ${rhs}(t, y, q);
    if ~all(isfinite(slope)), error('${SOLVER_WORDS.notFinite} %g', t); end
    scale = max(abs(y));
    if scale == 0, scale = 1; end
    % ${SOLVER_WORDS.leadIn}
    rising = abs(y) <= ${risingTime} * (stop - t) * abs(slope);
    leadIn = ~leadIn && any(rising) && t + ${leadIn} * (stop - t) > t;
    if leadIn, last = t + ${leadIn} * (stop - t); else, last = stop; end
    inside = find(times >= t & times < last);
    if isempty(coarse)
      floors = repmat(${floor}, size(y));
      floors(rising) = max(${risingFloor} * scale, ${floor});
      try
        [found, t, y] = solvePiece(t, last, y, q, times(inside), solver, floors, ${mostCalls});
      catch
        coarse = ${coarseFloor} * scale;
        warning('${SOLVER_WORDS.coarse} %g', t);
      end
    end
    if ~isempty(coarse)
      [found, t, y] = solvePiece(t, last, y, q, times(inside), solver, coarse, ${mostCoarseCalls});
    end
    rows(inside(1:size(found, 1)), :) = found;
    if t == stop, flips = 0; else, flips = flips + 1; end
    if flips > ${mostFlips}, error('${SOLVER_WORDS.flips} %g', t); end${part(
      "stops",
      `
    if t == stop
      ${changeAt("      ")}
    end`,
    )}${changesAt("    ")}
  end
  rows(times >= t, :) = repmat(y', sum(times >= t), 1);
end`;
}
