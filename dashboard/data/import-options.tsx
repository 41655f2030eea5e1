import type { ReactNode } from 'react';
import { readPosition } from '../map/point-list';
import { Form, Labelled, options } from '../ui/form';

/** The keys of a request that settle how a file is read. */
export type ImportChoices = Record<string, unknown>;

const QUANTITIES = ['time', 'lat', 'lon', 'depth', 'salinity', 'temperature'];
const LISTS = {
  dates: ['Dates', ['day-first', 'month-first']],
  decimal: ['Decimal mark', ['point', 'comma']],
  vertical: ['Its depths are', ['depth', 'height']],
  flags: ['Quality flags', ['qartod', 'argo', 'woce', 'odv', 'ignore']],
} as const;

function choicesIn(values: Record<string, string>): ImportChoices {
  const given = (key: string): string | undefined => values[key].trim() || undefined;
  const pairs = (prefix: string): Record<string, string> | undefined => {
    const own = Object.entries(values).filter(([key, value]) => key.startsWith(prefix) && value.trim());
    return own.length > 0
      ? Object.fromEntries(own.map(([key, value]) => [key.slice(prefix.length), value]))
      : undefined;
  };
  return {
    ...Object.fromEntries(['platform', 'crs', ...Object.keys(LISTS)].map((key) => [key, given(key)])),
    position: given('position') && readPosition(values.position),
    time: given('time') && `${values.time}Z`,
    utcOffset: given('utcOffset') && Number(values.utcOffset),
    columns: pairs('column.'),
    units: pairs('unit.'),
  };
}

/** What the command line's options say of a file. Blank leaves it to the file. */
export function ImportOptions({
  headings,
  isOpen,
  onChange,
}: {
  headings: string[];
  isOpen: boolean;
  onChange: (choices: ImportChoices) => void;
}): ReactNode {
  const box = (name: string, label: string, more: object = {}): ReactNode => (
    <Labelled key={name} label={label}>
      <input name={name} autoComplete="off" {...more} />
    </Labelled>
  );
  return (
    <details open={isOpen || undefined}>
      <summary>Correct how it is read</summary>
      <Form
        className="stack secondary"
        action="Read it again"
        submit={(values) => onChange(choicesIn(values))}
      >
        <div className="columns">
          {box('platform', 'Platform')}
          {box('position', 'Position, if it has none')}
          {box('time', 'Time (UTC), if it has none', { type: 'datetime-local' })}
          {box('utcOffset', 'Hours ahead of UTC', { type: 'number', step: 'any' })}
          {box('unit.depth', 'Unit of depth')}
          {box('crs', 'Projection')}
          {Object.entries(LISTS).map(([name, [label, choices]]) => (
            <Labelled key={name} label={label}>
              <select name={name}>
                <option value="">As the file says</option>
                {options(choices)}
              </select>
            </Labelled>
          ))}
          {QUANTITIES.map((name) => box(`column.${name}`, `Column of ${name}`, { list: 'headings' }))}
        </div>
        <datalist id="headings">{options([...new Set([...headings, 'none'])])}</datalist>
      </Form>
    </details>
  );
}
