import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { inputBinding } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { AccountRow } from '../build/angular/src/app/account-row';

let http: HttpTestingController;
beforeEach(() => {
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting()] });
  http = TestBed.inject(HttpTestingController);
});
afterEach(() => {
  vi.useRealTimers();
  http.verify();
});

const showRow = (id: number) =>
  TestBed.createComponent(AccountRow, { bindings: [inputBinding('id', () => id)] });

it('asks for the accounts of two rows in one request', async () => {
  vi.useFakeTimers();
  const rows = [1, 2].map(showRow);
  TestBed.tick();
  await vi.advanceTimersByTimeAsync(19);
  http.expectNone(() => true);

  await vi.advanceTimersByTimeAsync(1);
  http.expectOne('/api/accounts?ids=1,2').flush([1, 2].map((id) => ({ id, balance: id * 100 })));
  await vi.runAllTimersAsync();
  expect(rows[1].nativeElement.textContent).toContain('Account 2: 200');
});

it('leaves out a row that is destroyed before the request has left', async () => {
  vi.useFakeTimers();
  const rows = [1, 2].map(showRow);
  TestBed.tick();
  await vi.advanceTimersByTimeAsync(10);
  rows[0].destroy();
  await vi.advanceTimersByTimeAsync(10);
  expect(http.expectOne(() => true).request.params.get('ids')).toBe('2');
});

it('is not stable until a batch is answered, on the real clock too', async () => {
  const row = showRow(7);
  const text = row.whenStable().then(() => row.nativeElement.textContent);
  const request = await vi.waitFor(() => http.expectOne('/api/accounts?ids=7'));
  request.flush([{ id: 7, balance: 5 }]);
  expect(await text).toContain('Account 7: 5');
});
