'use client';
import type { ReactNode } from 'react';
import { Failure } from '../ui/states';

/** The top bar outlives a fault in a page, so alarms and the abort stay within reach. */
export default function PageFault({ error, reset }: { error: Error; reset: () => void }): ReactNode {
  return (
    <main className="page">
      <Failure error={`This page has failed: ${error.message}`} retry={reset} />
    </main>
  );
}
