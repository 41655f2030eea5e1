import type { ReactNode } from 'react';
import { Labelled, options } from '../ui/form';
import { Setting } from './setting';
import { type Key, setValue, useSetup, valueAt } from './setup-state';
import { originOf, type PlainOption, plainOptions, type Schema } from './vehicle-schema';

/** What all strategies share is left to the file. */
const SHARED = ['field', 'coordinate'];

/** The options that a plug-in declares for its strategy. */
export function PluginSettings({ schema, at }: { schema: Schema | undefined; at: Key }): ReactNode {
  if (!schema?.['x-plugin']) return null;
  const own = plainOptions(schema).filter(({ key }) => !SHARED.includes(key));
  return (
    <>
      <p className="muted">{originOf(schema)}</p>
      <div className="columns">
        {own.map((option) => {
          const { key, label, hint, blank, isNumber, choices } = option;
          return choices ? (
            <Choice key={key} option={option} at={[...at, key]} />
          ) : (
            <Setting
              key={key}
              label={label}
              at={[...at, key]}
              kind={isNumber ? 'number' : 'text'}
              placeholder={blank}
              hint={hint}
            />
          );
        })}
      </div>
    </>
  );
}

function Choice({ option, at }: { option: PlainOption; at: Key }): ReactNode {
  const { label, hint, blank, choices = [], read } = option;
  const value = useSetup(({ file }) => valueAt(file, at) ?? '') as string | boolean | object;
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  return (
    <Labelled label={label} hint={hint}>
      <select value={text} onChange={({ target }) => setValue(at, read(target.value))}>
        <option value="">{blank}</option>
        {options([...new Set([...choices, text])].filter(Boolean))}
      </select>
    </Labelled>
  );
}
