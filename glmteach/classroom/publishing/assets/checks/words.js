// The checker's ways of writing lists and numbers, as in errors.py and judging/cases.py.

export function listed(items, limit = 8) {
  const words = items.slice(0, limit);
  if (items.length > limit) words.push(`${items.length - limit} more`);
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join("");
}

export const counted = (count, thing) => (count === 1 ? `1 ${thing}` : `${count} ${thing}s`);

// An answer to six figures, with each vector in brackets.
export function shown(answer, parts) {
  const texts = answer.map((numbers, j) => {
    const entries = numbers.map((number) => Number(number.toPrecision(6))).join(", ");
    return parts[j].shape.length ? `[${entries}]` : entries;
  });
  return texts.join(", ");
}
