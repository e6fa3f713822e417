import { expect, test } from "vitest";
import { derive } from "../../src/index.ts";
import { modelOf } from "../helpers/models.ts";

test("the search finds each of two diseases alone, where coinfection joins them", async () => {
  const { values } = await derive(
    modelOf(`
      S' = m - (f + h + m)*S + g*X
      X' = f*S - (g + m + h)*X
      Y' = h*S - (m + f)*Y + g*C
      C' = h*X + f*Y - (g + m)*C
      f = a*(1 - exp(-X - C))
      h = b*(Y + C)
      infected: X, Y, C
      m = 0.1, g = 1, a = 3, b = 0.4`),
  );
  // Without the first disease, Y is that of an SI model: 1 - m/b.
  const alone = values.endemic.filter(({ state }) => state.X === 0 && state.C === 0);
  expect(alone.map(({ state }) => state.Y)).toEqual([expect.closeTo(0.75, 9)]);
});
