import { HttpXhrBackend, provideHttpClient } from '@angular/common/http';
import { bootstrapApplication, provideClientHydration } from '@angular/platform-browser';
import { App } from './app/app';
import { provideQuota } from './app/quota';

// Not withFetch(): only XMLHttpRequest reports upload progress.
const providers = [provideHttpClient(), provideQuota(HttpXhrBackend), provideClientHydration()];
bootstrapApplication(App, { providers }).catch(console.error);
