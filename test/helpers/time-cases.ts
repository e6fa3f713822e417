const sum = (count, term) => Array.from({ length: count }, (_, k) => term(k)).reduce((a, b) => a + b, 0);
const SPIKE_DAYS = Array.from({ length: 300 }, (_, day) => day);
const spike = (day) => (day % 97 === 50 ? day : 0);

/** Models of tables, staircases and changes, each with the closed form of its last row. */
export const TIME_CASES = {
  stepsTable: { text: "x' = u; u(t) = steps([1, 2, 500, 500.01], [3, 0, 100, 0])", times: [1.5, 1000], last: [7] },
  spikes: {
    text: `x' = u; u(t) = linear([${SPIKE_DAYS}], [${SPIKE_DAYS.map(spike)}])`,
    times: [100, 400],
    last: [50 + 147 + 244],
  },
  tableAsRate: { text: "x' = -k*x; x(0) = 1; k(t) = linear([1, 3], [1, 2])", times: [4], last: [Math.exp(-6)] },
  tableOfNames: { text: "x' = u; u(t) = linear([0, a, 2*a], [0, h, 0]); a = 0.01; h = 5", times: [90], last: [0.05] },
  tableInASwitch: {
    text: "x' = if(u > 1, 1, 0); u(t) = linear([0, 50, 51, 52], [0, 0, 2, 0])",
    times: [99],
    last: [1],
  },
  weekends: { text: "x' = if(mod(t, 7) >= 6.99, 1, 0)", times: [7, 703], last: [1] },
  staircase: { text: "x' = floor(t/2); z' = ceil(5 - t)", times: [9], last: [16, 9] },
  yearly: { text: "start: 1980.5; x' = if(t - floor(t) < 0.01, t, 0)", times: [1982, 1984.5], last: [79.3002] },
  lateStart: {
    text: "start: 1980; x' = -k*x; k = 1; x(1980) = 1; at t = 1981.5: k = 2",
    times: [1980, 1982],
    last: [Math.exp(-2.5)],
  },
  earlyStart: {
    text: "start: -10; x' = if(t > -3, 1, 0) + exp(-((t + 7)/0.01)^2)",
    times: [-5, -1],
    last: [2 + 0.01 * Math.sqrt(Math.PI)],
  },
  dates: {
    text: "start: 2020-02-27; x' = u; u(t) = steps([2020-02-01, 2020-03-01], [0, 2]); at 2020-03-03: x = 10*x",
    times: [6],
    last: [42],
  },
  listed: { text: "x' = 1; at t = 1, 2, 3: x = x/2", times: [2, 4], last: [1.875] },
  tenths: { text: "x' = 0; every 0.1 from t = 0.1: x = x + 1", times: [0.3, 0.6, 0.7], last: [7] },
  rounds: {
    text: "x' = -x; every T from t = 1 until 7: x = x + 1; T = 2",
    times: [10],
    last: [sum(4, (k) => Math.exp(2 * k - 9))],
  },
  roundsFromLongAgo: { text: "start: 2000; x' = 0; every 2 from t = 0: x = x + t", times: [2003], last: [4002] },
  harvest: {
    text: "x' = x; n' = 0; x(0) = 1; when x > 2: x = 1, n = n + 1",
    times: [1, 5],
    last: [Math.exp(5 - 7 * Math.LN2), 7],
  },
  thermostat: { text: "x' = v; v = 1; when x >= 3: v = -2; when x <= 1: v = 1", times: [7.5], last: [1.5] },
  briefPeak: { text: "x' = 1 - t; z' = 0; when x > 0.49999: z = t", times: [30], last: [-420, 1 - Math.sqrt(2e-5)] },
  cascade: {
    text: "x' = 1; a' = 0; b' = 0; when a > 0: b = b + 10*a; when x > 1: a = 2; at t = 2: a = 0; when t > 3: a = 1",
    times: [4],
    last: [4, 1, 30],
  },
  mondays: { text: "x' = 0; when mod(t, 7) < 1, also at the start: x = x + 1", times: [20], last: [3] },
};
