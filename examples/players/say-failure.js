// A browser's controls do not say why a video has failed, so these pages do. A site would use its own error display.
const alertBox = document.body.appendChild(Object.assign(document.createElement('p'), { role: 'alert' }));
alertBox.style.overflowWrap = 'anywhere';
const say = ({ target }) => (alertBox.textContent = target.error ? `Playback has failed: ${target.error.message}` : '');
// These events do not bubble.
for (const type of ['error', 'playing']) document.addEventListener(type, say, { capture: true });
