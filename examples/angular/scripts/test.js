import { install } from './install.js';
import { npm } from './npm.js';

install();
// Jest only strips the types.
npm(['exec', '--no', '--', 'tsc', '--project', 'test', '--noEmit']);
npm(['exec', '--no', '--', 'jest', ...process.argv.slice(2)]);
