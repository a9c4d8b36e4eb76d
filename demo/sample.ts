// A worker that paints the demo's sample, a lake at dusk, and posts it as a JPEG.
type Point = [x: number, y: number];

const [WIDTH, HEIGHT] = [4000, 2800];
const SHORE = HEIGHT * 0.66;
const SUN = { x: WIDTH * 0.64, y: HEIGHT * 0.37, radius: 190 };

const canvas = new OffscreenCanvas(WIDTH, HEIGHT);
const context = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;

let seed = 11;
function random(): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return seed / 2 ** 32;
}

function withStops(gradient: CanvasGradient, colours: string[]): CanvasGradient {
  for (const [index, colour] of colours.entries()) gradient.addColorStop(index / (colours.length - 1), colour);
  return gradient;
}

const fade = (top: number, bottom: number, ...colours: string[]): CanvasGradient =>
  withStops(context.createLinearGradient(0, top, 0, bottom), colours);

function fillRect(style: string | CanvasGradient, ...rect: [...Point, width: number, height: number]): void {
  context.fillStyle = style;
  context.fillRect(...rect);
}

function fillPolygon(style: string | CanvasGradient, points: Point[]): void {
  context.fillStyle = style;
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  context.fill();
}

/** Heights from left to right, by midpoint displacement. */
function roughen(heights: number[], amount: number): number[] {
  if (heights.length > 1000) return heights;
  const finer = heights.flatMap((height, index) =>
    index ? [(height + (heights[index - 1] as number)) / 2 + (random() - 0.5) * amount, height] : [height],
  );
  return roughen(finer, amount * 0.54);
}

function ridge(outline: number[], roughness: number, ...colours: string[]): Point[] {
  const heights = roughen(outline, roughness);
  const points = heights.map(
    (height, index): Point => [(index * WIDTH) / (heights.length - 1), SHORE - Math.max(0, height)],
  );
  fillPolygon(fade(SHORE - Math.max(...heights), SHORE, ...colours), [[0, SHORE], ...points, [WIDTH, SHORE]]);
  return points;
}

function pine(x: number, y: number, height: number): void {
  for (let tier = 0; tier < 6; tier++) {
    const [top, reach] = [y - height * (1 - tier * 0.13), height * (0.07 + tier * 0.03)];
    const bottom = top + height * 0.3;
    fillPolygon('#1b1d42', [
      [x, top],
      [x + reach, bottom],
      [x - reach, bottom],
    ]);
  }
}

fillRect(fade(0, SHORE, '#25357f', '#6a56a8', '#e5809a', '#ffbd85', '#ffe2a8'), 0, 0, WIDTH, SHORE);
for (let star = 0; star < 260; star++) {
  const depth = random() ** 2;
  fillRect(`rgb(255 255 255 / ${(1 - depth) * random()})`, random() * WIDTH, depth * 700, 5, 5);
}
const glow = context.createRadialGradient(SUN.x, SUN.y, SUN.radius, SUN.x, SUN.y, 1300);
fillRect(withStops(glow, ['#ffe9b8b0', '#ffc89640', '#ffb08c10', '#ffb08c00']), 0, 0, WIDTH, SHORE);
context.fillStyle = '#fff6dc';
context.beginPath();
context.arc(SUN.x, SUN.y, SUN.radius, 0, 2 * Math.PI);
context.fill();

ridge([620, 800, 1130, 760, 640, 520, 700, 930, 720], 230, '#9a6cae', '#f7ae98');
ridge([760, 560, 480, 640, 400, 300, 420, 520, 700], 190, '#67519c', '#cf86a0');
ridge([420, 470, 300, 210, 130, 110, 200, 380, 400], 120, '#3e3a7c', '#84609a');
const bank = ridge([230, 170, 90, 10, -40, -40, -10, 70, 150], 40, '#1b1d42', '#1b1d42');
for (const [x, y] of bank) if (y < SHORE - 12 && random() < 0.2) pine(x, y + 24, 60 + random() * (SHORE - y + 60));

context.setTransform(1, 0, 0, -0.8, 0, SHORE * 1.8);
context.drawImage(canvas, 0, 0, WIDTH, SHORE, 0, 0, WIDTH, SHORE);
context.resetTransform();
fillRect(fade(SHORE, HEIGHT, '#2c358040', '#161c52d0'), 0, SHORE, WIDTH, HEIGHT);
for (let ripple = 0; ripple < 900; ripple++) {
  const depth = random() ** 1.6;
  const lit = ripple % 3 === 0;
  const x = lit ? SUN.x + (random() - random()) * (160 + 420 * depth) : random() * WIDTH;
  const length = 30 + random() * 260 * (0.3 + depth);
  fillRect(lit ? '#ffe9c050' : '#ffffff10', x - length / 2, SHORE + depth * (HEIGHT - SHORE), length, 2 + depth * 6);
}

context.translate(WIDTH * 0.41, SHORE + 300);
fillPolygon('#171938', [
  [-130, 0],
  [150, 0],
  [100, 42],
  [-105, 42],
]);
fillPolygon('#fff1e0', [
  [0, -370],
  [135, -18],
  [0, -18],
]);
fillPolygon('#f3c3b4', [
  [-14, -310],
  [-14, -18],
  [-120, -18],
]);

canvas.convertToBlob({ type: 'image/jpeg', quality: 0.92 }).then((blob) => postMessage(blob));
