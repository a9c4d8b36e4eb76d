// Gives the tests the calls, with every optional codec and locale. It is copied into each app.
import 'offcut/all';
import { crop } from 'offcut';

globalThis.crop = crop;
