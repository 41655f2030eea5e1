import { createLog } from '#runtime/log';

export const quietLog = createLog('test', { level: 'silent', format: 'text' });
