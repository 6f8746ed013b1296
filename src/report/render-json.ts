export { renderJson } from "./json/render-json.js";
