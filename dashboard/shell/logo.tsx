import type { ReactNode } from 'react';

export function Logo(): ReactNode {
  return <img src="/icon.svg" alt="" width={24} height={24} />;
}
