// The used part of fflate. A deferred import of the whole package would not be tree-shaken.
export { deflateSync, Inflate, zlibSync } from "fflate/browser";
