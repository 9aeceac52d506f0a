import { install } from './install.js';
import { npm } from './npm.js';

install();
npm(['exec', '--no', '--', 'ng', 'build']);
