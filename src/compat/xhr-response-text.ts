// Every browser: the text of an XMLHttpRequest is read-only, and video.js reads its manifests straight from there.
import { override } from './override.js';

/** Makes a finished request give another text. */
export function replaceResponseText(request: XMLHttpRequest, responseText: string): void {
  override(request, { responseText });
}
