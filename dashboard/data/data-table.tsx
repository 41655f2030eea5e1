import type { ReactNode } from 'react';

interface Props {
  label: string;
  headings: readonly string[];
  rows: readonly (readonly ReactNode[])[];
}

export function DataTable({ label, headings, rows }: Props): ReactNode {
  return (
    <div className="data-table" role="region" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {headings.map((heading, k) => (
              <th key={k}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, k) => (
            <tr key={k}>
              {row.map((cell, j) => (
                <td key={j}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
