// Preloaded into the tools, some of which ask the network for their own newest version.
const { fetch } = globalThis;
globalThis.fetch = async (input, init) => {
  const { hostname } = new URL(input.url ?? input);
  if (!['', '127.0.0.1', 'localhost', '[::1]'].includes(hostname)) throw new TypeError('The tests stay on loopback.');
  return fetch(input, init);
};
