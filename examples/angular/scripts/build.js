import { fileURLToPath } from 'node:url';
import { installPacked, npm } from '../../installPacked.js';

const example = fileURLToPath(new URL('..', import.meta.url));
installPacked(example);
npm(['exec', '--no', '--', 'ng', 'build'], example);
