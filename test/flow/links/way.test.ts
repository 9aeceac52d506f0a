import { map, Observable } from 'rxjs';
import { wayFrom, type Way } from '../../../src/flow/links/way.js';
import { delayStage, limitBy, Limiter } from '../../../src/index.js';
import { record } from '../../support/record.js';

it("lists our operators and the limiters that count the source, and nothing for RxJS's operators", () => {
  let way!: Way;
  const source = new Observable<number>((subscriber) => void (way = wayFrom(subscriber)));
  record(source.pipe(map(String), limitBy(new Limiter({ concurrency: 1 })), delayStage(10), map(Number)));
  expect([way.inlets.map(({ stage }) => stage.caller), way.runsUnder.length]).toEqual([['delayStage'], 1]);
});
