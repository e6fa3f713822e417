import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { REPEAT, type Entrant } from "../benchmark.ts";
import { FLINT, GCC, MAXIMA, PYTHON, SINGULAR, SYMPY } from "../peers.ts";
import { spelledOut, type Job } from "./job.ts";

export function flint(job: () => Job): Entrant {
  const program = (folder: string) => {
    const { names, matrices } = spelledOut(job());
    const words = [job().kind, names.length, matrices.length, ...matrices.flatMap((m) => [m.length, ...m.flat()])];
    writeFileSync(join(folder, "job"), words.join("\n"));
    execFileSync("gcc", ["-O2", "test/bench/algebra/flint.c", "-o", join(folder, "flint"), "-lflint", "-lgmp"]);
    return ["sh", "-c", `exec ./flint ${REPEAT.seconds} ${REPEAT.most} < job`];
  };
  return { name: "FLINT", needs: [GCC, FLINT], program };
}

export function sympy(job: () => Job): Entrant {
  const program = (folder: string) => {
    writeFileSync(join(folder, "job.json"), JSON.stringify({ kind: job().kind, ...spelledOut(job()), ...REPEAT }));
    return [PYTHON, resolve("test/bench/algebra/with_sympy.py"), "job.json"];
  };
  return { name: "SymPy", needs: [SYMPY], program };
}

/** The command that runs `setUp`, then `work` repeatedly, and then `finish`, in Singular. */
export function singularCommand(folder: string, setUp: string, work: string, finish: string): string[] {
  const script = `system("--ticks-per-sec", 1000000);
    ${setUp}
    int begin = rtimer; int start;
    for (int run = 0; run < ${REPEAT.most} && rtimer - begin < ${REPEAT.seconds * 1e6}; run++) {
      start = rtimer;
      ${work}
      print("seconds " + string(rtimer - start) + "e-6");
    }
    ${finish}
    quit;`;
  writeFileSync(join(folder, "job.sing"), script);
  return ["Singular", "-q", "--no-rc", "job.sing"];
}

/** Expansion in minors, each computed once. A set of columns is a bit mask. */
const SINGULAR_MINORS = `proc byMinors(matrix m) {
  int n = nrows(m); ideal known; known[2^n] = 0; known[1] = 1;
  int set, row, j, sign; intvec rows = 0:(2^n); intvec wanted = rows; wanted[2^n] = 1; rows[2^n] = n;
  for (set = 2^n - 1; set > 0; set--) { if (wanted[set + 1]) {
    for (j = 1; j <= n; j++) { if ((set div 2^(j - 1)) % 2) { if (m[rows[set + 1], j] != 0) {
      wanted[set + 1 - 2^(j - 1)] = 1; rows[set + 1 - 2^(j - 1)] = rows[set + 1] - 1;
    } } }
  } }
  for (set = 1; set < 2^n; set++) { if (wanted[set + 1]) {
    row = rows[set + 1]; sign = 1;
    for (j = n; j > 0; j--) { if ((set div 2^(j - 1)) % 2) {
      if (m[row, j] != 0) { known[set + 1] = known[set + 1] + (sign * m[row, j]) * known[set + 1 - 2^(j - 1)]; }
      sign = -sign;
    } }
  } }
  return(known[2^n]);
}`;

