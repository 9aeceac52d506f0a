import { FetchBackend, provideHttpClient, withFetch } from '@angular/common/http';
import type { ApplicationRef } from '@angular/core';
import {
  bootstrapApplication,
  provideClientHydration,
  type BootstrapContext,
} from '@angular/platform-browser';
import { provideServerRendering } from '@angular/platform-server';
import { App } from './app/app';
import { provideQuota } from './app/quota';

export default function bootstrap(context: BootstrapContext): Promise<ApplicationRef> {
  // Hydration comes first, so responses are cached under the relative URLs that the browser asks for.
  const providers = [
    provideClientHydration(),
    provideHttpClient(withFetch()),
    provideQuota(FetchBackend),
    provideServerRendering(),
  ];
  return bootstrapApplication(App, { providers }, context);
}
