'use client';
import dynamic from 'next/dynamic';

// The control room needs the browser's storage and WebGL from its first render.
export default dynamic(async () => (await import('../session/entrance')).Entrance, { ssr: false });
