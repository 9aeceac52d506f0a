import {
  provideHttpClient,
  withInterceptors,
  type HttpBackend,
  type HttpInterceptorFn,
} from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { ApplicationRef, type ProviderToken } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideQuota } from '../src/app/quota';

export function mockHttp(...interceptors: HttpInterceptorFn[]) {
  TestBed.configureTestingModule({
    providers: [
      provideHttpClient(withInterceptors(interceptors)),
      provideHttpClientTesting(),
      provideQuota(HttpTestingController as unknown as ProviderToken<HttpBackend>),
    ],
  });
  return TestBed.inject(HttpTestingController);
}

export function isStable() {
  let stable: boolean | undefined;
  TestBed.inject(ApplicationRef)
    .isStable.subscribe((value) => (stable = value))
    .unsubscribe();
  return stable;
}

export function texts(root: HTMLElement, selector: string) {
  return Array.from(root.querySelectorAll(selector), (element) => element.textContent);
}
