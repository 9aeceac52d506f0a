import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed, type ComponentFixture } from '@angular/core/testing';
import { RecordList } from '../../src/app/record-list';
import { texts } from '../support';

let http: HttpTestingController;
let fixture: ComponentFixture<RecordList>;

const press = (index: number) => fixture.nativeElement.querySelectorAll('button')[index].click();
const [load, cancel] = [() => press(0), () => press(1)];
const request = (id: number) => http.expectOne(`/api/records/${id}`);
const answer = (id: number) => request(id).flush({ id, name: `Record ${id}` });
const refuse = (id: number, status: number) => request(id).flush(null, { status, statusText: 'No' });
const open = () => http.match(() => true);

function shown() {
  fixture.detectChanges();
  const page: HTMLElement = fixture.nativeElement;
  return { rows: texts(page, '.accounts p'), done: page.querySelector('progress')!.value };
}

beforeEach(() => {
  jest.useFakeTimers();
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting()] });
  http = TestBed.inject(HttpTestingController);
  fixture = TestBed.createComponent(RecordList);
  fixture.componentRef.setInput(
    'ids',
    Array.from({ length: 500 }, (_, index) => index + 1),
  );
  fixture.detectChanges();
  load();
});

afterEach(() => jest.useRealTimers());

it('loads six at a time, and shows the rows in order as they come', () => {
  answer(3);
  answer(1);
  expect(shown()).toEqual({ rows: ['Record 1', 'Record 3'], done: 2 });
  expect(open()).toHaveLength(6);
});

it('retries a 503 and a timeout, and lists a 404 at once', () => {
  refuse(1, 503);
  refuse(2, 404);
  const hanging = request(3);
  expect(shown().rows).toEqual(['No record 2']);
  jest.advanceTimersByTime(200);
  answer(1);
  jest.advanceTimersByTime(10_000);
  expect(hanging.cancelled).toBe(true);
  answer(3);
  expect(shown().rows).toEqual(['Record 1', 'No record 2', 'Record 3']);
});

it.each([
  ['Cancel', cancel],
  ['leaving the page', () => fixture.destroy()],
])('%s aborts the open requests, and starts no other', (_, end) => {
  end();
  expect(open().map(({ cancelled }) => cancelled)).toEqual(Array(6).fill(true));
});

it('keeps what was loaded after Cancel, and can load again', () => {
  answer(2);
  cancel();
  expect(shown().rows).toEqual(['Record 2']);
  open();
  load();
  answer(1);
  expect(shown()).toEqual({ rows: ['Record 1'], done: 1 });
});
