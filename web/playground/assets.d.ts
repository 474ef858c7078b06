// The files that `scripts/build-playground.js` bundles as text.

declare module "*.abc" {
  const text: string;
  export default text;
}
