'use client';
import dynamic from 'next/dynamic';

// Every page needs the browser's storage from its first render.
export const BrowserShell = dynamic(async () => (await import('./shell')).Shell, { ssr: false });
