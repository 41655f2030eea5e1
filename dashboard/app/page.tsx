'use client';
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';

const load = async (): Promise<() => ReactNode> => (await import('../room/control-room')).ControlRoom;

// The map's code is large, so it is fetched while the shell signs in and not afterwards.
if (typeof window !== 'undefined') void load();

export default dynamic(load, { ssr: false });
