import fc from 'fast-check';
import { oneOf } from '../../harness/commands.js';
import { JOB_KINDS, jobCommands, positions } from '../../harness/jobs.js';
import { testSuite } from '../../harness/testSuite.js';
import { GroupModel, type GroupConfig, type GroupControls } from './WaitGroup.model.js';
import { GroupRig } from './WaitGroup.rig.js';

const kinds = oneOf(...JOB_KINDS);

describe('WaitGroup and trackIn', () => {
  testSuite<GroupConfig, GroupControls>(
    {
      configs: fc.record({ cancelOnError: oneOf(undefined, true) }),
      commands: {
        ...jobCommands(20),
        add: [3],
        done: [8, [positions]],
        go: [6, [kinds]],
        goUntilAborted: [1],
        loop: [4, [oneOf('boolean', 'waits', ...JOB_KINDS), oneOf(1, 2, 3)]],
        track: [4, [kinds]],
        untrack: [3, [positions]],
        whenIdle: [5],
        wait: [2],
        stopWaiting: [2, [positions]],
        stop: [3, [oneOf(undefined, 0, 1, 3)]],
        tick: [6],
      },
      callbacks: ['next', 'end', 'job', 'abort', 'pending', 'teardown'],
      usesPromises: true,
      rig: (world, config) => new GroupRig(world, config),
      model: (config) => new GroupModel(config),
    },
    400,
  );
});
