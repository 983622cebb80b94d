// Every browser: the response of an XMLHttpRequest is read-only, and video.js reads what it loads straight from there.
import { override } from './override.js';

/** Makes a finished request give another text, or other bytes. */
export function replaceResponse(request: XMLHttpRequest, body: string | Uint8Array): void {
  override(request, typeof body === 'string' ? { responseText: body } : { response: body.slice().buffer });
}

/** A request that is never sent, so that no content security policy stands in its way. It succeeds, with no bytes. */
export function madeUpRequest(callback: (error: null, request: XMLHttpRequest) => void): XMLHttpRequest {
  const request = new XMLHttpRequest();
  override(request, { status: 200, response: new ArrayBuffer(0) });
  setTimeout(callback, 0, null, request);
  return request;
}
