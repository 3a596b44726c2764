// Fitting words into a width on the chart, measured without laying out the page.

const pen = document.createElement("canvas").getContext("2d");
const FAMILY = getComputedStyle(document.body).fontFamily;
const widths = new Map();

export function widthOf(words, bold = false) {
  const key = `${bold} ${words}`;
  if (!widths.has(key)) {
    pen.font = `${bold ? 700 : 400} 11px ${FAMILY}`;
    widths.set(key, pen.measureText(words).width);
  }
  return widths.get(key);
}

// The words, cut short if they must be. Less than two letters say nothing, and are left out.
export function fitted(words, width, bold = false) {
  if (widthOf(words, bold) <= width) return words;
  const letters = [...words];
  let kept = Math.floor((letters.length * width) / widthOf(words, bold));
  const cut = () => `${letters.slice(0, kept).join("").trimEnd()}…`;
  while (kept >= 2 && widthOf(cut(), bold) > width) kept -= 1;
  return kept >= 2 ? cut() : "";
}

// The words on one line, or on two if they need and may have them.
export function wrapped(words, width, lines) {
  const parts = words.split(" ");
  if (lines < 2 || parts.length < 2 || widthOf(words, true) <= width) return [fitted(words, width, true)];
  const first = Math.max(1, parts.findIndex((_, index) => widthOf(parts.slice(0, index + 1).join(" "), true) > width));
  return [parts.slice(0, first), parts.slice(first)].map((own) => fitted(own.join(" "), width, true));
}
