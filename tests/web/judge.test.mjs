import assert from "node:assert/strict";
import { test } from "node:test";
import { isRight, spoken } from "../../assets/js/offline/judge.js";

const number = (value, tolerance = 0) => ({ options: {}, correct: [], value, tolerance });
const rightOnes = (key, answers) => answers.filter((answer) => isRight(key, answer));

test("a number may be typed in several ways", () => {
  const answers = ["1,234", "1 234", "2468/2", "1234.0", "1.234", "1e3", "1/0", ""];
  assert.deepEqual(rightOnes(number("1234"), answers), answers.slice(0, 4));
  assert.deepEqual(rightOnes(number("-2.5", 0.011), ["−2,5", "-2.49", "-2.48", "2.5"]), ["−2,5", "-2.49"]);
  assert.deepEqual(rightOnes(number(`${2n ** 60n}`), [`${2n ** 60n}`, `${2n ** 60n + 1n}`]), [`${2n ** 60n}`]);
});

test("one of several right options will do, unless all are asked for", () => {
  const key = { options: { 1: "a", 2: "b", 3: "c" }, correct: ["1", "3"] };
  const answers = ["1", "2", "3", "3,1", "1,2,3", ""];
  assert.deepEqual(rightOnes(key, answers), ["1", "3"]);
  assert.deepEqual(rightOnes({ ...key, multiple: true }, answers), ["3,1"]);
  assert.deepEqual([spoken(key, "1,2,3"), spoken(key, "")], ["a, b and c", "none"]);
});
