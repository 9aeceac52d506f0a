import { Subject } from 'rxjs';
import { generationBuffer } from '../../src/index.js';
import { Selector } from '../../src/internal/subscription/selector.js';
import { Stage } from '../../src/internal/subscription/stage.js';
import { record, upTo } from '../support/record.js';

afterEach(() => void jest.restoreAllMocks());

it('a buffer by count asks nothing about a value, and enters the run loop only for a full generation', () => {
  const source = new Subject<number>();
  const seen = record(source.pipe(generationBuffer(5)));
  const [drain, ask] = [jest.spyOn(Stage.prototype, 'drain'), jest.spyOn(Selector.prototype, 'send')];
  for (const value of upTo(12)) source.next(value);
  expect(seen.values).toHaveLength(2);
  expect(drain).toHaveBeenCalledTimes(2);
  expect(ask).not.toHaveBeenCalled();
});
