'use client';
import './data.css';
import dynamic from 'next/dynamic';

export default dynamic(async () => (await import('../../data/data-page')).DataPage, { ssr: false });
