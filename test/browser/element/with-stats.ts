// Runs in the page: the element and the overlay, as a bundler would give them.
import { install } from '../../../src/index.js';
import { outletOf } from '../../../src/shell/output.js';

export * from '../../../plugin/element.js';
export { showStats } from '../../../plugin/debug.js';

export const warn = (video, message: string) => outletOf(video.nativeEl).warn({ code: 'unplayable-track', message });

install({ baseUrl: '/dist/' });
