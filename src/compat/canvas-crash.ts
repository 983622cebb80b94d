// WebKitGTK 2.50: the compositor's thread frees the textures of an accelerated 2D canvas while the page's thread makes
// more, which now and then crashes the page. See https://bugs.webkit.org/show_bug.cgi?id=304134
import { isWebKitOnLinux } from './webkit.js';

/** Context settings that keep a canvas off the GPU there. */
export const safeCanvasSettings = (): CanvasRenderingContext2DSettings =>
  isWebKitOnLinux() ? { willReadFrequently: true } : {};
