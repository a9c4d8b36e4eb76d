export default defineNuxtConfig({
  hooks: {
    'build:manifest'(manifest) {
      for (const chunk of Object.values(manifest)) {
        chunk.assets = chunk.assets?.filter((file) => !/\.(js|wasm)$/.test(file));
      }
    },
  },
});
