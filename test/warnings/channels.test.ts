// What Redis answers when a process cannot subscribe or publish. test/redis has a real server.
import { warnings as inspector } from '../../src/warnings/index.js';
import { collectWarnings } from './warnings.js';

const warnings = collectWarnings();

it('a refusal by the ACL is quoted once, with the rules to add', () => {
  inspector.checkMessages('RedisLimiter', 'NOPERM No permissions to access a channel');
  inspector.checkMessages('RedisLimiter', "NOPERM User app has no permissions to run the 'publish' command");
  expect(warnings).toEqual([
    expect.stringMatching(
      /^RedisLimiter: Redis refuses .*\(NOPERM No permissions to access a channel\)\. Add &rxjs-barrier:\* \+publish/,
    ),
  ]);
});

it('a lost connection is no mistake', () => {
  inspector.checkMessages('RedisLimiter', 'Connection is closed.');
  expect(warnings).toEqual([]);
});
