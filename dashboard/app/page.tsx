'use client';
import dynamic from 'next/dynamic';

export default dynamic(async () => (await import('../room/control-room')).ControlRoom, { ssr: false });
