import '@fontsource-variable/inter/wght.css';
import 'uplot/dist/uPlot.min.css';
import './styles/theme.css';
import './styles/controls.css';
import './styles/shell.css';
import './styles/map.css';
import './styles/room.css';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { BrowserShell } from '../shell/browser-shell';

export const metadata: Metadata = { title: 'Halocline' };

export default function Layout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en" suppressHydrationWarning>
      <body>
        <noscript>The control room needs JavaScript.</noscript>
        <BrowserShell>{children}</BrowserShell>
      </body>
    </html>
  );
}
