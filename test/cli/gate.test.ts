import { expect, test } from "vitest";
import { Gate } from "../../src/cli/batch/gate.ts";

test("tasks pass in order, light ones together and a heavy one alone, whether or not they fail", async () => {
  const gate = new Gate(10);
  const inside = new Set();
  const company = [];
  const tasks = [4, 4, 4, Infinity, 0, 9].map((weight, n) =>
    gate.pass(weight, async () => {
      company.push([...inside.add(n)]);
      await new Promise(setImmediate);
      inside.delete(n);
      if (n === 3) throw new Error("failed");
    }),
  );
  const outcomes = await Promise.allSettled(tasks);
  expect(company).toEqual([[0], [0, 1], [1, 2], [3], [4], [4, 5]]);
  expect(outcomes.findIndex(({ status }) => status === "rejected")).toBe(3);
});
