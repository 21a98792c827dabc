// The slider over the frames, and the values of the LED under the pointer.
"use strict";
const byId = (id) => document.getElementById(id);
const [picture, slider, cursor, led] = ["picture", "slider", "cursor", "led"].map(byId);
const film = JSON.parse(byId("film").textContent);
const firstImage = picture.src;
let pointed = null; // as shares of the picture's width and height

function valuesOf(still) {
  if (!still.unpacked) {
    const bytes = Uint8Array.from(atob(still.values), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    still.unpacked = new Response(stream).arrayBuffer().then((buffer) => new DataView(buffer));
  }
  return still.unpacked;
}

async function showLed() {
  const still = film[slider.value];
  if (!pointed || led.hidden) return;
  const values = await valuesOf(still);
  if (still !== film[slider.value]) return;
  const cell = (share, count) => Math.max(0, Math.min(Math.floor(share * count), count - 1));
  const [x, y] = [cell(pointed.x, still.width), cell(pointed.y, still.height)];
  const colours = ["R", "G", "B"].map((name, index) => {
    const value = values.getUint16(2 * (3 * (y * still.width + x) + index));
    return `${name} ${value}`;
  });
  led.textContent = `x ${x}, y ${y}: ${colours.join(", ")} (full light is ${still.maxval})`;
  Object.assign(cursor.style, {
    left: `${(100 * x) / still.width}%`,
    top: `${(100 * y) / still.height}%`,
    width: `${100 / still.width}%`,
    height: `${100 / still.height}%`,
  });
  cursor.hidden = false;
}

function showFrame() {
  const still = film[slider.value];
  picture.src = still.png ? `data:image/png;base64,${still.png}` : firstImage;
  byId("caption").textContent = still.caption;
  byId("position").textContent = `${Number(slider.value) + 1} / ${film.length}`;
  showLed();
}

function point(event) {
  const box = picture.getBoundingClientRect();
  pointed = { x: (event.clientX - box.left) / box.width, y: (event.clientY - box.top) / box.height };
  showLed();
}

led.textContent = "Point at an LED, or tap it, for its values.";
led.hidden = !film[0].values || !window.DecompressionStream;
byId("frames").hidden = film.length < 2;
slider.addEventListener("input", showFrame);
picture.addEventListener("pointermove", point);
picture.addEventListener("pointerdown", point);
showFrame();
