import { of } from 'rxjs';
import { reorderStage } from '../../src/index.js';
import { PositionCheck } from '../../src/internal/arguments/positions.js';
import { record } from '../support/record.js';

it('a position that is not finite is out of range, also after a good one', () => {
  expect(record(of(1, NaN).pipe(reorderStage(Number, { lateness: 0 }))).error).toBeInstanceOf(RangeError);
});

it('a number that follows a number is spared the full check', () => {
  const positions = new PositionCheck();
  positions.read(1);
  const accepts = jest.spyOn(positions.rule, 'accepts');
  const read = [positions.read(2), positions.read(new Date(3))];
  const checked = accepts.mock.calls.flat();
  accepts.mockRestore();
  expect([read, checked]).toEqual([[2, 3], [new Date(3)]]);
});
