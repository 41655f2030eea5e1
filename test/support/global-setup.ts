export { installPrograms as setup } from './needs.js';
