// Each stack: the folder in apps/, its packages, and the ways to run it.
//
// A run has a `build` command, and then a `serve` command or a `folder` of static files. `$PORT` is a free port.
// `route` is how the worker's files must arrive: as 'files' at their URLs, as 'chunks', or 'inline' in the bundle. With
// `api`, that path crops on the server. `alone` is a folder that is served far from any node_modules. A tool
// that `inlines` a script of its own in the page cannot have the strict CSP, and one that `prefetches` asks for files
// before they are used.
const LOOPBACK = '--host 127.0.0.1 --port $PORT';
const REACT = { react: '19', 'react-dom': '19' };
const TESTING = { ...REACT, '@testing-library/react': '16', '@testing-library/dom': '10', vue: '3' };
const ANGULAR = ['build', 'cli', 'common', 'compiler', 'compiler-cli', 'core', 'forms', 'platform-browser'];

const vite = (version, route) => ({
  app: 'plain',
  packages: { vite: version },
  runs: {
    dev: { serve: `vite ${LOOPBACK}`, route },
    build: { build: 'vite build', folder: 'dist', route: 'files' },
  },
});

const svelteKit = (packages, route) => ({
  app: 'sveltekit',
  type: 'module',
  packages: { ...packages, svelte: '5' },
  runs: {
    dev: { serve: `vite dev ${LOOPBACK}`, route, api: 'api/crop' },
    'adapter-node': { build: 'vite build', alone: 'build', serve: 'node index.js', route: 'files', api: 'api/crop' },
  },
});

const NUXT_OUTPUT = { alone: '.output', serve: 'node server/index.mjs', route: 'files', api: 'api/crop' };
export const COPY_FILES = 'cp node_modules/offcut/dist/{worker.js,lcms.js,*-dec.js,*-enc.js,*.wasm} www';
const ESBUILD = 'esbuild src/index.js --bundle --minify --outdir=www';
const ESBUILD_SERVER = 'esbuild src/server.js --bundle --platform=node';

export const STACKS = {
  vite7: vite('7', 'chunks'),
  vite8: vite('8', 'files'),
  esbuild: {
    app: 'plain',
    packages: { esbuild: '0.28' },
    runs: {
      dev: {
        serve: `${ESBUILD} --format=esm --splitting --servedir=www --serve=127.0.0.1:$PORT --watch=forever`,
        route: 'chunks',
      },
      splitting: { build: `${ESBUILD} --format=esm --splitting`, folder: 'www', route: 'chunks' },
      'one module': { build: `${ESBUILD} --format=esm`, folder: 'www', route: 'inline' },
      IIFE: { build: ESBUILD, folder: 'www', page: 'classic.html', route: 'inline' },
      'one module, with the files beside it': {
        build: `${ESBUILD} --format=esm '--external:./embedded/*' && ${COPY_FILES}`,
        folder: 'www',
        route: 'files',
      },
      'server, CommonJS': {
        build: `${ESBUILD_SERVER} --outfile=out/server.cjs`,
        alone: 'out',
        serve: 'node server.cjs',
        api: '',
      },
      'server, module': {
        build: `${ESBUILD_SERVER} --format=esm --outfile=out/server.mjs`,
        alone: 'out',
        serve: 'node server.mjs',
        api: '',
      },
    },
  },
  parcel: {
    app: 'plain',
    // Parcel cannot read any package.json with @lezer/lr 1.4.14, which refuses a dialect that it names.
    packages: { parcel: '2', '@lezer/lr': '1.4.13' },
    runs: {
      dev: { serve: `parcel index.html --no-autoinstall ${LOOPBACK}`, route: 'files' },
      build: { build: 'parcel build index.html --no-autoinstall', folder: 'dist', route: 'files', inlines: true },
    },
  },
  webpack: {
    app: 'plain',
    packages: { webpack: '5', 'webpack-cli': '*', 'webpack-dev-server': '*' },
    runs: {
      dev: { serve: `webpack serve --mode development --static www ${LOOPBACK}`, page: 'webpack.html', route: 'files' },
      build: { build: 'webpack --mode production -o www', folder: 'www', page: 'webpack.html', route: 'files' },
      server: {
        build: 'webpack ./src/server.js --mode production --target node -o out',
        alone: 'out',
        serve: 'node main.js',
        api: '',
      },
    },
  },
  rsbuild: {
    app: 'plain',
    packages: { '@rsbuild/core': '2' },
    runs: {
      dev: { serve: `rsbuild dev ${LOOPBACK}`, route: 'files' },
      build: { build: 'rsbuild build', folder: 'dist', route: 'files' },
    },
  },
  sveltekit2: svelteKit(
    { '@sveltejs/kit': '2', '@sveltejs/adapter-node': '5', '@sveltejs/vite-plugin-svelte': '6', vite: '7' },
    'chunks',
  ),
  sveltekit: svelteKit(
    { '@sveltejs/kit': '3', '@sveltejs/adapter-node': '*', '@sveltejs/vite-plugin-svelte': '7', vite: '8' },
    'files',
  ),
  nuxt: {
    app: 'nuxt',
    type: 'module',
    packages: { nuxt: '4', vue: '3' },
    runs: {
      dev: { serve: `nuxt dev ${LOOPBACK}`, route: 'files', api: 'api/crop' },
      build: { ...NUXT_OUTPUT, build: 'nuxt build', prefetches: true },
      'build with no prefetch': { ...NUXT_OUTPUT, build: 'cp no-prefetch.js nuxt.config.js && nuxt build' },
    },
  },
  angular: {
    app: 'angular',
    packages: {
      ...Object.fromEntries(ANGULAR.map((name) => [`@angular/${name}`, '21'])),
      rxjs: '7',
      tslib: '2',
      typescript: '5.9',
    },
    runs: {
      dev: { serve: `ng serve ${LOOPBACK}`, route: 'chunks' },
      build: { build: 'ng build', folder: 'dist/app/browser', route: 'chunks' },
    },
  },
  next: {
    app: 'next',
    packages: { next: '16', ...REACT },
    runs: {
      dev: { serve: 'next dev -H 127.0.0.1 -p $PORT', route: 'files', api: 'api/crop' },
      build: { build: 'next build', serve: 'next start -H 127.0.0.1 -p $PORT', route: 'files', api: 'api/crop' },
      'build with webpack': {
        build: 'next build --webpack',
        serve: 'next start -H 127.0.0.1 -p $PORT',
        route: 'files',
        api: 'api/crop',
      },
    },
  },
  jest: { app: 'jest', packages: { jest: '30', 'jest-environment-jsdom': '30', ...TESTING } },
  vitest: { app: 'vitest', type: 'module', packages: { vitest: '5', jsdom: '31', 'happy-dom': '21', ...TESTING } },
};
