/** The path to the first place where two pieces of JSON differ. Numbers may differ by `tolerance` × (1 + their size). */
export function firstDifference(a: unknown, b: unknown, tolerance = 0, path: string[] = []): string | undefined {
  if (Object.is(a, b)) return undefined;
  if (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= tolerance * (1 + Math.abs(a)))
    return undefined;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return path.join(".");
  const [left, right] = [a, b].map((side) => new Map(Object.entries(side)));
  for (const key of new Set([...left.keys(), ...right.keys()])) {
    const found = firstDifference(left.get(key), right.get(key), tolerance, [...path, key]);
    if (found !== undefined) return found;
  }
  return undefined;
}
