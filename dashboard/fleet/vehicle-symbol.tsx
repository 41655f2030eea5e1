import type { ReactNode } from 'react';

const SHAPES = { auv: 'M0-11 8 10 0 5-8 10z', asv: 'M0-11C5-6 6-1 6 10H-6C-6-1-5-6 0-11z' };

export function VehicleSymbol({ kind, heading }: { kind: string; heading: number | null }): ReactNode {
  return (
    <svg className="symbol" viewBox="-14 -14 28 28" aria-hidden>
      {['casing', 'hull'].map((part) =>
        heading === null ? (
          <circle key={part} className={part} r={7} />
        ) : (
          <path
            key={part}
            className={part}
            d={kind === 'asv' ? SHAPES.asv : SHAPES.auv}
            transform={`rotate(${heading})`}
          />
        ),
      )}
    </svg>
  );
}
