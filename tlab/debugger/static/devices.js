// Shows the Paris machine's two devices: its drawing area and its maze.
//
// The debugger makes the drawing, and the page only fetches it as a picture. The maze is drawn here
// on a canvas: its walls come with the program, and the walker's place comes with every state.

import { byId } from "./dom.js";
import { pictureAddress } from "./transport.js";

const ROOM = 8; // the side of a room, in pixels on the canvas
// The bits of a room's digit. Its other two walls belong to its neighbours.
const WALL_ON_RIGHT = 1;
const WALL_ON_TOP = 2;
// The walker, as SVG paths: an arrowhead that points right, in a pale disc that is easy to find.
const WALKER_ARROW = "M 14 0 L -8 9 L -8 -9 Z";
const WALKER_DISC = "M 26 0 A 26 26 0 1 1 26 -0.1 Z";

let shownPictureNumber = 0;
let wallPath = null;
let mazeRows = 0;

// Shows the program's drawing. The number changes whenever the picture does, and 0 means none.
// `needsRefresh` says that the picture is blank only because the program has run no REFRESH.
export async function showPicture(number, needsRefresh) {
  const image = byId("picture");
  byId("refresh-hint").hidden = !needsRefresh;
  byId("drawing").hidden = !number;
  if (!number) {
    byId("mouse").textContent = "";
    return;
  }
  // A program may refresh faster than pictures load. One that is skipped is caught up with later.
  if (number !== shownPictureNumber && image.complete) {
    shownPictureNumber = number;
    image.src = await pictureAddress(number);
  }
}

// Calls `onMove({ x, y })` when the mouse moves over the drawing, in the drawing's own pixels.
export function watchMouse(onMove) {
  const image = byId("picture");
  image.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const scale = image.naturalWidth / image.clientWidth;
    const x = Math.floor(offsetX * scale);
    const y = Math.floor(offsetY * scale);
    byId("mouse").textContent = `mouse at ${x}, ${y}`;
    onMove({ x, y });
  });
}

// Where a room is on the canvas. Rows run up the screen, so that the walker's left is the viewer's.
const left = (x) => 1 + x * ROOM;
const top = (y) => 1 + (mazeRows - 1 - y) * ROOM;

// Takes a new maze: a string for each row, with a digit for each room. With no rows, it is hidden.
export function setWalls(walls) {
  byId("maze").hidden = !walls.length;
  mazeRows = walls.length;
  const columns = walls[0]?.length ?? 0;
  wallPath = new Path2D();
  wallPath.rect(1, 1, columns * ROOM, mazeRows * ROOM);
  walls.forEach((row, y) => {
    [...row].forEach((digit, x) => {
      if (digit & WALL_ON_RIGHT) wallPath.rect(left(x + 1), top(y), 0, ROOM);
      if (digit & WALL_ON_TOP) wallPath.rect(left(x), top(y), ROOM, 0);
    });
  });
}

// Draws the maze, with the walker in its room.
export function showWalker(walker) {
  if (!walker || !mazeRows) return;
  const [x, y] = walker.room;
  const [dx, dy] = walker.facing;
  const contents = walker.number === undefined ? "" : ` holds ${walker.number}`;
  byId("room").textContent = `room (${x}, ${y})${contents}`;

  const canvas = byId("maze-canvas");
  const context = canvas.getContext("2d");
  context.resetTransform();
  context.clearRect(0, 0, canvas.width, canvas.height);
  context.strokeStyle = getComputedStyle(byId("room")).color; // it follows the theme
  context.lineWidth = 1.5;
  context.stroke(wallPath);

  context.translate(left(x) + ROOM / 2, top(y) + ROOM / 2);
  context.rotate(Math.atan2(-dy, dx));
  context.fillStyle = "#e5312f44";
  context.fill(new Path2D(WALKER_DISC));
  context.fillStyle = "#e5312f";
  context.fill(new Path2D(WALKER_ARROW));
}
