// Installs what the tests run that npm does not bring: Chromium, and on Debian libjpeg-turbo's cjpeg and jpegtran.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findChromium } from './browsers.ts';

const missing = [!findChromium() && 'chromium', spawnSync('jpegtran', ['-version']).error && 'libjpeg-turbo-progs'];
const packages = missing.filter(Boolean).join(' ');
if (packages && process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
  spawnSync(`apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y ${packages}`, {
    shell: true,
    stdio: 'inherit',
  });
}
if (!findChromium()) execSync('npx playwright install chromium', { stdio: 'inherit' });
