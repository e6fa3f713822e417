import { expect, test } from "vitest";
import { normalDistribution, truncated } from "../../../src/floating/distributions.ts";
import { convert, merge, plot, readModel, sweep, sweepCourses, sweepRows } from "../../../src/index.ts";
import { distributionOf, type Law } from "../../../src/model/studies/draws.ts";

const SHARES = [1e-12, 1e-4, 0.3, 0.5, 0.975, 1 - 2 ** -40];

/** From scipy.stats, by `ppf` up to the median and by `isf` above it. */
const QUANTILES: [Law["family"], number[], number[]][] = [
  [
    "normal",
    [2, 0.5],
    [-1.5172419126505656, 0.1404917572721598, 1.7377997436459796, 2.0, 2.979981992270027, 5.523850128332205],
  ],
  [
    "lognormal",
    [3, 0.8],
    [0.01079173439600241, 0.15310965733541088, 1.9720860250937653, 3.0, 14.390718876174336, 842.836082784645],
  ],
  [
    "triangular",
    [1, 2, 5],
    [1.000002, 1.02, 2.1017246507621126, 2.550510257216822, 4.452277442494834, 4.99999669637526],
  ],
  [
    "triangular",
    [0, 0, 1],
    [
      5.000444502911705e-13, 5.000125006249245e-5, 0.16333997346592444, 0.2928932188134524, 0.841886116991581,
      0.9999990463256836,
    ],
  ],
  [
    "gamma",
    [0.05, 4],
    [
      1.4611580143217014e-241, 1.4611580143216114e-81, 5.094742971831683e-12, 1.393469610186564e-7, 0.14179344043846456,
      5.447177320129334,
    ],
  ],
  [
    "gamma",
    [1, 4],
    [
      2.50000000000125e-13, 2.50012500833396e-5, 0.0891687359846831, 0.17328679513998638, 0.9222198635284838,
      6.931471805599453,
    ],
  ],
  [
    "gamma",
    [2.5, 4],
    [
      6.405804371038176e-6, 0.010272171978551929, 0.37498851659498833, 0.5439325238869408, 1.6040627492537534,
      8.179651424010139,
    ],
  ],
  [
    "gamma",
    [400, 4],
    [68.75803395571778, 82.46483358892408, 97.3188157872363, 99.9166790236161, 110.03441711164383, 139.39299318466914],
  ],
  [
    "gamma",
    [1000000.0, 4],
    [
      248245.4172989511, 249071.31495897914, 249868.83947930898, 249999.9166666716, 250490.22774136259,
      251765.9829900644,
    ],
  ],
  [
    "beta",
    [0.1, 0.5],
    [
      3.464562756074351e-120, 3.4645627560743133e-40, 2.045770638067703e-5, 0.0033781643037252783, 0.9802053292468186,
      1.0,
    ],
  ],
  [
    "beta",
    [2, 8],
    [
      1.666667314815202e-7, 0.0016731871301386531, 0.12138277273372154, 0.17961961198036097, 0.48249651491733697,
      0.9761915614306256,
    ],
  ],
  ["beta", [1, 1], [1e-12, 0.0001, 0.3, 0.5, 0.975, 0.9999999999990905]],
  [
    "beta",
    [5000, 20],
    [
      0.9863059782391761, 0.9918427691064299, 0.9956015842435159, 0.9960816169965646, 0.9975642981486323,
      0.9995374545324445,
    ],
  ],
  [
    "beta",
    [0.5, 100000.0],
    [
      7.854001268953115e-30, 7.854001310076263e-14, 7.423608895132245e-7, 2.274685215208847e-6, 2.5119178243257737e-5,
      0.0002551197676200256,
    ],
  ],
];

test.each(QUANTILES)("the quantiles of %s %j are SciPy's", (family, args, expected) => {
  const { quantile } = distributionOf({ family, args });
  SHARES.forEach((share, k) => expect(quantile([share, 1 - share]) / expected[k]).toBeCloseTo(1, 8));
});

test("truncation is right in the far tail too", () => {
  expect(truncated(normalDistribution(1, 1), 0, Infinity).at(0.3)).toBeCloseTo(0.7751774921013377, 12);
  expect(truncated(normalDistribution(0, 1), 9, 10).at(0.3)).toBeCloseTo(9.039072355187924, 11);
});

