'use client';
import { laterPart } from '../ui/later';

const load = async (): Promise<typeof import('./shell').Shell> => (await import('./shell')).Shell;

// Every page needs the browser's storage from its first render, so none of it is built beforehand.
if (typeof window !== 'undefined') void load().catch(() => undefined);

export const BrowserShell = laterPart(load, null);
