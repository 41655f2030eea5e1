'use client';
import dynamic from 'next/dynamic';

export default dynamic(async () => (await import('../../setup/setup-page')).SetupPage, { ssr: false });
