declare module "htmx.org/dist/*.js" {
  const source: string;
  export default source;
}
