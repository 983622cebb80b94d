// Installs the browsers that are missing, as the first test to need each would. .ci/run does so beside other work.
import { findBrowser } from './browsers.js';

for (const name of ['chromium', 'firefox', 'webkit'] as const) console.log(`${name}: ${findBrowser(name)}`);
