import type { Player } from './players.js';

/** A key id and its key, in hexadecimal. */
export type KeyPair = readonly [keyId: string, key: string];

const base64Url = (hex: string) => Buffer.from(hex, 'hex').toString('base64url');

/** A player with the ClearKey set-up of its own manual. */
export function withClearKey(name: string, player: Player, keys: readonly KeyPair[]): Player {
  const before = (line: string, setUp: string) => ({
    ...player,
    start: player.start.replace(line, `${setUp};\n${line}`),
  });
  if (name === 'element')
    return keys.length
      ? before('window.player =', `settings.keys = ${JSON.stringify(Object.fromEntries(keys))}`)
      : player;
  if (name.startsWith('Shaka'))
    return before(
      'await player.attach',
      `player.configure('drm.clearKeys', ${JSON.stringify(Object.fromEntries(keys))})`,
    );
  const encoded = keys.map((pair) => pair.map(base64Url));
  if (name.startsWith('dash.js')) {
    const data = { 'org.w3.clearkey': { clearkeys: Object.fromEntries(encoded) } };
    return before('player.initialize', `player.setProtectionData(${JSON.stringify(data)})`);
  }
  const licence = JSON.stringify({ keys: encoded.map(([kid, k]) => ({ kty: 'oct', kid, k })) });
  const getLicense = `(options, message, done) => done(null, new TextEncoder().encode('${licence}'))`;
  return {
    ...player,
    head: `${player.head}<script src="/node_modules/videojs-contrib-eme/dist/videojs-contrib-eme.min.js"></script>`,
    start: `${player.start.replace(', sources }', ' }')}
      player.eme();
      player.src({ ...sources[0], keySystems: { 'org.w3.clearkey': { getLicense: ${getLicense} } } });`,
  };
}
