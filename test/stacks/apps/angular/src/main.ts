import { bootstrapApplication } from '@angular/platform-browser';
import '../probe.js';
import { Profile } from './profile';

bootstrapApplication(Profile).then(({ components }) => Object.assign(globalThis, { profile: components[0].instance }));
