import { Observable, share } from 'rxjs';
import { override } from '../../src/compat/override.js';

/** The object URLs that stand for a MediaSource. Nothing else tells them from those of a Blob. */
export const mediaSourceUrls = new Set<string>();

/** While subscribed, those that the page makes are noted. */
export const noteMediaSourceUrls$ = new Observable<never>(() => {
  const { createObjectURL } = URL;
  return override(URL, {
    createObjectURL(source: Blob | MediaSource) {
      const url = createObjectURL.call(URL, source);
      if (!(source instanceof Blob)) mediaSourceUrls.add(url);
      return url;
    },
  });
}).pipe(share());
