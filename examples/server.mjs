// Serves the examples on loopback. PORT chooses the port; otherwise it is 8266, or any free one.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { WebSocketServer } from 'ws';
import { bundle, PLAYERS } from './assets.mjs';
import { isCamera, watchCamera } from './cameras.mjs';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DEFAULT_PORT = 8266;
/** These are served from the checkout, and all else from examples/. */
const OUTSIDE = ['/dist/', ...PLAYERS.map((name) => `/node_modules/${name}/dist/`)];
const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
  '.m3u8': 'application/vnd.apple.mpegurl',
  '.mpd': 'application/dash+xml',
  '.mp4': 'video/mp4',
};

async function sendFile(file, size, request, response) {
  const headers = { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream', 'accept-ranges': 'bytes' };
  const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '');
  const start = range ? Number(range[1]) : 0;
  const end = Math.min(range?.[2] ? Number(range[2]) : Infinity, size - 1);
  if (start > end) return response.writeHead(range ? 416 : 200, { 'content-range': `bytes */${size}` }).end();
  if (range) headers['content-range'] = `bytes ${start}-${end}/${size}`;
  response.writeHead(range ? 206 : 200, { ...headers, 'content-length': end - start + 1 });
  await pipeline(createReadStream(file, { start, end }), response);
}

function sendCamera(request, response) {
  response.writeHead(200, { 'content-type': 'video/x-flv', 'cache-control': 'no-store' });
  watchCamera(request.url, response, (bytes) => response.write(bytes));
}

async function answer(request, response) {
  if (isCamera(request.url)) return sendCamera(request, response);
  const path = decodeURIComponent(request.url.split('?')[0]).replace(/\/$/, '/index.html');
  const isBundle = path.endsWith('.bundle.js');
  const file = join(
    ROOT,
    OUTSIDE.some((folder) => path.startsWith(folder)) ? '' : 'examples',
    path.replace(/\.bundle\.js$/, '.js'),
  );
  const found = path.includes('..') ? undefined : await stat(file).catch(() => undefined);
  if (!found?.isFile()) return response.writeHead(404).end('Not found');
  response.setHeader('cache-control', 'no-cache');
  if (!isBundle) return sendFile(file, found.size, request, response);
  const script = await bundle(file);
  response.writeHead(200, { 'content-type': TYPES['.js'] }).end(script);
}

const server = createServer((request, response) => {
  answer(request, response).catch((error) => {
    if (response.headersSent) response.destroy();
    else response.writeHead(error instanceof URIError ? 400 : 500).end();
  });
});
const sockets = new WebSocketServer({ noServer: true, maxPayload: 1024 });
server.on('upgrade', (request, connection, head) => {
  if (!isCamera(request.url)) return void connection.destroy();
  sockets.handleUpgrade(request, connection, head, (socket) => {
    socket.on('error', () => socket.terminate());
    watchCamera(request.url, connection, (bytes) => socket.send(bytes));
  });
});
server.on('listening', () => console.log(`The examples are at http://127.0.0.1:${server.address().port}/`));
server.once('error', (error) => {
  if (error.code === 'EADDRINUSE' && !process.env.PORT) return void server.listen(0, '127.0.0.1');
  console.error(`Could not serve the examples: ${error.message}`);
  process.exitCode = 1;
});
server.listen(Number(process.env.PORT ?? DEFAULT_PORT), '127.0.0.1');
