/** @jest-environment-options {"url": "http://127.0.0.1/"} */
// The quota beside other interceptors, against a real server.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import {
  HttpClient,
  HttpResponse,
  HttpXhrBackend,
  provideHttpClient,
  withInterceptors,
  type HttpInterceptorFn,
} from '@angular/common/http';
import { inject } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { catchError, forkJoin, lastValueFrom, of, switchMap } from 'rxjs';
import { provideQuota, Quota } from '../../src/app/quota';

function clientWith(interceptor: HttpInterceptorFn) {
  TestBed.configureTestingModule({
    providers: [provideHttpClient(withInterceptors([interceptor])), provideQuota(HttpXhrBackend)],
  });
  return TestBed.inject(HttpClient);
}

it('four requests that get a 401 can each refresh the token', async () => {
  const server = createServer(({ url }, response) =>
    response
      .writeHead(/token/.test(url!) ? 200 : 401, { 'access-control-allow-origin': '*' })
      .end(JSON.stringify(url)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = clientWith((request, next) => {
    const http = inject(HttpClient);
    const again = () => next(request.clone({ setParams: { token: 'new' } }));
    return next(request).pipe(catchError(() => http.get(`${origin}/token`).pipe(switchMap(again))));
  });
  const paths = ['/a', '/b', '/c', '/d'];
  const answers = lastValueFrom(forkJoin(paths.map((path) => client.get(origin + path))));
  expect(await answers.finally(() => server.close().closeAllConnections())).toEqual(
    paths.map((path) => `${path}?token=new`),
  );
});

it('an answer from a cache neither waits nor costs quota', () => {
  const client = clientWith(() => of(new HttpResponse({ body: 'cached' })));
  TestBed.inject(Quota).limiter.pause();
  const answer = jest.fn();
  client.get('/figure').subscribe(answer);
  expect(answer.mock.calls).toEqual([['cached']]);
});
