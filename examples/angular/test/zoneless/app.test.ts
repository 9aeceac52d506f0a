import { TestBed } from '@angular/core/testing';
import { App } from '../../src/app/app';
import { mockHttp, texts } from '../support';

function start() {
  const http = mockHttp();
  const fixture = TestBed.createComponent(App);
  TestBed.tick();
  const request = (id: string) => http.expectOne(`/api/metrics/${id}`);
  request('completed').flush(1);
  request('aborted').flush(0);
  TestBed.tick();
  return { fixture, page: fixture.nativeElement as HTMLElement, slow: request('bytes') };
}

it('works until the slowest widget has loaded, and then shows all', async () => {
  const { fixture, page, slow } = start();
  expect(texts(page, '[role=status], app-widget p')).toEqual([
    'Working…',
    'Loading…',
    'Loading…',
    'Loading…',
  ]);
  slow.flush(2048);
  await fixture.whenStable();
  expect(texts(page, '[role=status], app-widget p')).toEqual(['Idle', '1', '0', '2,048']);
});

it('releases the other widgets when the one they wait for is destroyed', async () => {
  const { fixture, page, slow } = start();
  page.querySelectorAll<HTMLElement>('[type=checkbox]')[2].click();
  await fixture.whenStable();
  expect(slow.cancelled).toBe(true);
  expect(texts(page, '[role=status], app-widget p')).toEqual(['Idle', '1', '0']);
});
