import { provideHttpClient } from '@angular/common/http';
import { bootstrapApplication, provideClientHydration } from '@angular/platform-browser';
import { App } from './app/app';

// Not withFetch(): only XMLHttpRequest reports upload progress.
bootstrapApplication(App, { providers: [provideHttpClient(), provideClientHydration()] }).catch(
  console.error,
);
