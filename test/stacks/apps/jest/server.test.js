const { readFileSync, writeFileSync } = require('node:fs');
const { crop } = require('offcut');

test('the components load with no DOM', () => {
  expect(require('offcut/react').Input).toBeDefined();
});

// The suite puts the photo there, and compares the result.
test('a photo is cropped', async () => {
  const { blob } = await crop(readFileSync('photo.jpg'), { format: 'webp' });
  expect(blob.type).toBe('image/webp');
  writeFileSync('result.webp', Buffer.from(await blob.arrayBuffer()));
});
