/** @import { Bit, Chain, Overview } from "./pins" */

/**
 * Return the element that matches, which the page must have.
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} kind
 */
function find(parent, selector, kind) {
  const element = parent.querySelector(selector);
  if (element instanceof kind) return element;
  throw new Error(`The page has no ${selector}`);
}

const main = find(document, "main", HTMLElement);
const status = find(document, "#status", HTMLElement);
const nav = find(document, "nav", HTMLElement);
const blank = find(find(document, "template", HTMLTemplateElement).content, "section", HTMLElement);
/** @type {Map<number, HTMLElement>} */
const cards = new Map();

/**
 * Size a canvas for the screen's density, and return a cleared context in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {number} height
 */
function prepare(canvas, height) {
  canvas.style.height = `${height}px`;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

/**
 * Return the sRGB that a pixel's duties look like, on this part's primaries.
 * @param {number[]} pixel
 * @param {Chain} chain
 */
function appearance(pixel, { look, bits }) {
  const light = [0, 1, 2].map((out) =>
    Math.max(0, pixel.reduce((sum, duty, i) => sum + duty * look[i][out], 0) / (2 ** bits - 1)),
  );
  const peak = Math.max(1, ...light);
  return light.map((value) => Math.round(255 * (value / peak) ** (1 / 2.2)));
}

/**
 * Return each LED's cell in a grid. Under a shape's rows, after a gap, come the LEDs outside it.
 * @param {Chain} chain
 * @param {number} width
 */
function arrange({ pixels, shape }, width) {
  if (!shape?.width) {
    const columns = Math.min(pixels.length, Math.floor(width / (pixels.length > 300 ? 7 : 12)));
    return { columns, cells: pixels.map((_, i) => i), end: pixels.length };
  }
  let spare = shape.length + shape.width;
  const cells = pixels.map((_, i) => shape.leds[i] ?? spare++);
  return { columns: shape.width, cells, end: Math.max(shape.length, Math.max(...cells) + 1) };
}

/** @param {Chain} chain */
function describeShape({ shape }) {
  if (!shape) return "";
  return shape.width ? ` as ${shape.width} × ${shape.length / shape.width}` : ` as a line of ${shape.length}`;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Chain} chain
 */
function drawLeds(canvas, chain) {
  const width = canvas.clientWidth - 24;
  const { columns, cells, end } = arrange(chain, width);
  const rows = Math.ceil(end / columns);
  const pitch = Math.min(28, width / columns, Math.max(4, 560 / rows));
  const left = 12 + (chain.shape?.width ? (width - columns * pitch) / 2 : 0);
  const context = prepare(canvas, rows * pitch + 28);
  context.globalCompositeOperation = "lighter";
  chain.pixels.forEach((pixel, i) => {
    const x = left + ((cells[i] % columns) + 0.5) * pitch;
    const y = 14 + (Math.floor(cells[i] / columns) + 0.5) * pitch;
    const rgb = appearance(pixel, chain);
    const glow = context.createRadialGradient(x, y, 0, x, y, pitch * 1.2);
    glow.addColorStop(0, `rgb(${rgb} , 0.3)`);
    glow.addColorStop(1, `rgb(${rgb} , 0)`);
    context.fillStyle = glow;
    context.fillRect(x - pitch * 1.2, y - pitch * 1.2, pitch * 2.4, pitch * 2.4);
  });
  context.globalCompositeOperation = "source-over";
  chain.pixels.forEach((pixel, i) => {
    const x = left + ((cells[i] % columns) + 0.17) * pitch;
    const y = 14 + (Math.floor(cells[i] / columns) + 0.17) * pitch;
    context.fillStyle = `rgb(${appearance(pixel, chain).map((value) => Math.max(value, 26))})`;
    context.beginPath();
    context.roundRect(x, y, pitch * 0.66, pitch * 0.66, pitch * 0.16);
    context.fill();
  });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Bit[]} bits
 */
function drawWave(canvas, bits) {
  const context = prepare(canvas, 66);
  const [top, bottom] = [17, 49];
  const total = bits.reduce((sum, bit) => sum + bit.high_ns + bit.low_ns, 0);
  const scale = (canvas.clientWidth - 36) / total;
  const trace = new Path2D(`M 0 ${bottom}`);
  context.font = "11px system-ui, sans-serif";
  context.textAlign = "center";
  let x = 12;
  for (const bit of bits) {
    [bit.high_ns, bit.low_ns].forEach((time, half) => {
      const [least, most] = bit.windows_ns[half];
      context.fillStyle = least <= time && time <= most ? "#1f6b3f" : "#a3303a";
      context.fillRect(x + least * scale, top - 3, (most - least) * scale, bottom - top + 6);
      context.fillStyle = "#8d97ab";
      context.fillText(half ? `${time}` : `${time} ns`, x + (time * scale) / 2, half ? 63 : 10);
      if (!half) context.fillText(`${bit.value}`, x + (time * scale) / 2 - 2, 37);
      trace.lineTo(x, half ? top : bottom);
      trace.lineTo(x, half ? bottom : top);
      x += time * scale;
      trace.lineTo(x, half ? bottom : top);
    });
  }
  context.strokeStyle = "#ffd166";
  context.lineWidth = 1.5;
  context.stroke(trace);
}

/** @param {number} pin */
function addCard(pin) {
  const card = main.appendChild(document.importNode(blank, true));
  find(card, "a", HTMLAnchorElement).href = `/pins/${pin}.vcd`;
  cards.set(pin, card);
  return card;
}

/** @param {Chain} chain */
function show(chain) {
  const card = cards.get(chain.pin) ?? addCard(chain.pin);
  const part = (/** @type {string} */ selector) => find(card, selector, HTMLElement);
  const faulty = chain.violations.length > 0;
  const texts = {
    h2: `${chain.package} · ${chain.part}`,
    ".where": `GPIO ${chain.pin} · ${chain.pixels.length} pixels${describeShape(chain)} · ${chain.bits} bits a colour`,
    ".verdict": faulty ? "Outside the datasheet" : chain.frames ? "Within the datasheet" : "No signal yet",
    ".current": `${Math.round(chain.current_ma)} mA`,
    ".rate": `${chain.frame_rate.toFixed(chain.frame_rate < 10 ? 1 : 0)} fps`,
    ".first": chain.pixels[0].join(", "),
  };
  for (const [selector, text] of Object.entries(texts)) {
    if (part(selector).textContent !== text) part(selector).textContent = text;
  }
  part(".verdict").classList.toggle("bad", faulty);
  part(".violations").replaceChildren(
    ...chain.violations.map((text) => Object.assign(document.createElement("li"), { textContent: text })),
  );
  drawLeds(find(card, ".leds", HTMLCanvasElement), chain);
  drawWave(find(card, ".wave", HTMLCanvasElement), chain.zoom);
}

for (;;) {
  let pause = 50;
  try {
    /** @type {Overview} */
    const { chip, chains, links } = await (await fetch("/pins")).json();
    chains.forEach(show);
    status.textContent = chip;
    if (!nav.firstChild) {
      for (const [textContent, href] of Object.entries(links)) {
        nav.append(Object.assign(document.createElement("a"), { textContent, href }));
      }
    }
    main.classList.remove("stale");
  } catch {
    status.textContent = "The simulator has stopped.";
    main.classList.add("stale");
    pause = 1000;
  }
  await new Promise((resume) => setTimeout(() => requestAnimationFrame(resume), pause));
}
