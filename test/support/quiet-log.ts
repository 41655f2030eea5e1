import { createLog } from '#runtime/service/log';

export const quietLog = createLog('test', { level: 'silent', format: 'text' });
