// Next.js asks the npm registry for news of itself, with no switch to turn that off.
const { fetch } = globalThis;
globalThis.fetch = (resource, init) => {
  const { hostname, protocol } = new URL(resource.url ?? resource);
  const isLocal = !protocol.startsWith('http') || ['127.0.0.1', 'localhost'].includes(hostname);
  return isLocal ? fetch(resource, init) : Promise.reject(new TypeError(`The tests do not reach ${hostname}`));
};
