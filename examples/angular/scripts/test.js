import { fileURLToPath } from 'node:url';
import { installPacked, npm } from '../../installPacked.js';

const example = fileURLToPath(new URL('..', import.meta.url));
installPacked(example);
// Jest only strips the types.
npm(['exec', '--no', '--', 'tsc', '--project', 'test', '--noEmit'], example);
npm(['exec', '--no', '--', 'jest', ...process.argv.slice(2)], example);
