// The WebSocket, which is opened again whenever it breaks or falls silent.

import { request } from "./api.js";
import { emit, state } from "./state.js";

const PING_MS = 4000;
const MOST_SILENT_PINGS = 3;
const SHORTEST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 4000;

let socket = null;
let silentPings = 0;
let pause = SHORTEST_PAUSE_MS;

export function connect() {
  silentPings = 0;
  socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/events`);
  socket.onclose = reconnect;
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    silentPings = 0;
    if (message.type === "hello") {
      pause = SHORTEST_PAUSE_MS;
      state.online = true;
      emit("link");
    }
    emit(`daemon:${message.type}`, message);
  };
}

/** Returns whether there was a link to send it on. */
export function send(message) {
  if (state.online) socket.send(JSON.stringify(message));
  return state.online;
}

function reconnect() {
  socket.onclose = socket.onmessage = null;
  socket.close();
  socket = null;
  state.online = false;
  emit("link");
  setTimeout(connect, pause);
  pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
  // A WebSocket does not tell why it was refused.
  request("HEAD", "/").catch((error) => error.status === 401 && emit("locked-out"));
}

setInterval(() => {
  if (!socket) return;
  if (++silentPings > MOST_SILENT_PINGS) reconnect();
  else send({ type: "ping" });
}, PING_MS);
