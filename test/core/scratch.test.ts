import { expect, test } from "vitest";
import { Scratch } from "../../src/core/scratch.ts";

test("a buffer has one borrower at a time, however often it is released", () => {
  const [first, second, third] = [new Scratch(), new Scratch(), new Scratch()];
  const { buffer } = first.bytes(100);
  first.release();
  first.release();
  expect(second.samples(200).buffer).toBe(buffer);
  expect(third.bytes(100).buffer).not.toBe(buffer);
  expect(first.bytes(100).buffer).not.toBe(buffer);
});

test("only one very large buffer is kept", () => {
  const borrow = () =>
    [new Scratch(), new Scratch(), new Scratch()].map((scratch) => [scratch, scratch.bytes(2e7).buffer]);
  const earlier = borrow();
  for (const [scratch] of earlier) scratch.release();
  expect(borrow().filter(([, buffer]) => earlier.some(([, used]) => used === buffer))).toHaveLength(1);
});
