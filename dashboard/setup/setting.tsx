import type { ReactNode } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { formatPosition, parsePosition } from '../format/position';
import { usePreferences } from '../session/preferences';
import { Labelled, options } from '../ui/form';
import { type Key, setValue, useSetup, valueAt } from './setup-state';

const toNumber = (text: string): number | string => {
  const number = Number(text.replace(/^(-?\d+),(\d+)$/, '$1.$2'));
  return Number.isFinite(number) ? number : text;
};

/** Text that cannot be read goes into the file as it is, so that the check names it and nothing is silently dropped. */
const READERS = {
  text: (text: string): unknown => text,
  number: toNumber,
  numbers: (text: string): unknown =>
    text
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map(toNumber),
  position: (text: string): unknown => parsePosition(text) ?? text,
};

interface Props {
  label: string;
  at: Key;
  kind?: keyof typeof READERS;
  /** Makes it a select. The first is the default. */
  choices?: readonly string[];
  placeholder?: string;
  hint?: string;
  /** What an empty box puts in the file. Default: no key. */
  whenBlank?: string;
}

/** One key of the campaign file. */
export function Setting({
  label,
  at,
  kind = 'number',
  choices,
  placeholder,
  hint,
  whenBlank,
}: Props): ReactNode {
  const value = useSetup(({ file }) => valueAt(file, at));
  const notation = usePreferences((preferences) => preferences.notation);
  const isPlace =
    kind === 'position' && [valueAt(value, ['lat']), valueAt(value, ['lon'])].every(Number.isFinite);
  const text = isPlace
    ? formatPosition(value as LatLon, notation)
    : [value]
        .flat()
        .filter((part) => typeof part !== 'object')
        .join(', ');
  return (
    <Labelled label={label} hint={hint}>
      {choices ? (
        <select value={text || choices[0]} onChange={({ target }) => setValue(at, target.value)}>
          {options([...new Set([...choices, text || choices[0]])])}
        </select>
      ) : (
        <input
          defaultValue={text}
          placeholder={placeholder}
          autoComplete="off"
          onChange={({ target }) =>
            setValue(at, target.value.trim() ? READERS[kind](target.value.trim()) : whenBlank)
          }
        />
      )}
    </Labelled>
  );
}
