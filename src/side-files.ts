import { BUILD, CORE_BUILD } from '../build/identity.js';

/**
 * The URL of a side file: in the folder that the page has named, or else `beside` the script. Callers write that one out
 * in full, so that bundlers find the file. The build is in the query, so that no cache gives an earlier one's.
 */
export function sideFileUrl(baseUrl: string | URL | undefined, name: string, beside: () => URL, build = BUILD): URL {
  const page = globalThis.document?.baseURI ?? location.href;
  // Some bundlers put an object with a relative `href` in the place of a URL.
  const url = sideFileIn(baseUrl, name) ?? new URL(beside().href, page);
  if (url.protocol.startsWith('http')) url.search += `${url.search && '&'}vvc=${build}`;
  return url;
}

/** The URL of a file in the folder that the page has named, if it has named one. */
export function sideFileIn(baseUrl: string | URL | undefined, name: string): URL | undefined {
  if (baseUrl === undefined) return undefined;
  return new URL(
    name,
    new URL(String(baseUrl).replace(/([^/])$/, '$1/'), globalThis.document?.baseURI ?? location.href),
  );
}

export const coreUrl = (baseUrl: string | URL | undefined): URL =>
  sideFileUrl(baseUrl, 'vvc-core.wasm', () => new URL('./vvc-core.wasm', import.meta.url), CORE_BUILD);
export const workerUrl = (baseUrl: string | URL | undefined): URL =>
  sideFileUrl(baseUrl, 'vvc-worker.js', () => new URL('./vvc-worker.js', import.meta.url));