const DECAY = "x' = -k*x\ny' = k*x\nx(0) = a\na = 1\n";

test("a sweep has the moments of its distributions, and a normal one is cut at 0", () => {
  const { outputs, warnings } = sweep(readModel(`${DECAY}k ~ gamma(4, 8)\na ~ normal(0, 1)`), {
    outputs: ["k", "a"],
    samples: 2000,
  });
  expect(outputs[0].mean).toBeCloseTo(0.5, 3);
  expect(outputs[1].mean).toBeCloseTo(Math.sqrt(2 / Math.PI), 3);
  expect(warnings).toEqual(["a is drawn only above 0: that leaves out 50% of its normal distribution"]);
});

test("a range truncates, a setting holds, and vary replaces", () => {
  const model = readModel(`${DECAY}k ~ lognormal(1, 2)\nk in [0.5, 2]\na ~ beta(2, 2)`);
  const { ranges, outputs } = sweep(model, { outputs: ["k"], samples: 200, set: { a: 1 } });
  expect(ranges).toEqual({ k: [0.5, 2] });
  expect(outputs[0].quantiles?.median).toBeCloseTo(1, 2);
  expect(sweep(model, { outputs: ["a"], samples: 9, vary: ["x(0) ~ triangular(1, 2, 4)"] }).ranges).toEqual({
    "x(0)": [1, 4],
  });
});

test("shards merge, and both formats keep the lines", () => {
  const model = readModel(`${DECAY}k ~ Gamma(4, 1/8)\na ∼ log-normal(1, 0.1)`);
  const options = { outputs: ["k*a"], samples: 20 };
  const shards = ["1/2", "2/2"].map((shard) => ({
    name: shard,
    text: [...sweepRows(model, { ...options, shard })].join(""),
  }));
  expect(merge(shards)).toEqual(sweep(model, options));
  for (const to of ["model", "sbml"] as const) {
    expect(sweep(readModel(convert(model, { to }).text), options)).toEqual(sweep(model, options));
  }
});

test.each([
  ["k ~ gama(1, 2)", /gamma/],
  ["k ~ uniform(1, 2)", /k in \[low, high\]/],
  ["k ~ gamma(shape = 1, scale = 2)", /gamma\(shape, rate\)/],
  ["k ~ lognormal(-1, 2)", /exp\(m\)/],
  ["k ~ normal(a, 1)", /a number must stand here/],
  ["k ~ triangular(3, 1, 2)", /must rise/],
  ["kk ~ beta(1, 2)", /no parameter kk/],
  ["x ~ beta(1, 2)", /x is no constant parameter/],
  ["k ~ beta(1, 2)\nk ~ beta(1, 2)", /already/],
  ["k ~ beta(1, 2)\nk in [2, 3]", /holds none/],
  ["k ~ normal(-1, 2)", /mean is negative/],
])("%j is refused", (lines, message) => {
  expect(() => sweep(readModel(DECAY + lines), { outputs: ["k"], samples: 9 })).toThrow(message);
});

test("the bands of a decay are the solutions at the quantiles of its rate", () => {
  const { t, courses } = sweepCourses(readModel(`${DECAY}k in [0, 1]`), {
    formulas: ["x", "increase(y)"],
    until: 2.5,
    every: 1,
    samples: 400,
  });
  expect(t).toEqual([1, 2]);
  expect(courses[0].quantiles.lowerQuartile[1]).toBeCloseTo(Math.exp(-1.5), 2);
  expect(courses[0].prcc.k[1]).toBeCloseTo(-1, 9);
  expect(courses[1].mean[1]).toBeCloseTo(1 - Math.exp(-1) - (1 - Math.exp(-2)) / 2, 3);
});

test("plot lines draw bands and the PRCC through time", async () => {
  const model = readModel(
    `${DECAY}k in [0, 1]\nplot bands(x, y) until 3 every 1 samples 9 on log y\nplot prcc(x) until 3 every 1 samples 9`,
  );
  const [bands, prcc] = await plot(model);
  expect(bands.svg).toContain("middle 95%");
  expect(prcc.caption).toContain("at each time");
});
