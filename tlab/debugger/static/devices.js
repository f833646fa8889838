// The Paris machine's drawing and maze.

import { byId } from "./dom.js";
import { pictureAddress } from "./transport.js";

const ROOM = 8; // pixels on the canvas

let pictureNumber = 0;
let wallPath = null;
let mazeRows = 0;

export async function showPicture(number) {
  const image = byId("picture");
  byId("drawing").hidden = !number;
  if (!number) byId("mouse").textContent = "";
  // A program may refresh faster than pictures load. One that is skipped is caught up with later.
  if (number && number !== pictureNumber && image.complete) {
    pictureNumber = number;
    image.src = await pictureAddress(number);
  }
}

export function watchMouse(onMove) {
  const image = byId("picture");
  image.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const scale = image.naturalWidth / image.clientWidth;
    const [x, y] = [offsetX, offsetY].map((offset) => Math.floor(offset * scale));
    byId("mouse").textContent = `mouse at ${x}, ${y}`;
    onMove({ x, y });
  });
}

// Rows run up the screen, so that the walker's left is the viewer's.
const left = (x) => 1 + x * ROOM;
const top = (y) => 1 + (mazeRows - 1 - y) * ROOM;

export function setWalls(walls) {
  byId("maze").hidden = !walls.length;
  mazeRows = walls.length;
  wallPath = new Path2D();
  wallPath.rect(1, 1, (walls[0]?.length ?? 0) * ROOM, mazeRows * ROOM);
  walls.forEach((row, y) => {
    [...row].forEach((digit, x) => {
      if (digit & 1) wallPath.rect(left(x + 1), top(y), 0, ROOM);
      if (digit & 2) wallPath.rect(left(x), top(y), ROOM, 0);
    });
  });
}

export function showWalker(walker) {
  if (!walker || !mazeRows) return;
  const { room: [x, y], facing: [dx, dy], number } = walker;
  byId("room").textContent = `room (${x}, ${y})` + (number === undefined ? "" : ` holds ${number}`);
  const canvas = byId("maze-canvas");
  const pen = canvas.getContext("2d");
  pen.resetTransform();
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.strokeStyle = getComputedStyle(byId("room")).color;
  pen.lineWidth = 1.5;
  pen.stroke(wallPath);
  pen.translate(left(x) + ROOM / 2, top(y) + ROOM / 2);
  pen.rotate(Math.atan2(-dy, dx));
  pen.fillStyle = "#e5312f44";
  pen.fill(new Path2D("M 26 0 A 26 26 0 1 1 26 -0.1 Z"));
  pen.fillStyle = "#e5312f";
  pen.fill(new Path2D("M 14 0 L -8 9 L -8 -9 Z"));
}
