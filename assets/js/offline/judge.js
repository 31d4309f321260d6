// Judges an answer where there is no server to do it, as `Question` in mcts_viz/lessons/question.py does.

/** The numbers that a typed answer can mean, since a comma may group thousands or start decimals. @param {string} answer */
export function readings(answer) {
  const typed = answer.replaceAll("−", "-").replaceAll(" ", "");
  return [typed.replaceAll(",", ""), typed.replaceAll(",", ".")].flatMap((written) => {
    const [, above, below = "1"] = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:\/(\d+))?$/.exec(written) ?? [];
    return above && Number(below) ? [{ written, value: Number(above) / Number(below) }] : [];
  });
}

/** @param {Key} key @param {string} answer */
export function isRight({ options, correct, multiple, value, tolerance }, answer) {
  const chosen = answer.split(",").filter(Boolean);
  if (Object.keys(options).length) {
    return chosen.length === (multiple ? correct.length : 1) && chosen.every((option) => correct.includes(option));
  }
  // Past 2^53, neighbouring whole numbers are the same float.
  if (!tolerance && Math.abs(Number(value)) >= 2 ** 53)
    return readings(answer).some(({ written }) => written === value);
  return readings(answer).some((reading) => Math.abs(reading.value - Number(value)) <= tolerance);
}

/** @param {Key} key @param {string} answer */
export function spoken({ options }, answer) {
  if (!Object.keys(options).length) return answer;
  const labels = answer.split(",").flatMap((option) => options[option] ?? []);
  return [labels.slice(0, -1).join(", "), ...labels.slice(-1)].filter(Boolean).join(" and ") || "none";
}
