// A container's health check: exits with 0 if its service is ready, and otherwise prints why not.
import console from 'node:console';
import process from 'node:process';

const response = await globalThis.fetch(`http://127.0.0.1:${process.env.HALOCLINE_STATUS_PORT}/readyz`);
console.log(await response.text());
process.exitCode = response.ok ? 0 : 1;
