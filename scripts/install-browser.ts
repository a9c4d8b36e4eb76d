import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findChromium } from './chromium.ts';

if (!findChromium()) {
  const debianRoot = process.getuid?.() === 0 && existsSync('/etc/debian_version');
  const apt = 'apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y chromium';
  const playwright = 'npx playwright install chromium';
  execSync(debianRoot ? `(${apt}) || ${playwright}` : playwright, { stdio: 'inherit' });
}
