'use client';
import type { ReactNode } from 'react';
import { laterPart } from '../ui/later';

const load = async (): Promise<() => ReactNode> => (await import('../room/control-room')).ControlRoom;

// It is fetched while the shell signs in, and not afterwards.
if (typeof window !== 'undefined') void load().catch(() => undefined);

const ControlRoom = laterPart<object>(load, null);

export default function Page(): ReactNode {
  return <ControlRoom />;
}
