// barrierJoin's rows by their definition: a search over whole inputs, with no notion of arrival.

export interface Positioned {
  readonly amount: number;
}

export interface JoinMode {
  lead?: number;
  tolerance?: number;
  match?: 'nearest' | 'latest';
  repeats?: 'drop' | 'keep';
  /** Whether values are matched by `keyOf`. */
  keyed?: boolean;
  onMissing?: 'drop' | 'fill';
}

export interface FoundRow<T> {
  position: number;
  cells: (T | undefined)[];
}

export const keyOf = (value: Positioned) => (value as { id?: number }).id! % 3 > 0;

export const keepsRepeats = ({ repeats, keyed }: JoinMode) => repeats === 'keep' || !!keyed;

/** Which of a party's values goes with the lead's at `position`. `next` is the position of the lead's next. */
export function matchOf<T extends Positioned>(
  values: T[],
  position: number,
  next: number | undefined,
  { match, tolerance }: JoinMode,
): T | undefined {
  const distance = ({ amount }: T, from = position) => Math.abs(amount - from);
  const isLeftToNext = (value: T) => {
    const following = values[values.indexOf(value) + 1];
    if (next === undefined || distance(value, next) >= distance(value)) return false;
    return !following || distance(following, next) >= distance(value, next);
  };
  const allowed = values.filter((value) => distance(value) <= tolerance!);
  if (match === 'latest') return allowed.findLast(({ amount }) => amount <= position);
  return allowed
    .filter((value) => !isLeftToNext(value))
    .sort((a, b) => distance(a) - distance(b) || a.amount - b.amount)[0];
}

export function searchRows<T extends Positioned>(inputs: T[][], mode: JoinMode): FoundRow<T>[] {
  const { lead, match, onMissing } = mode;
  const parties = inputs.map((values) =>
    values.filter(({ amount }, index) =>
      values
        .slice(0, index)
        .every((earlier) => earlier.amount < amount || (keepsRepeats(mode) && earlier.amount === amount)),
    ),
  );
  const amountsOf = (values: T[]) => values.map(({ amount }) => amount);
  const positions =
    lead === undefined
      ? [...new Set(amountsOf(parties.flat()))].sort((a, b) => a - b)
      : amountsOf(parties[lead]);
  const rows: FoundRow<T>[] = [];
  positions.forEach((position, index) => {
    const cells = parties.map((values, party) => {
      if (lead === undefined) return values.find(({ amount }) => amount === position);
      if (party === lead) return values[index];
      const given = match === 'latest' ? [] : rows.flatMap((row) => row.cells[party] ?? []);
      const available = values.filter(({ amount }) => given.every((value) => value.amount < amount));
      const own = available.filter((value) => !mode.keyed || keyOf(value) === keyOf(parties[lead][index]));
      return matchOf(own, position, positions[index + 1], mode);
    });
    if (onMissing === 'fill' || !cells.includes(undefined)) rows.push({ position, cells });
  });
  return rows;
}