/** `determinant` is a Singular formula in `M`. */
export function singular(job: () => Job, determinant = "det(M)"): Entrant {
  const program = (folder: string) => {
    const { names, matrices } = spelledOut(job());
    const [first, ...others] = matrices.map((m, k) =>
      m.length === 1 ? `m${k}[1, 1]` : determinant.replace("(M", `(m${k}`),
    );
    const work = {
      determinant: `results = ${first};`,
      gcd: `results = gcd(${first}, ${others[0]});`,
      factor: `results = factorize(${first}, 1);`,
      quotient: `p = ${first}; q = ${others.join(" + ")}; g = gcd(p, q); results = p / g, q / g;`,
    }[job().kind];
    const setUp = `${SINGULAR_MINORS} ring r = 0, (${names}), lp; poly p, q, g; ideal results;
      ${matrices.map((m, k) => `matrix m${k}[${m.length}][${m.length}] = ${m.flat()};`).join("\n")}`;
    const finish = `ideal values = results; int terms; poly squares;
      for (int v = nvars(r); v > 0; v--) { values = subst(values, var(v), v + 1); }
      for (int k = 1; k <= ncols(results); k++) { terms = terms + size(results[k]); squares = squares + values[k]^2; }
      print("answer " + string(terms) + " " + string(squares));`;
    return singularCommand(folder, setUp, work, finish);
  };
  return { name: "Singular", needs: [SINGULAR], program };
}

/** The command that runs the three parts in Maxima. Its clock is coarse, so each time is a mean over 0.2 s or more. */
export function maximaCommand(folder: string, setUp: string, work: string, finish: string): string[] {
  const script = `display2d: false$ linel: 100000$ ${setUp}
    begin: elapsed_real_time()$
    while elapsed_real_time() - begin < ${REPEAT.seconds} do (
      start: elapsed_real_time(), calls: 0,
      while elapsed_real_time() - start < 0.2 do (${work}, calls: calls + 1),
      print("seconds", (elapsed_real_time() - start) / calls), ?finish\\-output())$
    ${finish}`;
  writeFileSync(join(folder, "job.mac"), script);
  return ["maxima", "--very-quiet", '--batch-string=batchload("job.mac")$'];
}

/** Reads the answer off Maxima's own nested form, since converting a long polynomial from it takes minutes. */
const MAXIMA_ANSWER = `
(defun walk (p weight)
  (if (atom p) (funcall weight p nil 0)
    (loop for (e c) on (cdr p) by #'cddr sum (* (funcall weight 1 (car p) e) (walk c weight)))))
(defun $termcount (r) (walk (cadr r) (lambda (c v e) 1)))
(defun $valueat (r)
  (let ((point (mapcar (lambda (v x) (cons v (1+ (parse-integer (symbol-name x) :start 2)))) (cadddr (car r)) (caddr (car r)))))
    (walk (cadr r) (lambda (c v e) (if v (expt (cdr (assoc v point)) e) c)))))`;

/** `determinant` is a Maxima formula in `M`, and `algorithm` is its choice of gcd. */
export function maxima(job: () => Job, determinant = "newdet(M)", algorithm = "spmod"): Entrant {
  const program = (folder: string) => {
    const { matrices } = spelledOut(job());
    const [first, ...others] = matrices.map((m, k) =>
      m.length === 1 ? `m${k}[1, 1]` : determinant.replace("(M", `(m${k}`),
    );
    const work = {
      determinant: `results: [${first}]`,
      gcd: `results: [gcd(${first}, ${others[0]})]`,
      factor: `results: factor(${first})`,
      quotient: `q: rat((${others.join(" + ")}) / ${first}), results: [ratnumer(q), ratdenom(q)]`,
    }[job().kind];
    const setUp = `ratmx: true$ sparse: true$ gcd: '${algorithm}$
      ${matrices.map((m, k) => `m${k}: rat(matrix(${m.map((row) => `[${row}]`)}))$`).join("\n")}`;
    const finish = `load("answer.lisp")$ base(p) := if not atom(p) and op(p) = "^" then first(p) else p$
      if not listp(results) then results: map(lambda([p], rat(base(p))), args(if op(results) = "-" then -results else results))$
      print("answer", lsum(termcount(p), p, results), lsum(valueat(p)^2, p, results))$`;
    writeFileSync(join(folder, "answer.lisp"), MAXIMA_ANSWER);
    return maximaCommand(folder, setUp, work, finish);
  };
  return { name: "Maxima", needs: [MAXIMA], program };
}
