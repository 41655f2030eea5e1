'use client';
import dynamic from 'next/dynamic';

export default dynamic(async () => (await import('../../admin/admin-page')).AdminPage, { ssr: false });
