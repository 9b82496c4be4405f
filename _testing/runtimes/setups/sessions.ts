export { needs, setUp } from "./db.ts";
