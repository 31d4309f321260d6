// Judges an answer where there is no server to do it, as `Question` in mcts_viz/lessons/question.py does.

// A decimal number, perhaps over a whole one.
const FRACTION = /^(?<above>[-+]?(?:\d+\.?\d*|\.\d+))(?:\/(?<below>\d+))?$/;

/** The numbers that a typed answer can mean, since a comma may group thousands or start decimals. @param {string} answer */
export function readings(answer) {
  const typed = answer.replaceAll("−", "-").replaceAll(" ", "");
  const found = [];
  for (const written of [typed.replaceAll(",", ""), typed.replaceAll(",", ".")]) {
    const parts = FRACTION.exec(written)?.groups;
    if (!parts) continue;
    const below = Number(parts.below ?? 1);
    if (below !== 0) found.push({ written, value: Number(parts.above) / below });
  }
  return found;
}

/** @param {Key} key @param {string} answer */
export function isRight({ options, correct, multiple, value, tolerance }, answer) {
  if (Object.keys(options).length) {
    const chosen = answer.split(",").filter((option) => option !== "");
    const wanted = multiple ? correct.length : 1;
    return chosen.length === wanted && chosen.every((option) => correct.includes(option));
  }
  // Past 2^53, neighbouring whole numbers are the same float.
  if (!tolerance && Math.abs(Number(value)) >= 2 ** 53) {
    return readings(answer).some(({ written }) => written === value);
  }
  return readings(answer).some((reading) => Math.abs(reading.value - Number(value)) <= tolerance);
}

/** @param {Key} key @param {string} answer */
export function spoken({ options }, answer) {
  if (!Object.keys(options).length) return answer;
  const labels = answer.split(",").flatMap((option) => options[option] ?? []);
  if (labels.length === 0) return "none";
  if (labels.length === 1) return labels[0];
  const last = labels.pop();
  return `${labels.join(", ")} and ${last}`;
}
