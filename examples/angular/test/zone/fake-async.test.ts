import { fakeAsync, flush, TestBed, tick } from '@angular/core/testing';
import { NEVER, of } from 'rxjs';
import {
  BarrierTimeoutError,
  CyclicBarrier,
  delayStage,
  fanOut,
  JobTimeoutError,
  paceStage,
} from 'rxjs-barrier';
import { App } from '../../src/app/app';
import { mockHttp, texts } from '../support';

it('releases a delayed value at its tick', fakeAsync(() => {
  const seen: string[] = [];
  of('a')
    .pipe(delayStage(1000))
    .subscribe((value) => seen.push(value));
  tick(999);
  expect(seen).toEqual([]);
  tick(1);
  expect(seen).toEqual(['a']);
}));

it('paces by the fake clock, which flush() does not advance', fakeAsync(() => {
  const start = Date.now();
  const times: number[] = [];
  of(1, 2, 3)
    .pipe(paceStage(500))
    .subscribe(() => times.push(Date.now() - start));
  flush();
  expect(times).toEqual([0]);
  tick(1000);
  expect(times).toEqual([0, 500, 1000]);
}));

it('times out a job and a promised wait', fakeAsync(() => {
  const errors: unknown[] = [];
  const error = (error: unknown) => errors.push(error);
  of(1)
    .pipe(fanOut(() => NEVER, { concurrency: 1, timeout: 100 }))
    .subscribe({ error });
  new CyclicBarrier(2).wait({ timeout: 200 }).catch(error);
  tick(199);
  expect(errors).toEqual([expect.any(JobTimeoutError)]);
  tick(1);
  expect(errors).toEqual([expect.any(JobTimeoutError), expect.any(BarrierTimeoutError)]);
}));

it('gives up on a widget that never loads, and shows the others', fakeAsync(() => {
  const http = mockHttp();
  const fixture = TestBed.createComponent(App);
  const valuesAfter = (ms: number) => {
    tick(ms);
    fixture.detectChanges();
    return texts(fixture.nativeElement, 'app-widget p');
  };
  fixture.detectChanges();
  for (const id of ['completed', 'aborted']) http.expectOne(`/api/metrics/${id}`).flush(7);
  expect(valuesAfter(9999)).toEqual(['Loading…', 'Loading…', 'Loading…']);
  expect(valuesAfter(1)).toEqual(['7', '7', 'Unavailable']);
}));
