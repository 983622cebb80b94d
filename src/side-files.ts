/** The URL of a side file in the folder that the page has named, if it has named one. */
export function sideFileIn(baseUrl: string | URL | undefined, name: string): URL | undefined {
  if (baseUrl === undefined) return undefined;
  return new URL(
    name,
    new URL(String(baseUrl).replace(/([^/])$/, '$1/'), globalThis.document?.baseURI ?? location.href),
  );
}

/** Some bundlers put an object with a relative `href` in the place of a URL. */
export const absolute = ({ href }: URL): URL => new URL(href, globalThis.document?.baseURI ?? location.href);

// The URLs are written out in full so that bundlers find the files.
export const coreUrl = (baseUrl: string | URL | undefined): URL =>
  sideFileIn(baseUrl, 'vvc-core.wasm') ?? absolute(new URL('./vvc-core.wasm', import.meta.url));
export const workerUrl = (baseUrl: string | URL | undefined): URL =>
  sideFileIn(baseUrl, 'vvc-worker.js') ?? absolute(new URL('./vvc-worker.js', import.meta.url));
